"""The greedy solution for coverage or a share, with numpy alone.

A site that is the best in all its open rows would be picked with just that merit in the end, so
each round picks all such sites. Put in order of merit, they are the picks of the textbook loop.
"""

import numpy as np

from ...model.partial import PartialCover
from ...runtime.clock import Clock
from ...support.sparse import Array, Csr


def greedy_sites(whole: PartialCover, leisure: Clock) -> Array | None:
    """None if the quota is out of reach. Once the leisure is over, it picks more boldly."""
    budget, quota = whole.goal(whole.cover.ceiling if whole.is_share else 0)
    is_site, profit = whole.cost > 0, whole.profit
    rows, picked = whole.cover.rows, np.zeros(len(is_site), np.bool_)
    while quota > 0:  # again, whenever the next pick is too dear or earns more than is wanted
        free = is_site & ~picked & (whole.cost <= budget)
        if not len(sites := _leaders(whole, profit, free, (budget, quota), leisure)):
            break
        place = np.full(len(picked), len(sites))
        place[sites] = np.arange(len(sites))
        first = len(sites) - rows.largest(len(sites) - place[rows.items])
        earned = np.cumsum(np.bincount(first, profit, len(sites) + 1)[:-1])
        fits = (np.cumsum(whole.cost[sites]) <= budget) & (earned <= quota)
        sites = sites[: max(np.count_nonzero(fits), 1)]
        picked[sites], met = True, first < len(sites)
        budget, quota = budget - int(whole.cost[sites].sum()), quota - int(profit[met].sum())
        profit = np.where(met, 0, profit)
    return None if whole.is_share and quota > 0 else np.flatnonzero(picked)


def _leaders(
    whole: PartialCover, profit: Array, free: Array, goal: tuple[int, int], leisure: Clock
) -> Array:
    """The greedy picks in order, at least as far as the budget or the quota."""
    (budget, quota), n = goal, len(free)
    rows, sites, merits, gains = whole.cover.rows, np.zeros(0, np.int64), np.zeros(0), np.zeros(0)
    price = np.maximum(whole.cost, 1) * (1 + 1e-9 * np.random.default_rng(0).random(n))  # no ties
    is_open = profit > 0
    while free.any():
        rows, profit = _within(rows, is_open, free), profit[is_open]
        gain = np.bincount(rows.items, np.repeat(profit, rows.lengths), n)
        merit = np.minimum(gain, quota) / price
        sure = merits >= merit.max()
        if not merit.any() or whole.cost[sites[sure]].sum() >= budget or gains[sure].sum() >= quota:
            break
        leading = merit[rows.items] == np.repeat(rows.largest(merit[rows.items]), rows.lengths)
        led = np.bincount(rows.items, leading * np.repeat(profit, rows.lengths), n)
        chosen = np.bincount(rows.items[~leading], minlength=n) == 0
        new = np.flatnonzero((gain > 0) & (chosen if leisure.left else chosen | (led > gain / 2)))
        sites, merits = np.append(sites, new), np.append(merits, merit[new])
        gains, free = np.append(gains, gain[new]), gain > 0
        is_open = (rows.count(np.bincount(new, minlength=n)) == 0) & (rows.lengths > 0)
    return sites[np.argsort(-merits, kind="stable")]


def _within(rows: Csr, is_open: Array, free: Array) -> Csr:
    kept = np.repeat(is_open, rows.lengths) & free[rows.items]
    ends = np.append(0, np.cumsum(kept))[rows.starts]
    return Csr(np.append(ends[:-1][is_open], ends[-1]), rows.items[kept], rows.width)
