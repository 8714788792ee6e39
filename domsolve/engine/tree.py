"""A search tree as a list of subtrees.

An explorer works on a subtree for a slice of time and hands back the subtrees that it did not
finish. Time limits, threads, clusters, progress, checkpoints and shards all rest on that.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..runtime.clock import SLICE, Clock
from ..runtime.threads import Pool
from ..support.sparse import Array
from .run import Run

HANDFUL = 32
Heuristics = Callable[[], Callable[[], "Outcome"] | None]


class Subtree(NamedTuple):
    """The solutions that have the `picked` columns, and otherwise only `free` ones."""

    picked: Array
    free: Array
    share: float = 1.0  # a guess at its part of the whole tree
    fresh: bool = True  # whether `picked` itself is among the solutions
    symmetry: Any = None  # True if it may have symmetries worth finding, or else its Group


class Outcome(NamedTuple):
    found: list[Array]  # matrices with a solution in each row
    rest: list[Subtree]  # shallowest first
    nodes: int
    work: int
    branch: int = -1  # the column that the subtree's root was last split on


class Explorer:
    """One worker's search. A `listing` one finds every solution; others stop at the first."""

    listing = False

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        raise NotImplementedError

    def explore_all(self, subtrees: list[Subtree], limit: int, work: int) -> Outcome:
        found: list[Array] = []
        rest, nodes, spent = list(subtrees), 0, 0
        while rest and spent <= work and not (found and not self.listing):
            step = self.explore(rest.pop(), limit, work - spent)
            found += step.found
            rest += step.rest
            nodes += step.nodes
            spent += step.work + 5000 + 2 * sum(matrix.size for matrix in step.found)
        return Outcome(found, rest, nodes, spent)


def root(columns: int, symmetric: bool = False) -> Subtree:
    return Subtree(np.zeros(0, np.int32), np.ones(columns, np.bool_), symmetry=symmetric or None)


class WorkerPool:
    """Threads that explore subtrees, each with an explorer of its own."""

    slice = SLICE

    def __init__(self, make: Callable[[], Explorer], size: int) -> None:
        self.make, self.size = make, size
        self.idle: list[Explorer] = []
        self.threads: Pool | None = None

    def explore(self, subtrees: list[Subtree], limit: int, work: int) -> Outcome:
        try:
            explorer = self.idle.pop()
        except IndexError:
            explorer = self.make()
        outcome = explorer.explore_all(subtrees, limit, work)
        self.idle.append(explorer)
        return outcome

    def submit(self, subtrees: list[Subtree], limit: int, work: int) -> Future[Outcome]:
        return self.start(lambda: self.explore(subtrees, limit, work))

    def start(self, task: Callable[[], Outcome]) -> Future[Outcome]:
        if self.threads:
            return self.threads.submit(task)
        future: Future[Outcome] = Future()
        future.set_result(task())
        return future

    def check(self) -> None:
        """Raises if the slices that were submitted will never come back."""

    @contextmanager
    def at_work(self) -> Iterator[None]:
        with Pool(self.size) as threads:
            self.threads = threads if self.size > 1 else None
            yield


class Frontier:
    """What is left of a tree."""

    def __init__(self, subtrees: list[Subtree], total: float | None = None) -> None:
        self.pending = subtrees
        self.active: dict[Future[Outcome], list[Subtree]] = {}
        self.total = sum(subtree.share for subtree in subtrees) if total is None else total

    @property
    def unfinished(self) -> list[Subtree]:
        return self.pending + [subtree for handful in self.active.values() for subtree in handful]

    def advance(self, pool: WorkerPool, run: Run, limit: int, work: int) -> list[Array]:
        """One slice in this thread. Returns what it found."""
        outcome = pool.explore(self.pending, limit, work)
        self.pending = outcome.rest
        run.log.count("nodes", outcome.nodes)
        return outcome.found

    def search(
        self,
        pool: WorkerPool,
        run: Run,
        limit: Callable[[], int],
        heuristics: Heuristics = lambda: None,
    ) -> Iterator[list[Array]]:
        """Yield what each slice finds, until the tree or the run ends.

        Whenever the run is polled, `unfinished` and what has been yielded make up the whole tree.
        A call of a heuristic takes the place of a slice, and only one runs at a time.
        """
        with pool.at_work():
            while self.pending or self.active:
                if run.going():
                    if self.pending and all(self.active.values()) and (call := heuristics()):
                        self.active[pool.start(call)] = []
                    self.hand_out(pool, limit(), min(pool.size, run.turn.workers))
                elif not self.active or pool.slice > SLICE:  # long slices are not waited for
                    return
                pool.check()
                for future in wait(self.active, 0.1, FIRST_COMPLETED).done:
                    outcome = future.result()
                    del self.active[future]
                    self.pending += outcome.rest
                    run.log.count("nodes", outcome.nodes)
                    yield outcome.found
                if self.total:
                    run.log.done = max(1 - sum(s.share for s in self.unfinished) / self.total, 0.0)

    def hand_out(self, pool: WorkerPool, limit: int, workers: int) -> None:
        slots = workers + (workers > 1)  # with a slice in waiting, no thread goes to sleep
        while self.pending and (idle := slots - len(self.active)) > 0:
            scarce = len(self.pending) < idle  # then short slices make more subtrees
            count = min(-(-len(self.pending) // min(idle + 1, slots)), HANDFUL)
            handful, self.pending = self.pending[-count:], self.pending[:-count]
            work = pool.slice // 32 if scarce else pool.slice
            self.active[pool.submit(handful, limit, work)] = handful

    def split(self, pool: WorkerPool, limit: int, count: int, clock: Clock) -> list[Array]:
        """Break up the largest subtrees until there are `count`. The same on every machine."""
        found = []
        while 0 < len(self.pending) < count:
            self.pending.sort(key=lambda subtree: subtree.share)
            widest = max(len(self.pending) // 8, 1)
            parents, self.pending = self.pending[-widest:], self.pending[:-widest]
            for parent in parents:
                clock.check()
                outcome = pool.explore([parent], limit, 0)
                self.pending += outcome.rest
                found += outcome.found
            if found and not pool.idle[-1].listing:
                break
        return found


class Deepening:
    """Iterative deepening: search under limits that rise from the bound.

    A low limit rules most columns out at once, and a search that finds nothing raises the bound.
    The stride doubles after each search, up to `reach` of the gap. Costs are multiples of `unit`.
    """

    def __init__(self, root: Subtree, run: Run, reach: float, unit: int = 1) -> None:
        self.root, self.run, self.reach, self.unit = root, run, Fraction(reach), unit
        self.frontier, self.limit, self.stride = Frontier([]), 0, 0

    def advance(self, pool: WorkerPool, work: int) -> list[Array]:
        """One slice. The caller offers what it finds."""
        run, bound, unit = self.run, self.run.incumbent.bound, self.unit
        if bound > run.limit:
            run.prove()
            return []
        if self.limit < bound or not self.frontier.pending:
            self.limit = bound + min(self.stride, int((run.limit - bound) * self.reach))
            self.frontier, self.stride = Frontier([self.root]), 2 * (self.limit - bound) + unit
        limit = min(self.limit, run.limit)
        found = self.frontier.advance(pool, run, limit, work)
        if not (found or self.frontier.pending):
            run.prove(min((limit // unit + 1) * unit, run.cost))
        return found
