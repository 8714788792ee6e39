"""See a solve to its end, whatever ends it, and keep the best that it found.

The engines work in a thread. The caller's thread reports progress, takes Ctrl-C, and gives the
engines up if they are late. While they wait for a kernel, engines that need none stand in.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .. import backends
from ..checking.definitions import Checker
from ..engine.run import Incumbent, Log, Run, Solver
from ..errors import (
    CompilingError,
    Ending,
    EngineError,
    ExhaustedError,
    InputError,
    Interrupted,
    RefutedError,
    UnsupportedError,
)
from ..model.compile import Compiled, Forms
from ..model.cover import Cover
from ..model.labelling import Labelling, Partition
from ..native.greedy.engine import guess
from ..result import Progress, Result, relative_gap
from ..runtime.cache.waiting import WAITER
from ..runtime.clock import Clock
from ..runtime.threads import held_to, start, waiter_for, watched
from ..support.sparse import Array
from . import requested_backend
from .answer import Attempt, Standing, result_of
from .partitions import settle_classes
from .race import estimate, run_alone
from .start import as_attempt, checked_start, started

SMALL = 64  # vertices: such a solve may be over sooner than a thread starts
LAST_CHANCE = 0.15  # seconds beyond the engines' grace, for the stand-in and the checker's kernels
RELIEVED = 3.0  # seconds without a missing kernel, after which a young stand-in gives way
CHOOSERS = "auto", "race"
STAND_INS = "cpsat", "scip"
REPORT_SECONDS = 0.1
GREEDY = 2e-7  # fitted: seconds for each entry of a cover
FINISHING = 5e-7  # seconds for each vertex, kept back for checking the answer and writing it out


def every(seconds: float, action: Callable[[], object]) -> Callable[[], None]:
    """The action, but no more often than that."""
    due = Clock(seconds)

    def act() -> None:
        nonlocal due
        if not due.left:
            due = Clock(seconds)
            action()

    return act


def search(model: Any, solver: Solver, run: Run) -> None:
    if isinstance(model, Partition):
        settle_classes(model, run, solver)
    elif len(model) or isinstance(model, Cover):
        solver(model, run)
    else:
        if not (isinstance(model, Labelling) and model.min_size):
            run.offer(np.zeros(0, np.int64))
        run.prove()


class Execution:
    """`run` lends its name, clock, settings and log to the attempt that `prepare` leads to."""

    def __init__(
        self,
        forms: Forms,
        prepare: Callable[[], tuple[Compiled, Solver]],
        run: Run,
        progress: Callable[[Progress], object] | None,
        solution: Any = None,
    ) -> None:
        self.forms, self.problem, self.prepare = forms, forms.problem, prepare
        self.run, self.clock, self.progress = run, run.clock, progress
        self.main: Attempt | None = None
        self.spare: Attempt | None = None
        self.given: Attempt | None = None
        self.start = solution
        self.stand_in: Future[None] | None = None
        self.relief, self.deadline = Clock(0), run.clock.end
        self.on_duty, self.calling = self.relief, threading.Lock()
        self.context = copy_context()
        graph = self.problem.graph
        reserve = FINISHING * (len(graph) + len(graph.successors.items) / 8)
        self.clock.end -= min(reserve, self.clock.left / 5)
        self.failure: Ending | None = None
        self.report = every(REPORT_SECONDS, self.report_now)

    @property
    def attempts(self) -> list[Attempt]:
        return [attempt for attempt in (self.main, self.spare, self.given) if attempt]

    def result(self, saves: bool) -> Result:
        """If the solve `saves` checkpoints, Ctrl-C must never cut one of its steps in two."""
        plain = not (saves or self.progress or WAITER.get() or self.deadline < math.inf)
        plain = plain and self.start is None and self.run.settings.gap is None
        try:
            with held_to(self.clock, self.relieve if self.has_stand_in else None):
                if plain and len(self.problem.graph) <= SMALL:
                    self.work()
                else:
                    watched(self.work, self.clock, self.glance)
        except CompilingError:
            self.run.log.notes.append("it ended while a kernel was being compiled")
        except TimeoutError:
            self.run.log.notes.append("time ran out in a step that can't be cut short")
        except KeyboardInterrupt as interrupt:
            self.failure = Interrupted(None, *interrupt.args)
        if isinstance(self.failure, UnsupportedError):  # the caller may yet use the clock
            self.relief.stop()
            raise self.failure
        self.clock.stop()
        try:
            result = self.conclude()
        except KeyboardInterrupt as interrupt:  # so near the end, the answer is still worth having
            self.failure, result = Interrupted(None, *interrupt.args), self.conclude()
        if self.progress:
            log = self.run.log
            self.progress(Progress(result.value, result.bound, result.seconds, log.nodes, log.done))
        if self.failure:
            found = result.value is not None and (self.main or self.spare)
            if found or not isinstance(self.failure, InputError):
                self.failure.result = result
            raise self.failure
        return result

    def work(self) -> None:
        try:
            labels = None if self.start is None else checked_start(self.problem, self.start)
            if labels is not None:
                self.given = as_attempt(self.problem, labels, self.run)
            compiled, solver = self.prepare()
            model = compiled.model
            run = replace(self.run, incumbent=Incumbent(model))
            self.main = Attempt(compiled, run)
            run.log.notes.append(f"compiled to {model}")
            if labels is not None:
                run = started(compiled, labels, run)
            if run.settings.gap is not None:  # an engine may have nothing to show until it ends
                estimate(model, run)
            search(model, solver, run)
            if not (run.incumbent.proven or run.log.shard):
                if run.incumbent.best is None or run.incumbent.bound <= model.floor:
                    estimate(model, run)
        except TimeoutError:
            raise
        except (InputError, EngineError) as error:
            self.failure = error
        except MemoryError as error:
            self.failure = error if isinstance(error, ExhaustedError) else ExhaustedError()
        except Exception as error:
            self.failure = EngineError(f"{self.run.engine} failed: {type(error).__name__}: {error}")
            self.failure.__cause__ = error

    def glance(self) -> None:
        if not self.stand_in and self.is_last_call:
            self.call_stand_in()
        self.stop_if_answered()
        self.report()

    def stop_if_answered(self) -> None:
        if self.is_answered:
            self.clock.stop()

    @property
    def has_stand_in(self) -> bool:
        """A native engine that was asked for by name is waited for, as long as there is time."""
        asked = self.run.engine
        if asked in CHOOSERS or self.deadline < math.inf:
            return True
        return any(backends.get(name).isolated for name in asked.split("+"))

    def relieve(self) -> None:
        """A kernel is missing. The longer a stand-in has worked, the longer it may go on."""
        is_over = not self.stand_in or (self.stand_in.done() and not self.relief.left)
        self.on_duty = Clock() if is_over else self.on_duty
        self.relief = Clock(max(RELIEVED, self.on_duty.elapsed / 2))
        if is_over and self.clock.left:
            self.call_stand_in()
        self.stop_if_answered()

    def call_stand_in(self) -> None:
        """Any thread may, so the stand-in is given the context of the solve itself."""

        def work() -> None:
            with held_to(self.clock, self.relieve):
                self.stand_in_for_it()
            self.stop_if_answered()

        with self.calling:
            if not self.stand_in or self.stand_in.done():
                self.stand_in = self.context.run(start, work)

    @property
    def is_answered(self) -> bool:
        """Whether the attempts have enough between them, though the engines can't know it."""
        wanted = self.run.settings.gap
        if self.run.log.shard or not (self.main or self.spare):
            return False
        if not (self.spare or self.given) and wanted is None:
            return False
        now = Standing(self.problem, self.attempts)
        gap = relative_gap(now.value, now.bound)
        return now.proven or (gap is not None and wanted is not None and gap <= wanted)

    def report_now(self) -> None:
        if self.progress and self.attempts:
            now, log = Standing(self.problem, self.attempts), self.run.log
            self.progress(Progress(now.value, now.bound, self.clock.elapsed, log.nodes, log.done))

    @property
    def has_nothing(self) -> bool:
        """Whether the engines have begun, and have neither a solution nor a proof."""
        incumbent = self.main and self.main.run.incumbent
        return bool(incumbent and incumbent.best is None and not incumbent.proven)

    @property
    def is_last_call(self) -> bool:
        """Whether a greedy cover, begun any later, would come too late."""
        model = self.main and self.main.compiled.model
        if not isinstance(model, Cover):
            return False
        if self.run.engine == "auto" and model.has_only_rows:  # a better one is under way
            return False
        return self.has_nothing and self.clock.left < GREEDY * model.entries

    def stand_in_for_it(self) -> None:
        """Nothing that goes wrong here is heard of, since the solve does not depend on it."""
        if not (compiled := self.forms.cover or (self.relief.left and self.forms.labelling)):
            return
        model, workers = compiled.model, max(self.run.settings.workers - 1, 1)  # one compiles
        settings = replace(self.run.settings, workers=workers)
        incumbent = self.spare.run.incumbent if self.spare else Incumbent(model)
        run = Run(incumbent, self.clock, settings, "greedy", Log(), self.is_needed)
        self.spare = Attempt(compiled, run)
        if isinstance(model, Cover):
            guess(model, run)
            if run.incumbent.best is not None and self.relief.left:  # order the checker's kernels
                labels = compiled.lift(run.incumbent.best)
                start(lambda: Checker(self.problem).judge(labels))
        asked = self.run.engine
        for backend in map(backends.get, STAND_INS if asked in CHOOSERS else asked.split("+")):
            if backend.isolated and run.going():
                if not requested_backend.refusal(backend, model, settings):
                    self.run.log.notes.append(f"{backend.name} stood in while kernels compiled")
                    return self.search_aside(self.spare, partial(run_alone, backend))

    def search_aside(self, spare: Attempt, solver: Solver) -> None:
        """An outside solver takes a solution only at its start, so it starts again for each."""

        def better() -> Array | None:
            if self.main and self.main.compiled is spare.compiled:
                best, cost, _ = self.main.run.incumbent.snapshot()
                return best if cost < spare.run.cost else None
            return None

        run = replace(spare.run, poll=lambda: spare.run.poll() and better() is None)
        search(spare.compiled.model, solver, run)
        while spare.run.going() and self.main and (best := better()) is not None:
            spare.run.incumbent.offer(best, self.main.run.incumbent.closer)
            search(spare.compiled.model, solver, run)

    def is_needed(self) -> bool:
        return self.relief.left > 0

    def conclude(self) -> Result:
        if isinstance(self.failure, RefutedError) and self.main:
            self.main.run.incumbent.withdraw_bound()
        if not self.stand_in and self.has_nothing and not isinstance(self.failure, InputError):
            self.call_stand_in()
        if self.stand_in:
            seconds = waiter_for(self.clock).left + self.clock.grace + LAST_CHANCE
            with suppress(KeyboardInterrupt):
                wait([self.stand_in], max(seconds, LAST_CHANCE / 2))
        if self.deadline == math.inf:
            return result_of(self.problem, self.attempts, self.run)
        last = Clock(LAST_CHANCE)
        last.end = max(last.end, self.deadline)
        with held_to(last):
            return result_of(self.problem, self.attempts, self.run)
