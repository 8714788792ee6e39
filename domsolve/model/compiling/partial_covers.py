"""Coverage, and shares: covers in which each row has a column that leaves it open."""

from dataclasses import replace

import numpy as np

from ...support.sparse import Array, Csr
from ..compiled import Compiled
from .count_covers import CountCovers
from .layers import Layers
from .rows import Rows, tuple_rows


def partial_cover(counts: CountCovers, weights: Array, faithful: bool) -> Compiled | None:
    """A budget or a shortfall takes the place of the size limits, which then become rows."""
    problem, n = counts.problem, len(weights)
    limit, least, most = problem.shortfall or problem.budget, problem.min_size, problem.max_size
    if (
        problem.budget
        and len(prices := np.unique(problem.budget.amounts.units[problem.allowed])) == 1
    ):
        affordable = problem.budget.most // int(prices[0]) if prices[0] else n
        limit, most = None, min(affordable, n if most is None else most)
    if limit and limit.amounts.units.dtype == object:
        return None
    low, high = (0, limit.most) if limit else (least, most)
    cover = Layers(problem._with(min_size=low, max_size=high), counts.order)
    amounts = limit.amounts.units if limit else np.ones(n, np.int64)
    if problem.shortfall:
        if problem.maximize:
            return None
        wanted = counts.reach.targets & (amounts > 0) & counts.least.any(axis=0)
        chosen = cover.add(weights, 0, problem.required, ~problem.allowed)
        left_open = cover.add(0, amounts, banned=~wanted | (amounts > problem.shortfall.most))
    else:
        wanted = counts.reach.targets & (weights > 0) & counts.least.any(axis=0)
        chosen = cover.add(0, amounts, problem.required, ~problem.allowed)
        left_open = cover.add(weights, 0, banned=~wanted)
    if not counts.add_rows(cover, faithful, wanted):
        return None
    if faithful and problem.shortfall:  # to leave a row open costs nothing, so it must be needed
        if len(cover.layers) > 2 or counts.least.max(initial=0) > 1:
            return None
        rows = cover.rows[0]
        columns, own = rows.lists.items, left_open[rows.site][rows.lists.owners()]
        cover.forbid(columns[columns != own], own[columns != own])
    if limit and least:
        cover.rows.append(_at_least(least, chosen, cover.width))
    if limit and most is not None and most < n:
        unchosen = cover.add(0, 0)
        cover.forbid(chosen, unchosen)
        cover.rows.append(tuple_rows(np.column_stack((chosen, unchosen)), cover.width))
        cover.rows.append(_at_least(n - most, unchosen, cover.width))
    inner = cover.compile()
    if problem.shortfall:
        return inner
    return replace(inner, offset=int(weights[problem.targeted].sum()) - inner.offset, scale=-1)


def _at_least(count: int, columns: Array, width: int) -> Rows:
    lists = Csr(np.array([0, len(columns)]), columns.astype(np.int32), width)
    demand = np.full(1, min(count, len(columns) + 1), np.int32)
    return Rows(lists, np.full(1, -1), demand if demand[0] > 1 else None)
