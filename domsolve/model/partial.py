"""Covers that ask for coverage or a share, seen as sites with costs and rows with profits.

Either the sites have the sizes and the penalties have the weights (the most profit within a
budget), or the other way round (the least cost that reaches a quota). In both, a better solution is
a set of sites within some budget that reaches some quota, so one search serves for both.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.sparse import Array
from .cover import Cover

WIDEST = 60  # bits, of the sum of the costs and of the profits


@dataclass(frozen=True, eq=False)
class PartialCover:
    cover: Cover
    is_share: bool
    sites: Array  # the columns that cost something and are no penalties
    cost: Array  # of each column
    gratis: Array  # whether a column has neither weight nor size, so that it is always picked
    penalty: Array  # each row's cheapest penalty column, or -1
    profit: Array  # of each row; 0 if it is met gratis
    limit: int  # the budget; or for a share, the profit that may be lost

    @cached_property
    def total(self) -> int:
        return int(self.profit.sum())

    def goal(self, most: int) -> tuple[int, int]:
        """The budget and the quota of the solutions that weigh at most so much."""
        budget, loss = (most, self.limit) if self.is_share else (self.limit, most)
        return budget, self.total - loss

    def assignment(self, sites: Array) -> Array:
        """These sites, and the penalties of the rows that they leave open."""
        picked = self.gratis.copy()
        picked[sites] = True
        picked[self.penalty[self.cover.rows.count(picked) == 0]] = True
        return picked


def as_partial(cover: object) -> PartialCover | None:
    if not isinstance(cover, Cover) or cover.max_size is None or cover.min_size:
        return None
    if "partial" not in vars(cover):
        vars(cover)["partial"] = _recognised(cover, cover.max_size)
    found: PartialCover | None = vars(cover)["partial"]
    return found


def _recognised(cover: Cover, limit: int) -> PartialCover | None:
    if cover.has_demands or cover.has_conflicts or cover.separator or cover.is_big:
        return None
    heavy, bulky = cover.weight > 0, cover.size > 0
    if (heavy & bulky).any() or limit < 0:
        return None
    columns, gratis = cover.columns, ~heavy & ~bulky
    limit = min(limit, int(cover.size.sum()))
    for is_share, cost, loss in (False, cover.size, cover.weight), (True, cover.weight, cover.size):
        own = np.flatnonzero((loss > 0) & (columns.lengths > 0))
        if not len(own) or (columns.lengths[own] > 1).any():
            continue
        rows, penalty = columns.items[columns.starts[own]], np.full(len(cover.rows), -1)
        profit = np.full(len(penalty), limit + 1 if is_share else 1 << WIDEST, np.int64)
        np.minimum.at(profit, rows, loss[own])  # a row that must be met is worth more than may go
        cheapest = loss[own] == profit[rows]
        penalty[rows[cheapest]] = own[cheapest]
        if gratis.any():
            profit[cover.rows.count(gratis) > 0] = 0
        if max(profit.sum(dtype=float), cost.sum(dtype=float)) < 2.0**WIDEST:
            sites, cost = np.flatnonzero(cost), cost.astype(np.int64, copy=False)
            return PartialCover(cover, is_share, sites, cost, gratis, penalty, profit, limit)
    return None
