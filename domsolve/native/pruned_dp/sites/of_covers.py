"""A cover as sites. The columns and rows that came from one vertex are one site, and its label is
the set of those columns that are picked. It promises a neighbour at least so much for each row, and
to conflict with none but some of its columns.
"""

from collections import defaultdict
from functools import cached_property, lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ....model.cover import Cover
from ....support.sparse import Array, Csr
from .states import Machine, State, Statement, machine_of

MOST_COLUMNS, MOST_ROWS = 4, 3  # of a site; any more start another
BAN = -1  # for an amount, where the second place is that of a column in conflict
Entries = tuple[tuple[int, int, int], ...]  # a column's place in its site, a row's, and the amount


class Shape(NamedTuple):
    """What a site is within itself."""

    columns: int
    demands: tuple[int, ...]
    entries: Entries

    def gift(self, label: int, entries: Entries) -> tuple[tuple[int, ...], int]:
        """What a label gives to each of these rows, and which of these columns it bans."""
        given, banned = [0] * len(self.demands), 0
        for column, place, amount in entries:
            if label >> column & 1 and amount == BAN:
                banned |= 1 << place
            elif label >> column & 1:
                given[place] = min(given[place] + amount, self.demands[place])
        return tuple(given), banned


class CoverSites:
    def __init__(self, cover: Cover) -> None:
        self.cover, n = cover, len(cover)
        column_keys, self.column_place = _places(cover.column_site, MOST_COLUMNS)
        sites = _row_sites(cover)
        row_keys, self.row_place = _places(sites, MOST_ROWS)
        row_keys[sites < 0] -= n << 32  # apart from the columns that have no site
        keys, home = np.unique(np.concatenate((column_keys, row_keys)), return_inverse=True)
        self.column_home, self.row_home, self.site = home[:n], home[n:], np.maximum(keys >> 32, -1)
        ones, others = cover.conflicts.owners(), cover.conflicts.items
        self.conflicts = ones[ones < others], others[ones < others]
        self.tails = home[np.concatenate((cover.rows.items, self.conflicts[0]))]
        self.heads = home[np.concatenate((n + cover.rows.owners(), self.conflicts[1]))]
        apart = self.tails != self.heads
        arcs = Csr.from_pairs(self.tails[apart], self.heads[apart], len(keys), len(keys))
        self.graph = arcs | arcs.transposed

    def entries(self) -> dict[tuple[int, int], Entries]:
        """From each site to each other, and to itself."""
        cover, (ones, others) = self.cover, self.conflicts
        triples = np.column_stack(
            (
                self.column_place[np.concatenate((cover.rows.items, ones))],
                np.concatenate((self.row_place[cover.rows.owners()], self.column_place[others])),
                np.concatenate((cover.coefficients, np.full(len(ones), BAN))),
            )
        )
        found: dict[tuple[int, int], Any] = defaultdict(tuple)
        arcs = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        for arc, triple in zip(arcs, triples.tolist(), strict=True):
            found[arc] += (tuple(triple),)
        return found

    @cached_property
    def statement(self) -> Statement:
        cover, n, entries = self.cover, len(self.graph), self.entries()
        demands, weights = np.zeros((n, MOST_ROWS), np.int64), np.zeros((n, MOST_COLUMNS))
        demands[self.row_home, self.row_place] = cover.demands
        weights[self.column_home, self.column_place] = cover.weight
        widths = np.bincount(self.column_home, minlength=n).tolist()
        shapes = [Shape(widths[v], tuple(demands[v].tolist()), entries[v, v]) for v in range(n)]
        ends = [(v, u) for v, near in enumerate(self.graph) for u in near if v < u]
        links = [(shapes[v], shapes[u], entries[v, u], entries[u, v]) for v, u in ends]
        options = {link: _options(*link) for link in set(links)}
        steps: dict[Shape, dict[State, None]] = {shape: {} for shape in shapes}
        for link in dict.fromkeys(links):
            for pair in options[link]:
                steps[link[0]][pair[0]] = steps[link[1]][pair[1]] = None
        machines = {shape: _machine(shape, list(each)) for shape, each in steps.items()}
        tables = {k: machines[k[0]].pairs(machines[k[1]], each) for k, each in options.items()}
        kinds = {shape: kind for kind, shape in enumerate(machines)}
        return Statement(
            list(machines.values()),
            np.array([kinds[shape] for shape in shapes]),
            weights @ (np.arange(1 << max(widths)) >> np.arange(MOST_COLUMNS)[:, None] & 1),
            [tables[link] for link in links],
            0,
            lambda labels: labels[self.column_home] >> self.column_place & 1 > 0,
        )


def _row_sites(cover: Cover) -> Array:
    """A row whose columns all have one site belongs there, wherever it came from."""
    owners, sites = cover.rows.owners(), cover.column_site[cover.rows.items]
    some = np.full(len(cover.rows), -1)
    some[owners] = sites
    return np.where(np.bincount(owners, sites != some[owners], len(some)), cover.row_site, some)


def _places(sites: Array, most: int) -> tuple[Array, Array]:
    """A key for the site of each, and its place there."""
    sites = np.where(sites < 0, -1 - np.arange(len(sites)), sites).astype(np.int64)
    order, rank = np.argsort(sites, kind="stable"), np.empty(len(sites), np.int64)
    rank[order] = np.arange(len(sites)) - np.searchsorted(sites[order], sites[order])
    return sites << 32 | rank // most, rank % most


@lru_cache(1024)
def _first(shape: Shape) -> Any:
    """A label's part of a state is the residual demand of each row."""
    gifts = [shape.gift(label, shape.entries) for label in range(1 << shape.columns)]
    return tuple(
        None if label & banned else _less(shape.demands, given)
        for label, (given, banned) in enumerate(gifts)
    )


def _less(demands: tuple[int, ...], given: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(max(demand - amount, 0) for demand, amount in zip(demands, given, strict=True))


def _promises(shape: Shape, other: Shape, entries: Entries) -> list[tuple[set[int], Any, int]]:
    """The labels that keep each, what it gives, and what it bans."""
    labels = [label for label, part in enumerate(_first(shape)) if part is not None]
    gifts = {label: other.gift(label, entries) for label in labels}
    return [
        ({k for k, (g, b) in gifts.items() if not (any(_less(given, g)) or b & ~bans)}, given, bans)
        for given, bans in sorted(set(gifts.values()))
    ]


def _options(first: Shape, second: Shape, there: Entries, back: Entries) -> list[Any]:
    def end(shape: Shape, ours: Any, theirs: Any) -> State:
        return tuple(
            _less(part, theirs[1]) if label in ours[0] and not label & theirs[2] else None
            for label, part in enumerate(_first(shape))
        )

    pairs = product(_promises(first, second, there), _promises(second, first, back))
    return [(end(first, a, b), end(second, b, a)) for a, b in pairs]


def _machine(shape: Shape, steps: list[State]) -> Machine:
    first = _first(shape)

    def merge(ours: Any, theirs: Any) -> State:
        parts = zip(ours, theirs, first, strict=True)
        return tuple(None if a is None or b is None else _less(a, _less(c, b)) for a, b, c in parts)

    return machine_of(first, steps, merge, lambda residual: not any(residual))
