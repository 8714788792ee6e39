"""Run engines side by side on one model, sharing the best solution and the bound.

Native engines run in threads and pause between slices. Other solvers run in processes, which are
paused and killed by signal. With more engines than workers, they take turns.
"""

import math
import sys
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from .. import backends
from ..engine.base import Backend
from ..engine.run import Run
from ..errors import EngineError, ExhaustedError, RefutedError, UnsupportedError
from ..model.labelling import Labelling
from ..native.greedy.engine import follow_hint
from ..runtime.threads import start, watched
from .memory import MemoryGuard
from .processes.solver import SolverProcess

TURN = 0.04
TINY = 48  # variables: any solver is through with these sooner than a process starts
MODERATE = 200_000  # entries: beyond this, one step of a solver can take longer than we may wait


class Entry(NamedTuple):
    backend: Backend
    share: float = 1.0  # of the processor time, against the other entries
    wide: bool = False  # it takes every worker during its turns
    seed: int = 0  # added to the run's, so that two entries of one backend go different ways
    head_start: float = 0.0  # seconds for which it runs before any entry without one is launched


def needs_a_process(backend: Backend, model: Any, run: Run) -> bool:
    """Even when it has its workers to itself, and so is never paused."""
    if not backend.isolated or "highspy" in sys.modules:  # which can't be loaded with OR-Tools
        return backend.isolated
    if isinstance(model, Labelling):
        variables = len(model) * max(len(set(model.shown.tolist())) - 1, 1)
        entries = len(model.rules) * max((len(r.items) for r in model.relations), default=0)
    else:
        variables, entries = len(model), len(model.rows.items)
    stops = backend.interruptible and variables + entries <= MODERATE
    return variables > TINY and not (stops and run.settings.memory_limit is None)


def run_alone(backend: Backend, model: Any, run: Run) -> None:
    follow_hint(model, run)
    solve = partial(backend.solve, model, replace(run, engine=backend.name))
    if needs_a_process(backend, model, run):
        race([Entry(backend)], model, run)
    elif backend.isolated and threading.current_thread() is threading.main_thread():
        watched(solve, run.clock)  # on the main thread, PySAT takes Ctrl-C over for good
    else:
        solve()


class _Lane:
    """An engine in a thread."""

    def __init__(self, entry: Entry, model: Any, run: Run, ended: threading.Event) -> None:
        self.backend, self.share, self.model, self.ended = entry.backend, entry.share, model, ended
        self.head_start, self.width, self.busy = entry.head_start, run.settings.workers, False
        self.run = replace(run, engine=entry.backend.name, poll=self.wait_for_turn)
        self.turn = threading.Event()
        self.used, self.stopped, self.finished = 0.0, False, False
        self.starved = False  # it was ended to save memory
        self.thread: Future[None] | None = None
        self.error: Exception | None = None

    @property
    def is_in(self) -> bool:
        return not (self.finished or self.stopped)

    def wait_for_turn(self) -> bool:
        self.busy = False
        self.turn.wait()
        self.busy = True
        return not self.stopped

    def main(self) -> None:
        try:
            self.work()
        except Exception as error:
            unheard = self.stopped and not isinstance(error, RefutedError)
            self.error = None if unheard or isinstance(error, TimeoutError) else error
        self.finished = True
        self.ended.set()

    def work(self) -> None:
        self.busy = True
        self.backend.solve(self.model, self.run)

    def set_running(self, running: bool) -> None:
        (self.turn.set if running else self.turn.clear)()
        if running and not self.thread:
            self.thread = start(self.main)

    def stop(self) -> None:
        self.stopped = True
        self.turn.set()


class _KeptLane(_Lane):
    """An outside solver in a thread. It can't be paused there, so it keeps its workers."""

    def wait_for_turn(self) -> bool:
        return not self.stopped

    def set_running(self, running: bool) -> None:
        if running and not self.thread:
            self.busy, self.thread = True, start(self.main)


class _ProcessLane(_Lane):
    """An engine in a process. The lane's thread relays what it reports."""

    process: SolverProcess | None = None

    def set_running(self, running: bool) -> None:
        if running and not self.process:
            self.process = SolverProcess()
        if self.process:
            self.process.set_running(running, self.run.cost)
        super().set_running(running)

    def work(self) -> None:
        assert self.process
        for _ in self.process.solve(self.backend.name, self.model, self.run):
            if self.run.incumbent.proven:
                self.ended.set()

    def stop(self) -> None:
        super().stop()
        if self.process:
            self.process.end(self.thread)


