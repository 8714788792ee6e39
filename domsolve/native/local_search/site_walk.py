"""Good solutions for coverage and shares: the greedy one, and then annealing by swaps."""

from itertools import cycle

import numpy as np

from ...engine.run import Run
from ...model.reductions.partial import Sites
from ...support.sparse import Array
from .kernels.sites import BUDGET, FOUND, IS_SHARE, anneal, new_siting, start_greedily

# Fitted. Temperatures are against what the cost of a typical pick would earn at the margin.
HOT, COLD = (0.12, 0.4), 0.01  # coolings start from each in turn
THRIFT = 0.8  # money left over is worth this part of what it earns at the margin
FIRST_PASSES = 4


def aim(state: Array, sites: Sites, run: Run) -> None:
    """Give a kernel the goal of beating the run's best solution."""
    state[BUDGET : IS_SHARE + 1] = *sites.goal(run.limit), sites.whole.is_share


def report(state: Array, best: Array, sites: Sites, run: Run) -> bool:
    """Offer what a kernel has found since last time, if anything."""
    if found := bool(state[FOUND]):
        state[FOUND] = 0
        run.offer(sites.assignment(best))
    return found


class SiteWalk:
    def __init__(self, sites: Sites, run: Run) -> None:
        self.sites, self.run = sites, run
        self.siting = new_siting(sites.columns, sites.cost, sites.profit, run.settings.seed)
        self.starts = cycle(HOT)
        self.movable = np.arange(len(sites))
        self.margin = 0.0  # the profit that one more unit of the budget would bring
        self.heat, self.visited, self.visits, self.passes = np.zeros(2), 0, 0, FIRST_PASSES

    def start(self, bias: Array | None = None) -> bool:
        """Stand at a greedy solution, in which each site's merit is multiplied by its bias."""
        s = self.siting
        aim(s.state, self.sites, self.run)
        self.margin = start_greedily(s, np.ones(len(self.sites)) if bias is None else bias)
        return report(s.state, s.best, self.sites, self.run)

    @property
    def visit_work(self) -> int:
        return 10 + self.sites.entries // max(len(self.sites), 1)

    def cool(self, passes: int, hot: float) -> None:
        """Begin a cooling of so many visits to each movable site."""
        picks = self.sites.cost[self.siting.picked]
        typical = self.margin * picks.sum() / max(len(picks), 1)
        self.visited, self.visits = 0, passes * len(self.movable)
        self.heat[:] = hot * typical, (COLD / hot) ** (1 / max(self.visits, 1))

    def improve(self, work: int) -> bool:
        """Cool again and again, each time more slowly. Returns whether that gained."""
        s, visits = self.siting, work // self.visit_work
        aim(s.state, self.sites, self.run)
        while visits > 0 and len(self.movable):
            if self.visited == self.visits:
                self.cool(self.passes, next(self.starts))
                self.passes = min(2 * self.passes, 10_000)
            span = self.visited, min(self.visited + visits, self.visits)
            anneal(s, self.movable, span, THRIFT * self.margin, self.heat)
            visits, self.visited = visits - (span[1] - span[0]), span[1]
        return report(s.state, s.best, self.sites, self.run)
