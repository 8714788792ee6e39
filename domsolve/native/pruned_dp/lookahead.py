"""What a state of one table forces the tables around it to waste.

Waste is cost above the prices' bound. A table wastes what its state's value is above the least. An
item wastes the rents that nobody needed, the price of a row that is covered twice, and the reduced
cost of a choice against that cost's sign. None is negative, so any part of them is a bound.
"""

from collections.abc import Iterable

import numpy as np

from ...support.sparse import Array
from .kernels import COVERED, NEEDED
from .tables import Steps, Table

MOST_SHARED = 8  # items on which two tables are compared


def least_waste(
    table: Table,
    others: Iterable[Table],
    steps: Steps,
    is_live: Array,
    price: Array,
    reduced: Array,
) -> Array:
    """For each state: its own, and the least of each neighbour and the items between them."""
    waste, unused = table.value - table.least, set(table.items)
    neighbours = [other for other in others if other is not table and other.items & table.items]
    for other in sorted(neighbours, key=lambda other: -len(other.items & table.items)):
        shared = sorted(other.items & unused)[:MOST_SHARED]
        unused.difference_update(shared)
        least = np.full(3 ** len(shared), np.inf)
        np.minimum.at(least, _codes(other, shared), other.value - other.least)
        for digit, item in enumerate(shared):
            is_last_hope = (  # its own column is all that could cover it, if these two tables don't
                steps.has_own[item]
                and not steps.has_penalty[item]
                and is_live[steps.columns_of[item]].sum() == 1
                and sum(item in neighbour.items for neighbour in neighbours) == 1
            )
            rents = [t.rent[np.searchsorted(t.scope, item)] for t in (table, other)]
            between = _item_waste(
                rents, price[item], reduced[item], steps.is_column[item], is_last_hope
            )
            least = (least.reshape(3**digit, 1, 3, -1) + between[:, :, None]).min(axis=2).ravel()
        waste = waste + least[_codes(table, shared)]
    return waste


def _codes(table: Table, items: list[int]) -> Array:
    """A digit for each item: 0 if it is needed, 2 if it is covered, and otherwise 1."""
    needed, covered = table.states[:, NEEDED].copy(), table.states[:, COVERED].copy()
    codes = np.zeros(len(needed), np.int64)
    for place in np.searchsorted(table.scope, items).tolist():
        codes = 3 * codes + 1 + (covered >> place & 1) - (needed >> place & 1)
    return codes


def _item_waste(
    rents: list[float], price: float, reduced: float, is_column: bool, is_last_hope: bool
) -> Array:
    """By the digits of two tables. An item that is both a column and a row covers itself."""
    unneeded, covers = np.array([0, 1, 1]), np.add.outer([0, 0, 1], [0, 0, 1])
    picked = (
        np.add.outer(rents[0] * unneeded, rents[1] * unneeded) + price * covers + max(reduced, 0)
    )
    left_out = np.full((3, 3), np.inf)
    left_out[1:, 1:] = price * (covers[1:, 1:] == 2) + max(-reduced, 0)
    if is_last_hope:
        left_out[1, 1] = np.inf
    return np.minimum(picked, left_out) if is_column else left_out
