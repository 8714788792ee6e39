"""One request to list or count: chooses the algorithm, and checks what it finds."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import count as counting
from itertools import repeat
from typing import Any

import numpy as np

from ..checking.batches import ListChecker
from ..checking.definitions import Checker
from ..dispatch.answer import user_value
from ..dispatch.execution import REPORT_SECONDS, every
from ..dispatch.solve import for_long_run, solve, tree_refusal
from ..dispatch.start import labels_of
from ..engine.run import Incumbent, NoObjective, Run, Settings
from ..engine.trivial import is_trivial
from ..errors import EngineError, UnsupportedError
from ..long_runs import shards
from ..long_runs.job import Job, LongRun, fingerprint
from ..model.compile import Compiled, Forms
from ..model.connected.separator import is_connected_cover
from ..model.cover import Cover
from ..model.labelling import Labelling, Partition
from ..problem import Problem
from ..result import Progress
from ..runtime.clock import Clock
from ..runtime.threads import held_to, start, watched
from ..support.sparse import Array, Csr
from . import covers, products
from .changes import differences, lifted
from .classes import Classes, CoverClasses, by_first_appearance, symmetries
from .search import TreeListing
from .variation import Variation

SMALL_GRAPH = 64  # vertices: a SAT solver may list such sets sooner than a kernel is compiled
QUICK_SYMMETRY = 5000  # vertices, from which symmetries are looked for only if they are needed
SMALL_GROUP = 48  # a count multiplies by class sizes only where classes are this small


def _is_simple(compiled: Compiled) -> bool:
    """Whether its columns are vertices, and it has only written rows that each demand one."""
    cover: Cover = compiled.model
    return compiled.column_of is not None and not (cover.has_demands or cover.separator)


class Request:
    """Every method raises TimeoutError when the clock runs out.

    `count` looks after the time limit and Ctrl-C; whoever lists must watch that work.
    """

    def __init__(
        self,
        problem: Problem,
        optimal: bool,
        classes: bool,
        settings: Settings,
        clock: Clock,
        long_run: LongRun,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.problem, self.optimal, self.classes = problem, optimal, classes
        self.forms, self.clock, self.long_run = Forms(problem, clock), clock, long_run
        self.run = Run(Incumbent(NoObjective()), clock, settings, "backtrack")
        self.progress, self.solve_seconds = progress, 0.0
        self.counts = [0] * (len(problem.graph) + 1)  # by size, so far

    def shard(self) -> dict[str, Any] | None:
        """The `shard` field of a count's output."""
        if not (shard := self.run.log.shard) or not self.cover:
            return None
        if not shard.provisional:
            return shards.describe(shard, None)
        bound = user_value(self.problem, self.cover[0], shard.bound)
        return shards.describe(shard._replace(bound=bound), self.problem.maximize)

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
        self.solve_seconds = result.seconds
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
        return None if self.units is None else (self.units - compiled.offset) // compiled.scale

    @cached_property
    def cover(self) -> tuple[Compiled, bool] | None:
        """The cover to list, if there is one, and whether to list only its minimal covers."""
        listed = self.forms.listing_cover(self.optimal)
        if self.long_run:
            if listed and listed[1]:
                raise UnsupportedError(
                    "checkpoints, shards and schedulers can't list only minimal or maximal sets"
                )
            if not listed and self.forms.cover:
                raise UnsupportedError(
                    "checkpoints, shards and schedulers can't count or list this problem's"
                    " solutions: they are not one to one with the sets that the search finds"
                )
            for_long_run(listed[0] if listed else None, self.run.settings)
        if not listed:
            return None
        compiled, minimal = listed
        if minimal:
            return listed if _is_simple(compiled) else None
        return None if tree_refusal(compiled.model, self.run.settings) else listed

    def moves(self) -> Array:
        moves, _ = symmetries(self.problem, lambda: self.clock.left > 0)
        self.clock.check()
        return moves

    @cached_property
    def quick_moves(self) -> Array:
        """Some of the symmetries: those that are found at once."""
        n, budget = len(self.problem.graph), counting(-200)
        if n >= QUICK_SYMMETRY:
            return np.arange(n)[None]
        return symmetries(self.problem, lambda: next(budget) < 0)[0]

    @cached_property
    def optimal_cover(self) -> Compiled | None:
        """Its optima match the problem's one to one."""
        listed = self.forms.listing_cover(optimal=True)
        return listed[0] if listed else None

    @property
    def reweighting_seconds(self) -> float:
        """What one reweighted solve is given at first, going by the solve for the `witness`."""
        graph = self.problem.graph
        return 0.1 + 3 * self.solve_seconds + 1e-5 * (len(graph) + len(graph.successors.items))

    @cached_property
    def variation(self) -> Variation | None:
        if self.witness is None or not (compiled := self.optimal_cover):
            return None
        found = Variation.of(compiled, self.witness, self.quick_moves, self.run)
        return found if found and found.cover.cost(found.picked) == self.limit(compiled) else None

    # Listing

    def batches(self, compiled: Compiled) -> Iterator[Array]:
        """Matrices of covers. Shards and classes rest on the one tree of the whole cover."""
        if self.optimal and not (self.classes or self.long_run):
            witness = self.witness
            is_deep = witness is not None and np.count_nonzero(witness > 0) > products.FEW_PICKS
            if is_deep and self.variation and not self.variation.cover.has_size_limits:
                yield from products.optima(self.variation, self.reweighting_seconds)
                return
        for found, _ in self.search(compiled, self.tree_classes(compiled, multiplying=False)):
            yield found

    def changes(self) -> Iterator[Csr]:
        """Where solutions are sets: the vertices in which each differs from the last."""
        checker = ListChecker(self.problem, self.units)
        for batch in self.unchecked_changes():
            if not checker.accepts(batch):
                raise EngineError("a listed set failed the checker")
            yield batch

    def labellings(self) -> Iterator[Array]:
        checker = ListChecker(self.problem, self.units)
        for labels in self.unchecked_labellings():
            if not checker.accepts_labels(labels):
                raise EngineError("a listed solution failed the checker")
            yield labels

    def unchecked_labellings(self) -> Iterator[Array]:
        if not self.cover or self.cover[1]:
            yield from self.general()
            return
        compiled = self.cover[0]
        for found in self.batches(compiled):
            yield from compiled.lift(found)

    def unchecked_changes(self) -> Iterator[Csr]:
        graph = self.problem.graph
        if not self.cover or self.cover[0].column_of is None:
            sets = (labels[None] > 0 for labels in self.unchecked_labellings())
            return differences(sets, len(graph))
        compiled, minimal = self.cover
        cover: Cover = compiled.model
        if is_trivial(cover) and not cover.admits(np.zeros(len(cover), np.bool_)):
            return iter(())
        if minimal:
            batches = covers.minimal_covers(cover, self.clock)
            if classes := self.tree_classes(compiled, multiplying=False):
                batches = (b[[classes.size(row) > 0 for row in b]] for b in batches if len(b))
        elif self.is_upward_closed(compiled):
            return lifted(compiled, covers.every_cover(cover, graph.neighbours, self.clock))
        else:
            batches = self.batches(compiled)
        return lifted(compiled, differences(batches, len(cover)))

    def is_upward_closed(self, compiled: Compiled) -> bool:
        cover: Cover = compiled.model
        plain = not (self.optimal or self.classes or self.long_run or cover.has_conflicts)
        return plain and cover.max_size is None and _is_simple(compiled)

    def general(self) -> Iterator[Array]:
        from .by_sat import every_labelling

        if self.optimal and self.witness is None:
            return
        compiled, limit = self.forms.labelling, self.limit(self.forms.labelling)
        model = compiled.model
        if not len(self.problem.graph):
            yield from [] if self.problem.min_size else [np.zeros(0, np.int64)]
            return
        ladder: Iterable[Labelling] = [model]
        if isinstance(model, Partition):
            most = -model.floor if model.sign < 0 else len(self.problem.graph) // 2
            ladder = map(model.into, [abs(limit)] if limit else range(1, most + 1), repeat(True))
            limit = None
        found = (labels for step in ladder for labels in every_labelling(step, limit, self.clock))
        rename = by_first_appearance if isinstance(model, Partition) else None
        classes = Classes(self.moves(), self.clock, rename) if self.classes else None
        yield from (labels for labels in found if not classes or classes.size(labels))

    # The tree search

    def tree_classes(self, compiled: Compiled, multiplying: bool) -> CoverClasses | None:
        cover: Cover = compiled.model
        if self.classes:
            moves = self.moves()
        elif multiplying and self.optimal and len(cover) < 2000:
            budget = counting(-300)
            moves, order = symmetries(self.problem, lambda: next(budget) < 0)
            if not 1 < order <= SMALL_GROUP or next(budget) >= 0:
                return None
        else:
            return None
        return CoverClasses(compiled.column_moves(moves), cover, self.clock)

    def search(
        self, compiled: Compiled, classes: CoverClasses | None
    ) -> Iterator[tuple[Array, Array]]:
        """Matrices of covers, and the size of each row's class."""

        def optimum() -> float:
            least = self.limit(compiled)
            return math.inf if least is None else least

        request = ["count", self.optimal, self.classes, classes and classes.leaders.tolist()]
        task = fingerprint(compiled, request) if self.long_run else ""
        job = Job(self.long_run, task, compiled.model, self.run)
        return TreeListing(job, classes, self.counts).search(optimum if self.optimal else None)

    # Counting

    def count(self, by_size: bool) -> list[int]:
        """The number of solutions of each size; or, if not `by_size`, any list with their sum."""

        def report() -> None:
            if self.progress:
                log = self.run.log
                self.progress(Progress(None, None, self.clock.elapsed, log.nodes, log.done))

        def count_aside() -> None:
            settings = replace(self.run.settings, workers=1)
            other = Request(self.problem, self.optimal, self.classes, settings, duty, LongRun())
            with held_to(duty):
                spare.extend(other.count_in_general())
            self.clock.stop()

        def stand_in() -> None:
            if once.acquire(blocking=False):
                start(count_aside)

        duty, once, spare = Clock(), threading.Lock(), list[int]()
        is_small = len(self.problem.graph) <= SMALL_GRAPH and not self.long_run
        glance = every(REPORT_SECONDS, report)
        try:
            with self.long_run.guarded(), held_to(self.clock, stand_in if is_small else None):
                return watched(lambda: self.counted(by_size), self.clock, glance)
        except TimeoutError:
            if not spare:
                raise
            return spare
        finally:
            duty.stop()

    def count_in_general(self) -> list[int]:
        """It needs no kernel, so it also stands in while one is missing."""
        for labels in self.general():
            self.counts[np.count_nonzero(labels > 0)] += 1
        return self.counts

    def counted(self, by_size: bool) -> list[int]:
        kind = self.problem.kind
        if by_size and kind.is_partition:
            raise UnsupportedError("a partition has no size to count by")
        if not (self.classes or self.long_run or kind.is_partition):
            from .connected import count_connected
            from .counting import count_by_dp

            if self.cover and is_connected_cover(cover := self.cover[0].model):
                if (counts := count_connected(cover, self.optimal, by_size, self.run)) is not None:
                    return counts + self.counts[len(counts) :]
            model = self.forms.labelling.model
            if not model.allowed.any(axis=1).all():  # the DP needs a state for each vertex
                return self.counts
            counts = count_by_dp(
                model, self.optimal, by_size, self.run, self.patience(), self.trial
            )
            if counts is not None:
                return counts
        if self.cover and not self.cover[1] and not self.is_upward_closed(self.cover[0]):
            self.count_by_tree(self.cover[0])
        elif kind.is_labelled or not self.cover:
            self.count_in_general()
        else:
            from .kernels.changes import sizes_after

            size, present = 0, np.zeros(len(self.problem.graph), np.bool_)
            for changes in self.unchecked_changes():
                sizes = sizes_after(changes.arrays, present, size)
                self.tally(sizes, None)
                size = int(sizes[-1]) if len(sizes) else size
        return self.counts

    def count_by_tree(self, compiled: Compiled) -> None:
        for found, times in self.search(compiled, self.tree_classes(compiled, multiplying=True)):
            self.tally(compiled.sizes(found), None if self.classes else times)

    def trial(self, seconds: float) -> list[int] | None:
        """The tree's count, if that is through in time. Optimal or small sets are often few."""
        is_bounded = self.optimal or self.problem.max_size is not None
        if not (is_bounded and self.cover) or self.cover[1] or self.is_upward_closed(self.cover[0]):
            return None
        brief, run = Clock(seconds), self.run
        self.run = replace(run, poll=lambda: brief.left > 0 and run.poll())
        try:
            self.count_by_tree(self.cover[0])
        except TimeoutError:
            self.clock.check()
            self.counts[:] = [0] * len(self.counts)
            return None
        finally:
            self.run = run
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
