"""Searches that are saved to a checkpoint, cut into shards, or spread over a cluster.

They run `backtrack` on the cover as it was compiled, so that subtrees mean the same to every run.
"""

import hashlib
import math
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from ..engine.run import Incumbent, Run
from ..engine.tree import Frontier, Subtree, WorkerPool
from ..engine.trivial import settle_trivially
from ..errors import InputError
from ..model.compile import Compiled
from ..model.cover import Cover
from ..native.backtrack.descent import Descent, whole_tree
from ..result import Shard
from ..runtime.clock import SLICE, Clock
from ..runtime.files import check_outputs
from ..runtime.signals import interrupting
from ..support.sparse import Array
from . import checkpoint, shards
from .checkpoint import Saved

SUBTREES_PER_SHARD = 64
SHARED_WALK = 50_000_000  # the local search that every shard repeats, so that all cut the same tree
SHARED_SLICES = 25  # of the tree search, after which the shards of a count do without the optimum

# The stages of a job. Each has its own job hash, so no checkpoint is read as that of another.
MAIN = ""
OPTIMUM = "optimum"  # a count is still looking for the optimum
PROVISIONAL = "provisional"  # a shard is counting the sets of the best value that it knows
STAGES = MAIN, OPTIMUM, PROVISIONAL


@dataclass
class LongRun:
    """What the user asked for."""

    checkpoint: Any = None
    shard: Any = None
    scheduler: Any = None
    merged: bool = False  # the output is for `merge`, which can tell the optimum from all shards

    def __post_init__(self) -> None:
        if self.checkpoint is not None:
            check_outputs(self.checkpoint)
        if self.shard is not None:
            numbers = tuple(self.shard) if isinstance(self.shard, tuple | list) else ()
            if (
                len(numbers) != 2
                or not all(isinstance(n, Integral) and not isinstance(n, bool) for n in numbers)
                or not 1 <= numbers[0] <= numbers[1] <= shards.MOST
            ):
                raise InputError(
                    f"a shard is I of N, with 1 <= I <= N <= {shards.MOST}, not {self.shard!r}"
                )
            self.shard = tuple(map(int, numbers))

    def __bool__(self) -> bool:
        return bool(self.checkpoint or self.shard or self.scheduler)

    def guarded(self) -> AbstractContextManager[None]:
        """With a checkpoint to save, even a program that is sent SIGTERM ends in good order."""
        return interrupting([signal.SIGINT, signal.SIGTERM] if self.checkpoint else [])


