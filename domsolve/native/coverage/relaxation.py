"""The linear relaxation of maximal coverage, by a first-order method.

For prices 0 <= u <= profit on the rows and a rate r >= 0 on the budget, no set earns more than

    sum(profit - u) + r * budget + sum over the sites of max(0, u(its rows) - r * cost).

The prices come from Chambolle and Pock's primal-dual method, with diagonal steps, and with the
reflection and anchor of Lu and Yang's restarted Halpern iteration. The fractional solution is
projected onto the budget, which gives the rate. However badly that converges, the bound holds.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import step

# Lines of `site` and `row`. An iterate has a share and a gain for each site, and a price and a
# supply for each row. Each comes three times: the LATEST, the CURRENT one and its ANCHOR.
SHARE, GAIN = PRICE, SUPPLY = 0, 1
LATEST, CURRENT, ANCHOR = 0, 2, 4
STEP, COST, PRIVATE, AIM, REDUCED = range(6, 11)
PROFIT = COST
BOUND, RATE, VALUE, LATEST_RATE = range(4)  # places in `found`
ROUNDING = 1e-9  # of a sum's terms: far more than floating point can lose


class Relaxation(NamedTuple):
    """Of one node. A row that has just one site is part of that site's PRIVATE profit."""

    columns: Lists
    site: Array
    row: Array
    found: Array  # the best bound, with its rate; the value and the rate of the latest iterate


def new_relaxation(n: int, m: int, entries: int) -> Relaxation:
    columns = Lists(np.zeros(n + 1, np.int64), np.empty(entries, np.uint32))
    return Relaxation(columns, np.zeros((REDUCED + 1, n)), np.zeros((PROFIT + 1, m)), np.zeros(4))


@step
def share_at(r: Relaxation, j: int, rate: float) -> float:
    return min(max(r.site[AIM, j] - rate * r.site[STEP, j] * r.site[COST, j], 0.0), 1.0)


@step
def fitting_rate(r: Relaxation, n: int, budget: float) -> float:
    """At which the shares just use the budget: Newton's method, kept within a bracket."""
    rate, low, high = r.found[LATEST_RATE], -1.0, np.inf
    for _ in range(30):
        over, slope = -budget, 1e-300
        for j in range(n):
            share, cost = share_at(r, j, rate), r.site[COST, j]
            over += share * cost
            slope += ((share > 0) & (share < 1)) * r.site[STEP, j] * cost * cost
        if over <= 0 and rate == 0:
            break
        low, high = (rate, high) if over > 0 else (low, rate)
        rate = max(rate + over / slope, 0.0)
        if abs(over) < 0.003 * budget and abs(over) <= 0.02 * slope * rate < np.inf:
            break
        if not low < rate < min(high, 4 * low + 1e6 * (slope > 1e-300)):
            rate = (max(low, 0.0) + high) / 2 if high < np.inf else 2 * low + 1e-3
    return rate


@step
def spread(r: Relaxation, n: int, m: int) -> float:
    """The supplies of the latest shares. Returns what those earn."""
    value = 0.0
    for i in range(m):
        r.row[SUPPLY, i] = 0
    for j in range(n):
        share = r.site[SHARE, j]
        if share:
            value += share * r.site[PRIVATE, j]
            for i in members(r.columns, j):
                r.row[SUPPLY, i] += share
    return value


@step
def collect(r: Relaxation, n: int) -> None:
    """The gains at the latest prices."""
    price = r.row[PRICE]
    for j in range(n):
        own, gain, other = members(r.columns, j), r.site[PRIVATE, j], 0.0
        for k in range(len(own) >> 2):  # two sums, since each addition waits for the one before
            gain += price[own[4 * k]] + price[own[4 * k + 1]]
            other += price[own[4 * k + 2]] + price[own[4 * k + 3]]
        for i in own[len(own) & ~3 :]:
            gain += price[i]
        r.site[GAIN, j] = gain + other


@step
def reflect(lines: Array, count: int, pull: float) -> None:
    """Through the latest iterate, and then a part of the way to the anchor."""
    for line in range(2):
        latest, current, anchor = lines[line], lines[CURRENT + line], lines[ANCHOR + line]
        for k in range(count):
            current[k] = (1 - pull) * (2 * latest[k] - current[k]) + pull * anchor[k]


@step
def drop_anchor(lines: Array, count: int) -> None:
    for line in range(2):
        for k in range(count):
            lines[CURRENT + line, k] = lines[ANCHOR + line, k] = lines[line, k]


@step
def iterate(r: Relaxation, n: int, m: int, budget: float, quota: float, most: int) -> int:
    """Until the bound is below the quota. Returns the number of iterations."""
    site, row = r.site, r.row
    private = spread(r, n, m)
    collect(r, n)
    drop_anchor(site, n)
    drop_anchor(row, m)
    r.found[BOUND] = np.inf
    for done in range(most):
        for i in range(m):
            price = row[CURRENT + PRICE, i] + row[STEP, i] * (1 - row[CURRENT + SUPPLY, i])
            row[PRICE, i] = min(max(price, 0.0), row[PROFIT, i])
        collect(r, n)
        for j in range(n):
            ahead = 2 * site[GAIN, j] - site[CURRENT + GAIN, j]
            site[AIM, j] = site[CURRENT + SHARE, j] + site[STEP, j] * ahead
        rate = r.found[LATEST_RATE] = fitting_rate(r, n, budget)
        bound, terms = rate * budget, abs(quota)
        for i in range(m):
            bound += row[PROFIT, i] - row[PRICE, i]
        for j in range(n):
            site[SHARE, j] = share_at(r, j, rate)
            bound += max(site[GAIN, j] - rate * site[COST, j], 0.0)
            terms += site[GAIN, j]
        bound += ROUNDING * (bound + terms)
        if bound < r.found[BOUND]:
            r.found[BOUND], r.found[RATE] = bound, rate
            for j in range(n):
                site[REDUCED, j] = site[GAIN, j] - rate * site[COST, j]
            if bound < quota:
                return done + 1
        private = spread(r, n, m)
        reflect(site, n, 1 / (done + 2))
        reflect(row, m, 1 / (done + 2))
    for i in range(m):
        private += row[PROFIT, i] * min(row[SUPPLY, i], 1.0)
    r.found[VALUE] = private
    return most
