"""One request to list or count: chooses the algorithm, and checks what it finds."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import count as counting
from typing import Any

import numpy as np

from ..backends.base import Incumbent, Run, Settings
from ..backends.tree import Frontier, root
from ..checker import Checker, ListChecker
from ..clock import Clock
from ..dispatch.checkpoint import Saved
from ..dispatch.long_runs import LongRun, fingerprint, require_cover
from ..dispatch.parts import is_trivial
from ..dispatch.solve import reporter, solve
from ..errors import EngineError, UnsupportedError
from ..model.compile import Compiled, Forms
from ..model.cover import Cover
from ..model.labelling import Partition
from ..native.changes import sizes_after
from ..problem import Problem
from ..result import Result
from ..sparse import Array, Csr
from . import covers
from .classes import Classes, CoverClasses, by_first_appearance, symmetries

SMALL_GROUP = 48  # a count multiplies by class sizes only where classes are this small


def labels_of(problem: Problem, result: Result) -> Array:
    given = result.labels or dict.fromkeys(result.vertices, 1)
    labels = np.zeros(len(problem.graph), np.int64)
    labels[problem.graph.locate(given, "the solution")] = list(given.values())
    return labels


class Job:
    """Every method raises TimeoutError when the clock runs out."""

    def __init__(
        self,
        problem: Problem,
        optimal: bool,
        classes: bool,
        settings: Settings,
        clock: Clock,
        long_run: LongRun,
        progress: Any = None,
    ) -> None:
        self.problem, self.optimal, self.classes, self.long_run = (
            problem,
            optimal,
            classes,
            long_run,
        )
        self.forms, self.clock = Forms(problem, clock), clock
        self.run = Run(Incumbent(None), clock, settings, "backtrack")
        if progress:
            self.run = replace(self.run, poll=reporter(progress, self.run, lambda _: None))
        self.counts = [0] * (len(problem.graph) + 1)  # by size, so far
        if long_run:
            require_cover(self.cover[0] if self.cover and not self.cover[1] else None)

    @cached_property
    def witness(self) -> Array | None:
        """An optimal solution, if there is one."""
        left = None if self.clock.left == math.inf else self.clock.left
        result = solve(
            self.problem,
            time_limit=left,
            workers=self.run.settings.workers,
            seed=self.run.settings.seed,
        )
        if not result.proven:
            raise TimeoutError
        return None if result.value is None else labels_of(self.problem, result)

    @cached_property
    def units(self) -> int | None:
        """The value that listed solutions must have."""
        return (
            Checker(self.problem).units(self.witness)
            if self.optimal and self.witness is not None
            else None
        )

    def limit(self, compiled: Compiled) -> int | None:
        return None if self.units is None else (self.units - compiled.offset) * compiled.scale

    @cached_property
    def cover(self) -> tuple[Compiled, bool] | None:
        """The cover to list, if there is one, and whether to list only its minimal covers."""
        if self.optimal:
            return (self.forms.cover, False) if self.forms.cover else None
        return self.forms.feasible_cover()

    def moves(self) -> Array:
        moves, _ = symmetries(self.problem, lambda: self.clock.left > 0)
        self.clock.check()
        return moves

    # Listing

    def changes(self) -> Iterator[Csr]:
        """For a problem whose solutions are sets: the vertices in which each differs from the last."""
        checker = ListChecker(self.problem, self.units)
        for batch in self.unchecked_changes():
            if not checker.accepts(batch):
                raise EngineError("a listed set failed the checker")
            yield batch

    def labellings(self) -> Iterator[Array]:
        checker = ListChecker(self.problem, self.units)
        for labels in self.general():
            if not checker.accepts_labels(labels):
                raise EngineError("a listed solution failed the checker")
            yield labels

    def unchecked_changes(self) -> Iterator[Csr]:
        if not self.cover:
            yield from _differences(
                (labels[None] > 0 for labels in self.general()), len(self.problem.graph)
            )
            return
        compiled, minimal = self.cover
        cover: Any = compiled.model
        if is_trivial(cover) and (len(cover.rows) or cover.min_size):
            return
        if minimal:
            batches = covers.minimal_covers(cover, self.clock)
            if self.classes:
                classes = CoverClasses(self.moves(), cover, compiled.column_of, self.clock)  # type: ignore[arg-type]
                batches = (
                    batch[[classes.size(row) > 0 for row in batch]]
                    for batch in batches
                    if len(batch)
                )
        elif self.is_upward_closed(cover):
            yield from _lifted(
                compiled, covers.every_cover(cover, self.problem.graph.neighbours, self.clock)
            )
            return
        else:
            batches = (
                found for found, _ in self.search(compiled, self.tree_classes(compiled, False))
            )
        yield from _lifted(compiled, _differences(batches, len(cover)))

    def is_upward_closed(self, cover: Cover) -> bool:
        plain = not (self.optimal or self.classes or self.long_run or cover.has_conflicts)
        return plain and cover.max_size is None

    def general(self) -> Iterator[Array]:
        from .general import every_labelling

        if self.optimal and self.witness is None:
            return
        compiled, limit = self.forms.labelling, self.limit(self.forms.labelling)
        model: Any = compiled.model
        if not len(self.problem.graph):
            yield from [] if self.problem.min_size else [np.zeros(0, np.int64)]
            return
        if isinstance(model, Partition):
            numbers = (
                [abs(limit)]
                if limit
                else range(
                    1, -model.floor + 1 if model.sign < 0 else len(self.problem.graph) // 2 + 1
                )
            )
            found = (
                labels
                for k in numbers
                for labels in every_labelling(model.into(k, True), None, self.clock)
            )
        else:
            found = every_labelling(model, limit, self.clock)  # type: ignore[assignment]
        rename = by_first_appearance if isinstance(model, Partition) else None
        classes = Classes(self.moves(), self.clock, rename) if self.classes else None
        yield from (labels for labels in found if not classes or classes.size(labels))

    # The tree search

    def tree_classes(self, compiled: Compiled, multiplying: bool) -> CoverClasses | None:
        cover: Any = compiled.model
        if self.classes:
            moves = self.moves()
        elif multiplying and self.optimal and len(cover) < 2000:
            budget = counting(-300)
            moves, order = symmetries(self.problem, lambda: next(budget) < 0)
            if not 1 < order <= SMALL_GROUP or next(budget) >= 0:
                return None
        else:
            return None
        return CoverClasses(moves, cover, compiled.column_of, self.clock)  # type: ignore[arg-type]

    def search(
        self, compiled: Compiled, classes: CoverClasses | None
    ) -> Iterator[tuple[Array, Array]]:
        """Matrices of covers, and how many solutions each row stands for."""
        cover: Any = compiled.model
        long_run, run = self.long_run, self.run
        task = (
            fingerprint(
                compiled,
                ["count", self.optimal, self.classes, classes and classes.leaders.tolist()],
            )
            if long_run
            else ""
        )
        saved, early = long_run.load(task, len(cover)), []
        if saved and saved.counts and saved.bound is not None:
            limit, self.counts = saved.bound, saved.counts
        else:
            limit = (
                cover.ceiling
                if not self.optimal
                else -1
                if self.witness is None
                else self.limit(compiled)
            )
        crew = long_run.crew(cover, run, limit, listing=True)
        frontier = Frontier(
            saved.subtrees if saved else classes.subtrees() if classes else [root(len(cover))]
        )
        split, frontier.total = (saved.split, saved.total) if saved else ("", frontier.total)
        if long_run.shard and not saved:
            early, split = long_run.deal(frontier, crew, limit)

        def weighed(batches: list[Array]) -> list[tuple[Array, Array]]:
            exact = [b[b @ cover.weight <= limit] if cover.is_big else b for b in batches]
            sizes = [classes.sizes(b) if classes else np.ones(len(b), np.int64) for b in exact]
            return [
                (b[s > 0], s[s > 0] if not self.classes else np.sign(s[s > 0]))
                for b, s in zip(exact, sizes, strict=True)
            ]

        def state() -> Saved:
            return Saved(frontier.unfinished, frontier.total, None, limit, self.counts, 0, split)

        if classes and long_run.checkpoint:  # a slice is counted whole, or not at all
            classes.clock = Clock()
        try:
            yield from weighed(early) if long_run.shard and long_run.shard[0] == 1 else []
            with long_run.saving(task, run, state) as run:
                for batches in frontier.search(crew, run, lambda: limit):
                    yield from weighed(batches)
        finally:
            if long_run.shard:
                run.log.stats["shard"] = long_run.describe_shard(task, split, frontier)
        if frontier.unfinished:
            raise TimeoutError

    # Counting

    def count(self, by_size: bool) -> list[int]:
        """The number of solutions of each size; or, if not `by_size`, any list with their sum."""
        kind = self.problem.kind
        if by_size and kind.is_partition:
            raise UnsupportedError("a partition has no size to count by")
        if not (self.classes or self.long_run or kind.is_partition):
            from .counting import count_by_dp

            model: Any = self.forms.labelling.model
            if (
                counts := count_by_dp(model, self.optimal, by_size, self.run, self.patience())
            ) is not None:
                return counts
        if kind.is_labelled:
            for labels in self.general():
                self.counts[np.count_nonzero(labels)] += 1
        elif self.cover and not self.cover[1] and not self.is_upward_closed(self.cover[0].model):  # type: ignore[arg-type]
            compiled = self.cover[0]
            cover: Any = compiled.model
            base = int(compiled.lift(np.zeros(len(cover), np.bool_)).sum())
            for found, times in self.search(compiled, self.tree_classes(compiled, True)):
                self.tally(base + compiled.scale * (found @ cover.size), times)
        else:
            size, present = 0, np.zeros(len(self.problem.graph), np.bool_)
            for changes in self.unchecked_changes():
                sizes = sizes_after(changes.arrays, present, size)
                self.tally(sizes, None)
                size = int(sizes[-1]) if len(sizes) else size
        return self.counts

    def tally(self, sizes: Array, times: Array | None) -> None:
        found = np.bincount(sizes, times)
        for size in np.flatnonzero(found).tolist():
            self.counts[size] += int(found[size])

    def patience(self) -> float:
        """About how long listing would take, and so how long the DP is worth."""
        n, entries = len(self.problem.graph), len(self.forms.reach.dominators.items)
        if self.optimal and self.cover:
            return 0.5 if n <= 80 or entries > 10 * n else 1e5
        return min(0.1 + 2.0 ** min(n, 99) * (2e-8 if self.cover else 1e-5), 1e5)


def _differences(batches: Iterator[Array], width: int) -> Iterator[Csr]:
    last = np.zeros((1, width), np.bool_)
    for batch in batches:
        if len(batch):
            yield Csr.of_matrix(batch ^ np.concatenate((last, batch[:-1])))
            last = batch[-1:]


def _lifted(compiled: Compiled, batches: Iterator[Csr]) -> Iterator[Csr]:
    """From changes of columns to changes of vertices."""
    column_of: Any = compiled.column_of
    n, width = len(column_of), int(column_of.max(initial=-1)) + 1
    vertices = Csr.from_pairs(column_of[column_of >= 0], np.flatnonzero(column_of >= 0), width, n)
    for number, batch in enumerate(batches):
        if number == 0:
            picked = np.zeros(width, np.bool_)
            picked[batch[0]] = True
            yield Csr.of_matrix(compiled.lift(picked)[None])
            batch = Csr(batch.starts[1:] - batch.starts[1], batch.items[batch.starts[1] :], width)
        if len(vertices.items) == width:
            yield Csr(batch.starts, vertices.items[batch.items], n)
        else:
            spread = vertices.take(batch.items)
            yield Csr(spread.starts[batch.starts], spread.items, n)