class Job:
    """One task on one cover: optimising, counting or listing. `task` is its fingerprint."""

    def __init__(self, options: LongRun, task: str, cover: Cover, run: Run) -> None:
        self.options, self.task, self.cover, self.run = options, task, cover, run
        self.stage, self.saved = MAIN, None
        if options.checkpoint:
            hashes = list(map(self.hash_of, STAGES))
            if found := checkpoint.read(Path(options.checkpoint), hashes, len(cover)):
                self.stage, self.saved = STAGES[found[0]], found[1]
        self.describe(None, complete=False, bound=cover.floor)

    def hash_of(self, stage: str) -> str:
        shard = self.options.shard
        return checkpoint.digest([self.task, shard and list(shard), *[stage] * bool(stage)])

    def pool(self, limit: int, listing: bool) -> WorkerPool:
        from ..native.backtrack.branching import explorers

        cover, settings = self.cover, self.run.settings
        if not self.options.scheduler:
            return WorkerPool(explorers(cover, limit, settings, listing), settings.workers)
        from .cluster import ClusterPool

        return ClusterPool(self.options.scheduler, cover, limit, settings, listing)

    # Shards

    def describe(self, split: str | None, complete: bool, bound: float) -> None:
        """Tell the log how this shard stands. `split` is None until the tree has been cut."""
        if self.options.shard:
            number, total = self.options.shard
            provisional = self.stage == PROVISIONAL
            problem = checkpoint.digest([self.task, total])[:32]
            cut = checkpoint.digest([self.task, split, total, *[PROVISIONAL] * provisional])[:32]
            job = problem if split is None else cut
            self.run.log.shard = Shard(number, total, job, complete, problem, bound, provisional)

    def deal(
        self, subtrees: list[Subtree], pool: WorkerPool, limit: int
    ) -> tuple[Saved, list[Array]]:
        if not self.options.shard:
            return Saved(subtrees, Frontier(subtrees).total), []
        return deal(subtrees, pool, limit, self.options.shard, self.run.clock)

    def shared_start(self, slices: int = 0) -> Descent:
        """A search that has gone equally far in every shard, whatever its clock and its seed."""
        settings = replace(self.run.settings, seed=0, workers=1)
        alike = Run(Incumbent(self.cover), Clock(), settings, self.run.engine)
        descent = Descent(self.cover, alike)
        descent.walk.improve(min(SHARED_WALK, 2000 * len(self.cover.rows.items)))
        for _ in range(slices):
            self.run.clock.check()
            descent.offer(descent.frontier.advance(descent.pool, alike, alike.limit, SLICE))
            if not descent.frontier.pending:
                alike.prove()
                break
        return descent

    # Checkpoints

    @contextmanager
    def saving(self, run: Run, state: Callable[[], Saved]) -> Iterator[Run]:
        """A run that saves at its start, at intervals and at its end.

        After an exception the state may be halfway through a step, so the last one saved stands.
        """
        if not self.options.checkpoint:
            yield run
            return
        interval, due = float(os.environ.get("DOMSOLVE_CHECKPOINT_SECONDS", 5)), 0.0

        def save() -> None:
            nonlocal due
            began = time.monotonic()
            checkpoint.write(Path(self.options.checkpoint), self.hash_of(self.stage), state())
            due = time.monotonic() + max(interval, 20 * (time.monotonic() - began))

        def poll() -> bool:
            if time.monotonic() >= due:
                save()
            return run.poll()

        save()
        yield replace(run, poll=poll)
        save()

    # Optimising

    def optimise(self) -> None:
        run = self.run
        if settle_trivially(self.cover, run):
            return self.describe("", True, run.cost)
        saved = self.saved or (self.first_slice() if self.options.shard else self.first_tree())
        self.describe(saved.split, False, self.cover.floor)
        complete = self.descend(saved, run, whole=not self.options.shard) or run.incumbent.proven
        return self.describe(saved.split, complete, run.cost if complete else run.incumbent.bound)

    def first_tree(self) -> Saved:
        return Saved([whole_tree(self.cover, self.run.settings)], 1.0)

    def first_slice(self) -> Saved:
        """A better cover that is met in cutting the tree starts the cutting afresh."""
        descent = self.shared_start()
        alike = descent.run
        while True:
            if alike.incumbent.best is not None:
                self.run.offer(alike.incumbent.best)
            cost, (saved, found) = alike.cost, self.deal([descent.root], descent.pool, alike.limit)
            descent.offer(found)
            if alike.cost == cost:
                return saved

    def descend(self, saved: Saved, run: Run, whole: bool) -> bool:
        """Go on from a saved state. Returns whether its subtrees have all been searched."""
        if saved.best is not None:
            run.offer(saved.best)
        run.prove(math.inf if saved.bound is None else saved.bound)
        run.log.count("nodes", saved.nodes)
        frontier, incumbent = Frontier(saved.subtrees, saved.total), run.incumbent

        def state() -> Saved:
            bound = None if incumbent.bound == math.inf else int(incumbent.bound)
            best, nodes = incumbent.best, run.log.nodes
            return replace(saved, subtrees=frontier.unfinished, best=best, bound=bound, nodes=nodes)

        with self.saving(run, state) as saving:
            descent = Descent(self.cover, saving)
            descent.frontier, descent.whole = frontier, whole
            descent.pool = self.pool(run.limit, listing=False)
            descent.descend()
        return not frontier.unfinished

    def optimum(self) -> Any:
        """The least cost, as the first stage of a count. May raise TimeoutError."""
        self.stage, run = OPTIMUM, replace(self.run, incumbent=Incumbent(self.cover))
        if not settle_trivially(self.cover, run):
            self.descend(self.saved or replace(self.first_tree(), counts=[]), run, whole=True)
        if not run.incumbent.proven:
            raise TimeoutError
        self.stage = MAIN
        return run.cost


def deal(
    subtrees: list[Subtree], pool: WorkerPool, limit: int, shard: tuple[int, int], clock: Clock
) -> tuple[Saved, list[Array]]:
    """A shard's part of a tree, and the solutions that were met in cutting it."""
    frontier, (number, total) = Frontier(subtrees), shard
    found = frontier.split(pool, limit, max(SUBTREES_PER_SHARD * min(total, 256), 8 * total), clock)
    frontier.pending.sort(key=lambda subtree: -subtree.share)
    split = checkpoint.digest([limit, *map(checkpoint.encode, frontier.pending)])
    own = Frontier(frontier.pending[number - 1 :: total])
    return Saved(own.pending, own.total, split=split), found


def fingerprint(compiled: Compiled, task: Any) -> str:
    """Identifies a cover, its place in the user's problem, and what is asked of it."""
    cover: Cover = compiled.model
    arrays = (
        *cover.rows.arrays,
        *cover.conflicts.arrays,
        cover.size,
        compiled.lift(np.zeros(len(cover), np.bool_)),
    )
    hashes = [
        hashlib.sha256(array.astype("<i8").tobytes()).hexdigest()
        for array in (*arrays, cover.column_site)
    ]
    numbers = [
        cover.weight.tolist(),
        cover.min_size,
        cover.max_size,
        compiled.offset,
        compiled.scale,
    ]
    # What a plain cover lacks is left out, so that it keeps its stored checkpoints.
    more = {
        "demand": cover.demand is not None and cover.demand.tolist(),
        "coefficient": cover.coefficient is not None and cover.coefficient.tolist(),
        "separator": cover.separator and cover.separator.fingerprint,
        "labels": compiled.labels,
        "ends": compiled.ends is not None and compiled.ends.tolist(),
    }
    return checkpoint.digest([task, hashes, numbers, *(kv for kv in more.items() if kv[1])])
