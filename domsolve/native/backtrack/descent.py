"""Optimising: search the tree for a cheaper cover until there is none."""

import time
from collections.abc import Callable
from functools import partial

from ...engine.run import Run, Settings
from ...engine.tree import Frontier, Outcome, Subtree, WorkerPool, root
from ...model.cover import Cover
from ...support.sparse import Array

FIRST_WALK = 150_000
FIRST_ERRAND, PATIENCE = 0.0003, 0.2  # seconds: the least worth an errand, and before any bound
SYMMETRIC_ENTRIES = 500_000  # above this, looking for symmetries costs too much


def whole_tree(cover: Cover, settings: Settings) -> Subtree:
    return root(len(cover), settings.tuned and len(cover.rows.items) < SYMMETRIC_ENTRIES)


class Descent:
    """Search for a better cover than the best known, until there is none.

    A local search goes first, and gets a shrinking share of the time after that, so that the tree
    mostly has only to prove.
    """

    def __init__(self, cover: Cover, run: Run) -> None:
        from ..local_search.estimates import Estimates
        from .branching import explorers, is_deep

        self.cover, self.run, self.tuned = cover, run, run.settings.tuned
        self.estimates = Estimates(cover, run)
        if self.tuned:
            self.estimates.improve(FIRST_WALK)
        self.pool = WorkerPool(explorers(cover, run.limit, run.settings), run.settings.workers)
        self.root = whole_tree(cover, run.settings)
        self.frontier = Frontier([self.root])
        self.whole = True  # whether the frontier stands for the whole tree
        self.ladder = Frontier([self.root])
        self.step = cover.unit or 1
        self.zeal = 0.1 if is_deep(cover) else 0.02  # a shallow tree soon finds the optimum itself
        self.rung, self.began, self.aside = -1, 0.0, 0.0

    def descend(self) -> None:
        run, frontier = self.run, self.frontier
        if run.going():  # most problems end here, with no thread started
            self.offer(frontier.advance(self.pool, run, run.limit, 1_000_000))
        if frontier.pending:
            self.began = time.monotonic()
            for found in frontier.search(self.pool, run, lambda: run.limit, self.errand):
                self.offer(found)
        if self.whole and not frontier.unfinished:
            run.prove()
        elif not self.tuned:
            self.estimates.improve(0)
            self.estimates.tighten(10_000_000)

    def offer(self, found: list[Array]) -> None:
        for matrix in found:
            self.run.offer(matrix[0])

    def errand(self) -> Callable[[], Outcome] | None:
        """Work to do in place of a slice, if it is due: more at first, later a fortieth."""
        spent = (time.monotonic() - self.began) * self.run.settings.workers
        due = self.tuned and self.aside + FIRST_ERRAND < min(spent, 20) * self.zeal + spent / 40
        return partial(self.work_aside, min(spent / 8, 0.02)) if due else None

    def work_aside(self, seconds: float) -> Outcome:
        """Look for a better cover; and raise the bound, in case time runs out."""
        run, began, work = self.run, time.monotonic(), int(seconds * 4e8)
        self.estimates.improve(work)
        if began - self.began > min(PATIENCE, run.clock.left):
            self.estimates.tighten(work // 8)
            self.climb(work // 4)
        self.aside += time.monotonic() - began
        return Outcome([], [], 0, 0)

    def climb(self, work: int) -> None:
        """Search under a limit near the bound, which raises the bound if it finds nothing."""
        run, bound = self.run, self.run.incumbent.bound
        if bound + self.step > run.limit:
            return
        if self.rung < bound or not self.ladder.pending:
            stride = 0 if self.cover.unit else (run.limit - bound) // 8
            self.ladder.pending, self.rung = [self.root], bound + stride
        self.offer(self.ladder.advance(self.pool, run, min(self.rung, run.limit), work))
        if not self.ladder.pending:
            above = (self.rung // self.step + 1) * self.step  # a rung may lie between two costs
            run.prove(None if self.rung >= run.limit else above)
