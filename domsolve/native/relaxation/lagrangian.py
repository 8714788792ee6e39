"""The bound of a linear relaxation, from prices that a few passes bring close to the best."""

import math
from typing import NamedTuple

import numpy as np

from ...model.cliques.regroup import cliques_of
from ...model.cover import Cover
from ...runtime.lists import Lists
from ...support.sparse import Array, Csr, offsets
from .kernels import prices as kernels
from .parameters import Tuning

GIVE = 1.5  # fitted: how far a column's level moves when it earns as much as it costs
MOST_CONFLICTS = 1_000_000  # more are left out of the relaxation, which they would slow down


class Rows(NamedTuple):
    """Inequalities: the sum over each list, of coefficient times column, is at least its demand."""

    lengths: Array
    items: Array
    coefficient: Array | None  # None if all are 1
    demand: Array


class Prices(NamedTuple):
    """No solution costs less than `bound`, which is not rounded up.

    None that picks column c costs less than `bound + reduced[c]`, and none that leaves it out costs
    less than `bound - reduced[c]`. Rounding is allowed for in `bound`.
    """

    rows: Array  # a cover's own rows come first, then those for its size limits and conflicts
    bound: float
    reduced: Array


class Relaxation:
    """The least cost of columns between 0 and 1 that keep some blocks of rows."""

    def __init__(self, blocks: list[Rows], cost: Array, start: float = 0.0) -> None:
        lengths = np.concatenate([block.lengths for block in blocks])
        items = np.concatenate([b.items for b in blocks]) if blocks[1:] else blocks[0].items
        demand = np.concatenate([block.demand for block in blocks])
        coefficient = np.zeros(0)
        if any(block.coefficient is not None for block in blocks):
            parts = [np.ones(len(b.items)) if b[2] is None else b[2] for b in blocks]
            coefficient = np.concatenate(parts, dtype=np.float64)
        cost = cost.astype(np.float64)
        self.programme = kernels.new_programme(
            Lists(offsets(lengths), items.astype(np.int32, copy=False)),
            coefficient,
            demand.astype(np.float64),
            cost,
            GIVE / _earnings(np.abs(cost), blocks[0].items),
            np.full(len(cost), start),
        )
        self.pass_work = 2 * len(items) + 4 * len(cost) + 4 * len(demand) + 1
        self.passes, self.settled = 0, False
        self.milestone, self.reached = 32, -math.inf

    @property
    def parts(self) -> Array:
        """The latest fractional solution, which meets the rows only nearly."""
        return self.programme.anchor

    @property
    def current(self) -> Array:
        """The latest prices, which need not be the best."""
        return self.programme.price

    @property
    def record(self) -> float:
        """The best bound so far, without regard to rounding."""
        return float(self.programme.record[kernels.EVER])

    def resume(self, parts: Array, prices: Array) -> None:
        """Start from a fractional solution, and from prices for the first rows."""
        p, reduced = self.programme, np.empty(len(parts))
        p.anchor[:], p.price[: len(prices)], p.best[: len(prices)] = parts, prices, prices
        p.record[kernels.EVER] = kernels.evaluate(p, reduced)[0]
        p.mean_price[:], p.mean_push[:] = p.price, -p.give * reduced
        p.level[:] = parts + p.mean_push

    def advance(self, passes: int) -> None:
        """Make some passes, whether or not the prices have settled."""
        kernels.ascend(self.programme, passes)

    def ascend(self, work: int, little: float = 0) -> None:
        """Improve the prices. They count as settled once doubling the passes has gained little."""
        left = work // self.pass_work + 1
        while left and not self.settled:
            passes = min(left, self.milestone - self.passes)
            self.advance(passes)
            left, self.passes = left - passes, self.passes + passes
            if self.passes == self.milestone:
                record, cost = self.record, self.programme.cost
                nearer_end = min(record - cost[cost < 0].sum(), cost[cost > 0].sum() - record)
                slow = self.passes > 200 and record - self.reached <= max(3e-4 * nearer_end, little)
                self.settled = slow or nearer_end < 0 or self.passes >= Tuning.most_passes
                self.milestone, self.reached = 2 * self.passes, record

    def prices_of(self, rows: Array) -> Prices:
        """What any nonnegative prices prove. They take the place of the best ones."""
        self.programme.best[:] = rows
        return self.prices()

    def prices(self) -> Prices:
        reduced = np.empty(len(self.programme.cost))
        bound, error = kernels.evaluate(self.programme, reduced)
        if not math.isfinite(bound - error):
            return Prices(np.zeros_like(self.programme.best), -math.inf, np.zeros_like(reduced))
        return Prices(self.programme.best.copy(), bound - 2 * error, reduced)


def _earnings(cost: Array, items: Array) -> Array:
    """The scale of what each column earns: its cost, or else what others cost for its length."""
    if not cost.any():
        return np.ones(len(cost))
    if not cost.all():
        lengths = np.maximum(np.bincount(items, minlength=len(cost)), 1)
        cost = np.where(cost, cost, lengths * (cost.sum() / lengths[cost > 0].sum()))
    return np.asarray(np.maximum(cost, cost.mean() / 1000))


def rows_of(lists: Csr, coefficient: Array | None, demand: Array) -> Rows:
    return Rows(lists.lengths, lists.items, coefficient, demand)


def size_rows(size: Array, least: int, most: int | None) -> list[Rows]:
    """A row for each size limit that can bind."""
    items, total = np.flatnonzero(size), int(size.sum())
    limits = [(1, min(least, total + 1))] if least > 0 else []
    limits += [(-1, most)] if most is not None and most < total else []
    return [
        Rows(np.array([len(items)]), items, sign * size[items], np.array([sign * limit]))
        for sign, limit in limits
    ]


def blocks_of(cover: Cover) -> list[Rows]:
    """Its own rows, and those for its size limits and conflicts."""
    blocks = [rows_of(cover.rows, cover.coefficient, cover.demands)]
    if cover.has_size_limits:
        blocks += size_rows(cover.size, cover.min_size, cover.max_size)
    if 0 < len(cover.conflicts.items) <= MOST_CONFLICTS:
        cliques = cliques_of(cover.conflicts)
        blocks.append(rows_of(cliques, np.full(len(cliques.items), -1), np.full(len(cliques), -1)))
    return blocks


def relaxation_of(cover: Cover, weight: Array | None = None) -> Relaxation:
    """`weight` stands in for the cover's own, which must otherwise fit in 64 bits."""
    crowded = 2 * int(cover.demands.sum()) > cover.entries
    return Relaxation(blocks_of(cover), cover.weight if weight is None else weight, float(crowded))
