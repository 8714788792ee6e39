"""Depth-first search for a set of sites within the budget that reaches the quota.

A node is worked on in rounds. Each writes down what is left of the problem, improves the bound from
the prices of the round before, and fixes sites by their reduced profits. The node branches once its
fractional solution shows that the bound can't fall below the quota.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel, step
from ..local_search.kernels.sites import BUDGET, EARNED, PLACES, QUOTA, SPENT, beats_goal
from . import relaxation as lp
from .relaxation import Relaxation, iterate, new_relaxation

FREE, IN, OUT = range(3)
FIXED, DEPTH, ROUNDS, NODES, WORK, WIDTH, HEIGHT = range(7)  # places in `state`
# Places in `steps`: what a site with no share counts for; the prices' steps against the shares'.
IDLE, BALANCE = range(2)
MOST_SAVED = 1 << 22  # shares and prices, for the second branches to start from
# Fitted
MOST_ROUNDS = 3  # at one node


class Tree(NamedTuple):
    columns: Lists
    rows: Lists
    cost: Array
    profit: Array
    share: Array
    price: Array
    status: Array
    holders: Array  # [row]: how many of its sites are IN
    trail: Array  # the fixed sites, in order
    branched: Array  # [depth]: the place in the trail of a site that is IN, and has yet to be OUT
    saved: Array  # [depth, cyclically]
    free: Array  # the sites of the relaxation
    open: Array  # and its rows
    place: Array  # [row]: how many free sites it has; then its place in `open`, or -1
    mass: Array  # [row]: scratch
    best: Array
    relaxation: Relaxation
    state: Array
    steps: Array


def new_tree(
    columns: Lists, rows: Lists, cost: Array, profit: Array, share: Array, price: Array
) -> Tree:
    n, m = len(cost), len(profit)
    length = (len(columns.items) + 1) / (m + 1)  # of a row
    return Tree(
        columns,
        rows,
        cost,
        profit,
        share,
        price,
        status=np.zeros(n, np.int8),
        holders=np.zeros(m, np.int32),
        trail=np.zeros(n, np.int64),
        branched=np.zeros(n + 1, np.int64),
        saved=np.empty((min(n, MOST_SAVED // (n + m + 1)) + 1, n + m), np.float32),
        free=np.zeros(n, np.int64),
        open=np.zeros(m, np.int32),
        place=np.zeros(m, np.int32),
        mass=np.zeros(m),
        best=np.zeros(n, np.bool_),
        relaxation=new_relaxation(n, m, len(columns.items)),
        state=np.zeros(PLACES, np.int64),
        steps=np.array([min(0.3, 1.5 / length), min(0.35, length**-0.5)]),  # fitted
    )


@step
def hold(t: Tree, site: int, sign: int) -> None:
    alone = 0
    for row in members(t.columns, site):
        alone += t.profit[row] * (t.holders[row] == (sign < 0))
        t.holders[row] += sign
    t.state[SPENT] += sign * t.cost[site]
    t.state[EARNED] += sign * alone


@step
def fix(t: Tree, site: int, status: int) -> None:
    t.status[site], t.trail[t.state[FIXED]] = status, site
    t.state[FIXED] += 1
    if status == IN:
        hold(t, site, 1)


@step
def undo(t: Tree, fixed: int) -> None:
    for site in t.trail[fixed : t.state[FIXED]]:
        if t.status[site] == IN:
            hold(t, site, -1)
        t.status[site] = FREE
    t.state[FIXED] = fixed


@step
def note_solution(t: Tree) -> None:
    if beats_goal(t, t.state[SPENT], t.state[EARNED]):
        for site in range(len(t.cost)):
            t.best[site] = t.status[site] == IN


@step
def write_relaxation(t: Tree) -> None:
    """Sites and rows that are now in use get longer steps. Any such scaling converges."""
    r, left, n, m, mean = t.relaxation, t.state[BUDGET] - t.state[SPENT], 0, 0, 0.0
    for row in range(len(t.profit)):
        t.place[row], t.mass[row] = 0, 0.0
    for site in range(len(t.cost)):
        if t.status[site] == FREE:
            useful, scale = False, t.share[site] + t.steps[IDLE]
            if t.cost[site] <= left:
                for row in members(t.columns, site):
                    t.place[row] += 1
                    t.mass[row] += scale
                    useful |= t.holders[row] == 0
            if useful:
                t.free[n], n = site, n + 1
            else:
                fix(t, site, OUT)
    total = 1e-9
    for row in range(len(t.profit)):
        if t.place[row] > 1 and not t.holders[row]:
            r.row[lp.PRICE, m], r.row[lp.PROFIT, m] = t.price[row], t.profit[row]
            t.place[row], t.open[m], m = m, row, m + 1
            mean += t.price[row]
            total += t.profit[row]
        else:
            t.place[row] = -1
    mean = mean / total + 0.01
    for i in range(m):
        row = t.open[i]
        scale = t.steps[BALANCE] * (t.price[row] + mean * t.profit[row])
        r.row[lp.STEP, i], t.mass[row] = scale / t.mass[row], scale
    entries = 0
    for j in range(n):
        site, private, mass = t.free[j], 0, 0.0
        for row in members(t.columns, site):
            if t.place[row] >= 0:
                r.columns.items[entries], entries = t.place[row], entries + 1
                mass += t.mass[row]
            elif not t.holders[row]:
                private += t.profit[row]
        r.columns.starts[j + 1], r.site[lp.SHARE, j] = entries, t.share[site]
        r.site[lp.COST, j], r.site[lp.PRIVATE, j] = t.cost[site], private
        r.site[lp.STEP, j] = (t.share[site] + t.steps[IDLE]) / (mass + 0.05 * private)
    t.state[WIDTH], t.state[HEIGHT] = n, m


@step
def try_rounding(t: Tree) -> None:
    fixed = t.state[FIXED]
    for site in t.free[: t.state[WIDTH]]:
        if t.share[site] > 0.5 and t.state[SPENT] + t.cost[site] <= t.state[BUDGET]:
            fix(t, site, IN)
    note_solution(t)
    undo(t, fixed)


@step
def tighten(t: Tree, iterations: int) -> bool:
    """One round. Returns whether the node may still hold a better set."""
    note_solution(t)
    r, left, earned = t.relaxation, t.state[BUDGET] - t.state[SPENT], t.state[EARNED]
    if left <= 0:
        return False
    write_relaxation(t)
    n, m, quota = t.state[WIDTH], t.state[HEIGHT], float(t.state[QUOTA] - earned)
    if not n:
        return False
    done = iterate(r, n, m, float(left), quota, iterations)
    t.state[WORK] += (done + 3) * (r.columns.starts[n] // 2 + 3 * (n + m)) + len(t.cost)
    if r.found[lp.BOUND] < quota:
        return False
    for i in range(m):
        t.price[t.open[i]] = r.row[lp.PRICE, i]
    for j in range(n):
        t.share[t.free[j]] = r.site[lp.SHARE, j]
    if r.found[lp.VALUE] > quota - 1:
        try_rounding(t)
    slack = r.found[lp.BOUND] - (t.state[QUOTA] - earned)
    if slack < 0:
        return False
    for j in range(n):  # to go against its reduced profit takes that much off the bound
        reduced = r.site[lp.REDUCED, j]
        if abs(reduced) * (1 - lp.ROUNDING) > slack:
            fix(t, t.free[j], IN if reduced > 0 else OUT)
    r.found[lp.BOUND] += earned * (1 + lp.ROUNDING)  # from here on, with the sites that are IN
    r.found[lp.VALUE] += earned
    return True


@step
def branching_site(t: Tree) -> int:
    """A site that gains much and is far from whole; or -1, if none is free."""
    r, choice, most = t.relaxation, -1, -1.0
    for j in range(t.state[WIDTH]):
        site = t.free[j]
        share = t.share[site]
        score = (share * (1.001 - share) + 1e-6) * r.site[lp.GAIN, j]
        if t.status[site] == FREE and score > most:
            choice, most = site, score
    return choice


@step
def exchange_prices(t: Tree, saving: bool) -> None:
    saved, n = t.saved[t.state[DEPTH] % len(t.saved)], len(t.cost)
    for values, first in (t.share, 0), (t.price, n):
        for k in range(len(values)):
            if saving:
                saved[first + k] = values[k]
            else:
                values[k] = saved[first + k]


@step
def leave_out(t: Tree, site: int) -> None:
    """No better set has this site. So none has a site that could be swapped for it at no loss."""
    private = 0
    for row in members(t.columns, site):
        if not t.holders[row]:
            rivals = 0
            for other in members(t.rows, row):
                rivals += t.status[other] == FREE
            private += t.profit[row] * (rivals == 1)
    fix(t, site, OUT)
    hold(t, site, 1)
    for other in range(len(t.cost)):
        if t.status[other] == FREE and t.cost[other] >= t.cost[site]:
            loss = 0
            for row in members(t.columns, other):
                loss += t.profit[row] * (t.holders[row] == 0)
                if loss > private:
                    break
            if loss <= private:
                fix(t, other, OUT)
    hold(t, site, -1)


@hot_kernel
def search(t: Tree, iterations: int, work: int) -> bool:
    """Returns whether the tree is exhausted. With no work, it does one round and never branches."""
    t.state[WORK] = 0
    while True:
        if not tighten(t, iterations):
            if not t.state[DEPTH]:
                return True
            t.state[DEPTH] -= 1
            fixed = t.branched[t.state[DEPTH]]
            undo(t, fixed)
            exchange_prices(t, False)
            leave_out(t, t.trail[fixed])
            t.state[ROUNDS] = 0
        elif work:
            t.state[ROUNDS] += 1
            stuck = t.relaxation.found[lp.VALUE] >= t.state[QUOTA] or t.state[ROUNDS] >= MOST_ROUNDS
            site = branching_site(t) if stuck else -1
            if site >= 0:
                exchange_prices(t, True)
                t.branched[t.state[DEPTH]], t.state[ROUNDS] = t.state[FIXED], 0
                t.state[DEPTH] += 1
                t.state[NODES] += 1
                fix(t, site, IN)
        if t.state[WORK] >= work:
            return False
