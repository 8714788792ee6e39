"""The course of one search: the root, and then the tree."""

import math

import numpy as np

from ...engine.run import Run
from ...model.partial import PartialCover
from ...model.reductions.partial import Sites, sites_of
from ...runtime.clock import SLICE, Clock
from ...support.sparse import Array
from ..local_search.kernels.sites import BUDGET, EARNED, HOLDERS, QUOTA, SPENT
from ..local_search.site_walk import SiteWalk, aim, report
from .engine import Tuning
from .relaxation import BOUND, LATEST_RATE, RATE, REDUCED, ROUNDING, VALUE
from .tree import DEPTH, FIXED, FREE, IN, NODES, OUT, WIDTH, WORK, new_tree, search

# Fitted
SHRINKING = 0.25  # with this part of the sites fixed at the root, the rest is reduced again
CONVERGED = 0.15  # the relaxation's own gap, against its distance from the quota
GROWTH, LONGEST_ROUND = 1.3, 300  # of the iterations in a round at the root
LEAST_BIAS = 0.05  # of a site with no share, in the greedy rounding
LIKELY = 3  # sites that the local search may add, for each that has a share
MILD = 0.06  # the temperature at which it goes on from a rounding
ROUNDING_WORK = 0.2  # against the relaxation's, once that is under way
WALKING = 0.25, 8  # its work against the tree's is the gap, within this range


class Search:
    def __init__(self, whole: PartialCover, run: Run) -> None:
        self.whole, self.run = whole, run
        sites = sites_of(whole)
        walk = SiteWalk(sites, run)
        walk.start()
        self.margin, s = walk.margin, walk.siting
        paying = min(walk.margin * int(s.state[SPENT]) / max(int(s.state[EARNED]), 1), 1)
        price = sites.profit * np.where(s.held[:, HOLDERS], (paying + 0.5) / 2, 0.9)
        self.settle_on(sites, s.picked * 0.5, price)

    def settle_on(self, sites: Sites, share: Array, price: Array) -> None:
        every = np.arange(len(sites))
        kept = sites.undominated() if self.run.going() else every
        if not np.array_equal(kept, every):
            sites, share, price = _only(sites, kept, share, price)
        self.sites, self.walk = sites, SiteWalk(sites, self.run)
        self.tree = new_tree(sites.columns, sites.rows, sites.cost, sites.profit, share, price)
        self.tree.relaxation.found[LATEST_RATE] = self.margin

    def advance(self, iterations: int, work: int) -> int:
        """Returns the budget that it began with, which other engines may lower at any moment."""
        t, run = self.tree, self.run
        aim(t.state, self.sites, run)
        budget = int(t.state[BUDGET])
        is_exhausted = search(t, iterations, work)
        report(t.state, t.best, self.sites, run)
        if is_exhausted:
            run.prove()
        return budget

    def work_at_root(self) -> None:
        iterations, run = float(Tuning.root_iterations), self.run
        for done in range(Tuning.root_rounds):
            if not run.going():
                return
            t, cost = self.tree, run.cost
            most = 8 + 40 * SLICE // (self.sites.entries + 1)
            budget = self.advance(min(int(iterations), most), 0)
            if run.incumbent.proven:
                return
            bound, self.margin, value = t.relaxation.found[[BOUND, RATE, VALUE]].tolist()
            self.prove(bound, budget)
            if Tuning.passes and run.going():
                self.round_off(int(t.state[WORK] * min(done / 4, 1) * ROUNDING_WORK))
            if t.state[FIXED] > SHRINKING * len(self.sites):
                self.shrink()
            elif run.cost == cost and bound - value < CONVERGED * (bound - t.state[QUOTA] + 1):
                return
            else:
                iterations = min(iterations * GROWTH, LONGEST_ROUND)

    def prove(self, bound: float, budget: int) -> None:
        """With that budget no better set earns more, and each unit less takes off the rate."""
        whole, sites, run = self.whole, self.sites, self.run
        if not whole.is_share:
            run.prove(min(whole.total - sites.earned - math.floor(bound), run.cost))
        elif self.margin > 0:
            spare = (bound - sites.goal(0)[1]) / self.margin * (1 + ROUNDING)
            if spare < budget:
                run.prove(min(sites.spent + budget - math.floor(spare), run.cost))

    def round_off(self, work: int = 0) -> None:
        """A greedy set that follows the fractional one, and a short cooling among likely sites."""
        t, walk = self.tree, self.walk
        walk.start(t.share + LEAST_BIAS)
        walk.margin = self.margin or walk.margin
        walk.movable = self.likely_sites()
        walk.cool(max(Tuning.passes, work // (walk.visit_work * len(walk.movable) + 1)), MILD)
        self.walk_for(walk.visits * walk.visit_work)

    def likely_sites(self) -> Array:
        """Those of the best reduced profits."""
        t = self.tree
        free = t.free[: t.state[WIDTH]]
        count = LIKELY * int(np.count_nonzero(t.share[free])) + 20
        if count < len(free):
            promise = t.relaxation.site[REDUCED, : len(free)]
            free = free[np.sort(np.argpartition(-promise, count)[:count])]
        return free

    def walk_for(self, work: int) -> None:
        most = max(SLICE, 2 * self.whole.cover.entries)
        while work > 0 and self.run.going():
            self.walk.improve(min(work, most))
            work -= most

    def shrink(self) -> None:
        t = self.tree
        sites = self.sites.taking(t.status == IN)
        self.settle_on(*_only(sites, np.flatnonzero(t.status == FREE), t.share, t.price))

    def remainder(self, best: Array) -> Sites:
        """The sites of the best solution, and those that a better one may have."""
        t, sites = self.tree, self.sites
        settled = t.trail[: t.branched[0] if t.state[DEPTH] else t.state[FIXED]]
        status = np.full(len(best), OUT)
        status[sites.taken], status[sites.names] = IN, FREE
        status[sites.names[settled]] = t.status[settled]
        every = sites_of(
            self.whole, np.flatnonzero((best | (status != OUT)) & (self.whole.cost > 0))
        )
        taken = (best & (status == IN))[every.names]
        return every.taking(taken).only(np.flatnonzero(~taken))[0]

    @property
    def gap(self) -> float:
        """At the root, against the worth of a typical site."""
        typical = self.sites.cost.mean() * (1 if self.whole.is_share else self.margin + 1e-9)
        return float((self.run.limit + 1 - self.run.incumbent.bound) / typical)

    def branch(self, seconds: float) -> None:
        t, run, work, clock = self.tree, self.run, SLICE // 16, Clock(seconds)
        self.walk.margin = self.margin
        if Tuning.passes and run.going() and not self.walk.visits and t.state[WIDTH]:
            self.round_off()
        while clock.left and run.going():
            self.advance(Tuning.node_iterations, work)
            if Tuning.passes and run.going():
                self.walk_for(int(t.state[WORK] * np.clip(self.gap, *WALKING)))
            work = min(2 * work, SLICE)
        run.log.count("nodes", int(t.state[NODES]))


def _only(sites: Sites, kept: Array, share: Array, price: Array) -> tuple[Sites, Array, Array]:
    """Merged rows add up their prices."""
    sites, row_of = sites.only(kept)
    price = np.bincount(row_of + 1, price, len(sites.profit) + 1)[1:]
    return sites, share[kept], price.astype(float, copy=False)
