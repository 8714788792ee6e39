"""Optimising: search the tree for a cheaper cover until there is none."""

import time
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ...engine.run import Run, Settings
from ...engine.tree import Deepening, Frontier, Outcome, Subtree, WorkerPool, root
from ...model.cover import Cover
from ...support.sparse import Array
from .parameters import Tuning

if TYPE_CHECKING:
    from ..local_search.engine import ConnectedWalk, CoverWalk
    from ..relaxation.engine import CoverBound

SHORTEST_CALL, PATIENCE = 0.0003, 0.2  # seconds: of a heuristic, and before any bound


def whole_tree(cover: Cover, settings: Settings) -> Subtree:
    return root(len(cover), settings.tuned and len(cover.rows.items) < Tuning.symmetric_entries)


class Descent:
    """Search for a better cover than the best known, until there is none.

    A local search goes first, and gets a shrinking share of the time after that, so that the tree
    mostly has only to prove.
    """

    def __init__(self, cover: Cover, run: Run) -> None:
        from .branching import explorers, is_deep

        self.cover, self.run, self.tuned = cover, run, run.settings.tuned
        self.improve(Tuning.first_walk)
        self.pool = WorkerPool(explorers(cover, run.limit, run.settings), run.settings.workers)
        self.root = whole_tree(cover, run.settings)
        self.frontier = Frontier([self.root])
        self.whole = True  # whether the frontier stands for the whole tree
        self.deepening = Deepening(self.root, run, 1 / 8, cover.unit or 1)
        self.early_share = 0.1 if is_deep(cover) else 0.02  # a shallow tree soon finds the optimum
        self.began = self.aside = 0.0

    @cached_property
    def walk(self) -> "CoverWalk | ConnectedWalk":
        from ..local_search.engine import cover_walk

        return cover_walk(self.cover, self.run)

    @cached_property
    def bound(self) -> "CoverBound":
        from ..relaxation.engine import CoverBound

        return CoverBound(self.cover, self.run)

    def improve(self, work: int) -> None:
        if self.tuned and Tuning.heuristics:
            self.walk.improve(work)

    def descend(self) -> None:
        run, frontier = self.run, self.frontier
        if run.going():  # most problems end here, with no thread started
            self.offer(frontier.advance(self.pool, run, run.limit, Tuning.first_slice))
        if frontier.pending:
            self.began = time.monotonic() - run.turn.slept
            for found in frontier.search(self.pool, run, lambda: run.limit, self.due_heuristic):
                self.offer(found)
        if self.whole and not frontier.unfinished:
            run.prove()
        elif not self.tuned:
            self.walk.improve(0)
            self.bound.ascend(10_000_000)

    def offer(self, found: list[Array]) -> None:
        for matrix in found:
            self.run.offer(matrix[0])

    def due_heuristic(self) -> Callable[[], Outcome] | None:
        """Work to do in place of a slice, if it is due: more at first, later a fortieth."""
        seconds = time.monotonic() - self.run.turn.slept - self.began
        spent = seconds * self.run.workers
        allowed = Tuning.heuristics * (min(spent, 20) * self.early_share + spent / 40)
        due = self.tuned and self.aside + SHORTEST_CALL < allowed
        length = min(spent * (self.early_share + 1 / 40), 0.02)  # so a short solve keeps the share
        return partial(self.work_aside, seconds, int(length * 4e8)) if due else None

    def work_aside(self, seconds: float, work: int) -> Outcome:
        """Look for a better cover; and raise the bound, in case time runs out."""
        began = time.monotonic()
        self.improve(work)
        if seconds > min(PATIENCE, self.run.clock.left):
            self.bound.ascend(work // 8)
            self.offer(self.deepening.advance(self.pool, work // 4))
        self.aside += time.monotonic() - began
        return Outcome([], [], 0, 0)