def _lanes(entries: Sequence[Entry], model: Any, run: Run, ended: threading.Event) -> list[_Lane]:
    """Spare workers go to the first entry that can use them."""
    lanes, slots = [], run.settings.workers
    spare, unkept = max(slots - len(entries), 0), slots
    for entry in entries:
        backend, extra = entry.backend, spare if entry.backend.parallel else 0
        workers, seed = slots if entry.wide else 1 + extra, run.settings.seed + entry.seed
        own = replace(run, settings=replace(run.settings, workers=workers, seed=seed))
        kind = _ProcessLane if backend.isolated else _Lane
        if entry.head_start and backend.interruptible and not needs_a_process(backend, model, run):
            if workers < unkept and not any(other.wide for other in entries):
                kind, unkept = _KeptLane, unkept - workers
        lanes.append(kind(entry, model, own, ended))
        spare -= extra
    return lanes


def _whose_turn(lanes: list[_Lane], slots: int) -> list[_Lane]:
    """Those furthest behind their share, as far as they fit."""
    chosen = []
    for lane in sorted(lanes, key=lambda lane: (lane.used + TURN) / lane.share):
        if lane.width <= slots:
            chosen.append(lane)
            slots -= lane.width
    return chosen


def _end_hungriest(lanes: list[_Lane], memory: MemoryGuard, run: Run) -> None:
    """Threads can't be measured apart. Of them, only the DP and outside solvers keep growing."""
    eaters: dict[int | None, _Lane] = {}
    for lane in lanes:
        if lane.is_in and isinstance(lane, _ProcessLane) and lane.process:
            eaters[lane.process.process.pid] = lane
        elif lane.is_in and lane.thread and (lane.backend.name == "dp" or lane.backend.isolated):
            eaters[None] = lane
    for key in memory.hungriest([pid for pid in eaters if pid]) if eaters else ():
        if key in eaters:
            eaters[key].starved = True
            eaters[key].stop()
            return run.log.fail(f"{eaters[key].backend.name} was ended for want of memory")
    return None


def race(entries: Sequence[Entry], model: Any, run: Run) -> None:
    """Raises only if every engine fails."""
    follow_hint(model, run)
    ended, memory = threading.Event(), MemoryGuard(run.settings.memory_limit)
    lanes = _lanes(entries, model, run, ended)
    launch = run.clock.elapsed
    try:
        while run.going() and (racing := [lane for lane in lanes if lane.is_in]):
            exact = any(lane.backend.name in backends.BACKENDS for lane in racing)
            if not exact and run.clock.end == math.inf:  # a local search would go on for ever
                break
            if any(isinstance(lane.error, RefutedError) for lane in lanes):
                break
            racing = [
                lane for lane in racing if run.clock.elapsed - launch < lane.head_start
            ] or racing
            late = [lane for lane in racing if lane.busy and not lane.turn.is_set()]
            slots = run.settings.workers - len(late)  # a long step keeps its worker until it ends
            chosen = _whose_turn([lane for lane in racing if lane not in late], slots)
            for lane in sorted(racing, key=chosen.__contains__):  # pause some, then resume others
                lane.set_running(lane in chosen)
            began = time.monotonic()
            ended.wait(min(TURN, run.clock.left))
            ended.clear()
            _end_hungriest(lanes, memory, run)
            for lane in chosen + late:
                lane.used += (time.monotonic() - began) * lane.width
    finally:
        for lane in lanes:
            lane.stop()
        # One that is in a long step can't stop, and ends by itself.
        wait([lane.thread for lane in lanes if lane.thread], 0.3)
    _report_failures(lanes, run)


def _report_failures(lanes: list[_Lane], run: Run) -> None:
    failures = []
    for lane in lanes:
        if isinstance(lane.error, RefutedError):
            raise lane.error
        if isinstance(lane.error, UnsupportedError):
            run.log.notes.append(f"{lane.backend.name} withdrew: {lane.error}")
        elif lane.error:
            failures.append(
                f"{lane.backend.name} failed: {str(lane.error) or type(lane.error).__name__}"
            )
    for failure in failures:
        run.log.fail(failure)
    exact = [lane for lane in lanes if lane.backend.name in backends.BACKENDS]
    if all(lane.error or lane.starved for lane in exact):
        if failures:
            raise EngineError("; ".join(failures))
        if any(lane.starved for lane in exact) and run.going():
            raise ExhaustedError(run.log.failures[-1])
