"""Every cover up to a cost, from the search tree: with threads, or as a long run."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..engine.tree import Frontier, root
from ..engine.trivial import is_trivial
from ..errors import InputError
from ..long_runs.checkpoint import Saved
from ..long_runs.job import OPTIMUM, PROVISIONAL, SHARED_SLICES, Job
from ..runtime.clock import Clock
from ..support.sparse import Array
from .classes import CoverClasses


class TreeListing:
    """With `classes`, only one cover of each class is found.

    `counts` is the caller's tally, which a checkpoint saves and restores.
    """

    def __init__(self, job: Job, classes: CoverClasses | None, counts: list[int]) -> None:
        self.job, self.cover, self.classes, self.counts = job, job.cover, classes, counts
        self.limit = job.cover.ceiling

    def search(self, optimum: Callable[[], float] | None) -> Iterator[tuple[Array, Array]]:
        """Matrices of covers, and the size of each row's class. May raise TimeoutError.

        With `optimum`, which finds the least cost outside the long run, only optimal ones count.
        """
        job, early = self.job, list[Array]()
        if job.stage == PROVISIONAL and not job.options.merged:
            raise InputError(f"{job.options.checkpoint}: this checkpoint resumes only with --json")
        saved = None if job.stage == OPTIMUM else job.saved
        if saved and saved.bound is not None:
            self.limit, self.counts[:] = saved.bound, saved.counts or self.counts
        elif optimum:
            self.limit = self.least_cost(optimum)
        pool = job.pool(self.limit, listing=True)
        if not saved:
            subtrees = self.classes.subtrees() if self.classes else [root(len(self.cover))]
            saved, early = job.deal(subtrees, pool, self.limit)
        frontier = Frontier(saved.subtrees, saved.total)

        def state() -> Saved:
            job.describe(saved.split, not frontier.unfinished, self.limit)
            return replace(
                saved, subtrees=frontier.unfinished, bound=self.limit, counts=self.counts
            )

        if self.classes and job.options.checkpoint:  # a slice is counted whole, or not at all
            self.classes.clock = Clock()
        job.describe(saved.split, False, self.limit)
        if early and job.options.shard[0] == 1:
            yield from map(self.sifted, early)
        with job.saving(job.run, state) as run:
            for batches in frontier.search(pool, run, lambda: self.limit):
                yield from map(self.sifted, batches)
        if state().subtrees:
            raise TimeoutError

    def least_cost(self, optimum: Callable[[], float]) -> int:
        """The limit to start from: the optimum, or in a provisional count a bound from above."""
        job, options = self.job, self.job.options
        if is_trivial(self.cover):
            cost = job.optimum()
        elif options.shard and options.merged and job.stage != OPTIMUM:
            start = job.shared_start(SHARED_SLICES).run
            if not start.incumbent.proven:
                job.stage = PROVISIONAL
                return int(min(start.cost, self.cover.ceiling))
            cost = start.cost
        else:
            cost = job.optimum() if options.checkpoint or options.scheduler else optimum()
        return -1 if cost == math.inf else int(cost)

    def sifted(self, found: Array) -> tuple[Array, Array]:
        cover, provisional = self.cover, self.job.stage == PROVISIONAL
        if cover.separator:
            found = found[cover.separator.accepted(found)]
        if len(found) and (provisional or cover.is_big):  # the search rounds big weights down
            costs = found @ cover.weight
            if provisional and costs.min() < self.limit:
                self.limit, self.counts[:] = int(costs.min()), [0] * len(self.counts)
            found = found[costs <= self.limit]
        if not self.classes:
            return found, np.ones(len(found), np.int64)
        sizes = self.classes.sizes(found)
        return found[sizes > 0], sizes[sizes > 0]
