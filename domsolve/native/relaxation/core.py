"""The relaxation of a set cover with far more columns than rows, on a core of its columns.

A price moves by one over its row's length in a pass, so rows of a thousand columns need thousands
of passes, each of them slow. Following Caprara, Fischetti and Toth (1999), the passes go over a
core: the columns in use, and a few of least reduced cost for each row. Every so often all columns
are priced, which gives the bound and the next core.
"""

import math

import numpy as np

from ...model.cover import Cover
from ...support.sparse import Array, Csr, numbering
from .kernels.core import mark_cheapest
from .lagrangian import Prices, Relaxation, relaxation_of, rows_of
from .parameters import Tuning

IN_USE = 0.003  # fitted: a column that is picked this much stays in the core
PASSES = 30  # fitted: between two pricings
SETTING_UP = 100_000  # work


def is_wide(cover: Cover) -> bool:
    """Whether it is a set cover with no side conditions, and far more columns than rows."""
    is_set_cover = cover.has_only_rows and not (cover.has_demands or cover.is_big)
    if not (is_set_cover and len(cover) > (many := Tuning.wide * len(cover.rows)) > 0):
        return False
    return bool(np.count_nonzero(cover.columns.lengths > 1) > many)


class Core:
    """Prices and a fractional solution. No row may be empty."""

    def __init__(self, cover: Cover, price: Array, parts: Array) -> None:
        self.cover, self.price, self.parts = cover, price.copy(), parts.copy()
        self.cost = cover.weight.astype(np.float64)
        self.columns, self.best_price = np.flatnonzero(parts), price
        self.estimate = -math.inf  # a bound for the core alone, so it proves nothing

    def advance(self, live: Array, passes: int) -> int:
        """Choose a core for the `live` rows, and make passes over it. Returns the work."""
        cover, top = self.cover, np.empty(Tuning.core_columns, np.int32)
        marked, reduced = self.parts > IN_USE, self.cost.copy()
        mark_cheapest(cover.rows.arrays, live, self.price, reduced, marked, top)
        parts, self.parts = self.parts, np.zeros(len(cover))
        self.columns = columns = np.flatnonzero(marked)
        is_live = np.bincount(live, minlength=len(cover.rows)) > 0
        lists = cover.columns.take(columns)
        rows = numbering(is_live)[lists.items]
        core = Csr.from_pairs(rows[rows >= 0], lists.owners()[rows >= 0], len(live), len(columns))
        relaxation = Relaxation([rows_of(core, None, np.ones(len(live)))], self.cost[columns])
        relaxation.resume(parts[columns], self.price[live])
        relaxation.advance(passes)
        self.price[live], self.parts[columns] = relaxation.current, relaxation.parts
        self.best_price, self.estimate = relaxation.programme.best, relaxation.record
        pricing = int(cover.rows.lengths[live].sum()) + len(cover)
        return SETTING_UP + pricing + passes * relaxation.pass_work


class CoreRelaxation:
    """It stands in for a `Relaxation` of the whole cover."""

    def __init__(self, cover: Cover) -> None:
        rate = cover.weight / np.maximum(cover.columns.lengths, 1)
        price = np.minimum.reduceat(rate[cover.rows.items], cover.rows.starts[:-1])
        self.core, self.whole = Core(cover, price, np.zeros(len(cover))), relaxation_of(cover)
        self.best = self.whole.prices_of(price)
        self.rounds, self.settled = 0, False
        self.milestone, self.reached = 4, -math.inf

    def ascend(self, work: int, little: float = 0) -> None:
        while work > 0 and not self.settled:
            work -= self.advance(little)

    def advance(self, little: float = 0) -> int:
        """One round, and its work. Prices are settled once doubling the rounds gains little."""
        core = self.core
        work = core.advance(np.arange(len(core.price)), PASSES) + core.cover.entries
        self.best = max(self.best, self.whole.prices_of(core.best_price), key=lambda p: p.bound)
        self.rounds += 1
        if self.rounds == self.milestone:
            bound, lately = self.best.bound, self.best.bound - self.reached
            # The bound may stall while the core still lacks columns, but then the core's is higher.
            slow = max(lately, core.estimate - bound) <= max(1e-3 * bound, little)
            self.settled = slow or self.rounds * PASSES >= Tuning.most_passes
            self.milestone, self.reached = 2 * self.rounds, bound
        return work

    def prices(self) -> Prices:
        return self.best
