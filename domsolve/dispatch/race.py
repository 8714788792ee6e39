"""Run engines on one model, side by side or in turns, sharing the best solution and the bound."""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from .. import backends
from ..engine.base import Backend
from ..engine.run import Run
from ..engine.task import Task
from ..errors import EngineError, ExhaustedError, RefutedError, UnsupportedError
from ..native.greedy.engine import follow_hint
from ..runtime.clock import Clock
from ..runtime.threads import watched
from .auto.parameters import Tuning
from .memory import MemoryGuard

TURN = 0.04  # seconds


class Member(NamedTuple):
    backend: Backend[Any]
    share: float = 1.0  # of the processor time, against the other members
    copy: int = 0  # copies of one engine have different seeds
    wide: bool = False  # it takes every worker during its turns

    @property
    def key(self) -> tuple[str, int]:
        return self.backend.name, self.copy


class Race:
    """Each `play` resumes the engines that an earlier one began. Use it in a `with` statement.

    If it is `picky`, an engine withdraws when its forecast is far beyond the time left.
    """

    def __init__(self, model: Any, run: Run, picky: bool = False) -> None:
        self.model, self.run, self.picky = model, run, picky
        self.tasks: dict[tuple[str, int], Task] = {}
        self.changed, self.memory = threading.Event(), MemoryGuard(run.settings.memory_limit)
        self.over: set[tuple[str, int]] = set()  # those that ran without a task
        self.errors: dict[str, BaseException] = {}
        follow_hint(model, run)

    def __enter__(self) -> "Race":
        return self

    def __exit__(self, ending: object, *_: object) -> None:
        """Raises if every exact engine has failed."""
        for task in self.tasks.values():
            task.stop()
        # One that is in a long step can't stop, and ends by itself.
        wait([task.thread for task in self.tasks.values() if task.thread], 0.3)
        self.note_errors()
        exact = {name for name, _ in [*self.tasks, *self.over] if backends.get(name).exact}
        if ending or self.run.incumbent.proven or not exact <= set(self.errors):
            return
        errors = [self.errors[name] for name in sorted(exact or self.errors)]
        if not all(isinstance(error, UnsupportedError | MemoryError) for error in errors):
            raise EngineError("; ".join(self.run.log.failures))
        if errors and self.run.is_wanted():
            raise errors[0]

    def is_in(self, member: Member) -> bool:
        if member.key in self.tasks:
            return self.tasks[member.key].is_alive
        return member.key not in self.over

    def finish(self, member: Member) -> None:
        """Let one engine run to its end. Most solves end here, with no thread started."""
        backend, run = member.backend, self.run
        if member.key in self.tasks or (backend.exact and run.settings.memory_limit):
            return self.play([member])
        self.over.add(member.key)
        try:
            return backend.solve(self.model, replace(run, engine=backend.name))
        except UnsupportedError as error:
            return run.log.notes.append(f"{backend.name} withdrew: {error}")

    def play(self, members: Sequence[Member], seconds: float = math.inf, lead: float = 0) -> None:
        """Each member gets a step at least. The first, as many as fill the workers, `lead` for so
        many seconds before any other is launched.
        """
        run, slots, final = self.run, self.run.workers, seconds == math.inf
        widths, used = _widths(members, slots), dict.fromkeys(members, 0.0)
        leaders = _fitting(members, widths, slots) if lead else []
        # A leader stays in a thread, even if it can't be paused there: a process is slow to start.
        kept = list(members) if final and len(members) == 1 else []
        kept += [m for m in leaders if m.backend.interruptible] if final else []
        kept += [m for m in members if m.backend.pausable and not final]
        clock = Clock(seconds)
        while run.going() and (racing := list(filter(self.is_in, members))):
            if not clock.left:
                racing = [member for member in racing if not used[member]]
            elif clock.elapsed < lead:
                racing = [member for member in racing if member in leaders] or racing
            elif final and run.clock.end == math.inf and not any(m.backend.exact for m in racing):
                break  # a local search would go on for ever
            if not racing:
                break
            if lead and clock.elapsed >= lead:
                lead, kept = 0, []
                self.unseat(members, slots)
            late = [m for m in members if m.key in self.tasks and self.tasks[m.key].is_late]
            racing.sort(key=lambda member: (used[member] + TURN) / member.share)
            free = slots - sum(widths[member] for member in late)  # a long step keeps its workers
            chosen = _fitting([member for member in racing if member not in late], widths, free)
            self.pause([member for member in members if member not in chosen])
            gains, turn = run.incumbent.gains.copy(), Clock()
            for member in chosen:
                self.task(member, member not in kept).advance(widths[member])
            if not clock.left:
                self.pause(chosen)
            self.watch(min(TURN, clock.left or TURN))
            for member in chosen + late:  # an engine that narrows the gap is charged less
                gained = run.incumbent.gains[member.backend.name] > gains[member.backend.name]
                rate = 1 - Tuning.reward * (gained and member.backend.exact)
                used[member] += turn.elapsed * widths[member] * rate + 1e-9
        self.pause(members)
        while not final and run.going() and any(task.is_late for task in self.tasks.values()):
            self.watch(TURN)

    def unseat(self, members: Sequence[Member], slots: int) -> None:
        """After the head start, a solver that can't pause goes on in a process if it is in the way.

        It starts again there, from the best solution.
        """
        stuck = [
            member
            for member in members
            if member.backend.interruptible and not member.backend.pausable
            if member.key in self.tasks and self.is_in(member) and not self.tasks[member.key].pid
        ]
        if any(m.wide for m in members) or sum(self.tasks[m.key].workers for m in stuck) >= slots:
            for member in stuck:
                self.tasks.pop(member.key).stop()

    def task(self, member: Member, paused: bool) -> Task:
        if member.key not in self.tasks:
            backend, run = member.backend, self.run
            settings = replace(run.settings, seed=run.settings.seed + member.copy)
            own = replace(run, settings=settings, engine=backend.name, copy=member.copy)
            self.tasks[member.key] = task = backend.start(run.incumbent.tightest, own, paused)
            task.changed = self.changed
            if self.picky:
                task.solve = partial(_if_in_time, backend, task.solve)
        return self.tasks[member.key]

    def pause(self, members: Sequence[Member]) -> None:
        for member in members:
            if member.key in self.tasks and self.is_in(member):
                self.tasks[member.key].pause()

    def watch(self, seconds: float) -> None:
        """Wait for so long, or until a task ends or comes to rest."""
        self.changed.wait(min(seconds, self.run.clock.left))
        self.changed.clear()
        if task := self.memory.hungriest(self.tasks):
            task.stop()
            message = f"{task.run.engine} was ended for want of memory"
            self.errors[task.run.engine] = ExhaustedError(message)
            self.run.log.fail(message)
        self.note_errors()

    def note_errors(self) -> None:
        for (name, _), task in self.tasks.items():
            if isinstance(task.error, RefutedError):
                raise task.error
            if task.error and name not in self.errors:
                self.errors[name] = error = task.error
                if isinstance(error, UnsupportedError):
                    self.run.log.notes.append(f"{name} withdrew: {error}")
                else:
                    self.run.log.fail(f"{name} failed: {str(error) or type(error).__name__}")


def _if_in_time(backend: Backend[Any], solve: Any, model: Any, run: Run) -> None:
    seconds = backend.forecast(model, run, effort=2) or 0
    if seconds == math.inf or seconds > 3 * run.clock.left * run.settings.workers:
        raise UnsupportedError("it would take too long")
    solve(model, run)


def _widths(members: Sequence[Member], slots: int) -> dict[Member, int]:
    """Spare workers go to the member with the largest share that can use them."""
    widths = {member: slots if member.wide else 1 for member in members}
    if able := [member for member in members if member.backend.parallel]:
        first = max(able, key=lambda member: member.share)
        widths[first] = max(widths[first], 1 + slots - len(members))
    return widths


def _fitting(members: Sequence[Member], widths: dict[Member, int], slots: int) -> list[Member]:
    chosen = []
    for member in members:
        if widths[member] <= slots:
            chosen.append(member)
            slots -= widths[member]
    return chosen


def takers(names: Sequence[str], model: Any, run: Run) -> list[Backend[Any]]:
    named = (backend for backend in map(backends.get, names) if isinstance(model, backend.forms))
    return [backend for backend in named if not backend.refusal(model, run.settings)]


def race_of(names: Sequence[str], model: Any, run: Run) -> None:
    """All of these that accept the model, in equal shares."""
    members = list(map(Member, takers(names, model, run)))
    run.log.notes.append(f"race of {', '.join(m.backend.name for m in members)} for {model}")
    with Race(model, run, picky=len(members) > 2) as race:  # of two, both might withdraw
        race.play(members)


def run_alone(backend: Backend[Any], model: Any, run: Run) -> None:
    """With no time limit, an engine that is not exact goes on only while it gains."""
    if not backend.exact and run.clock.end == math.inf:
        with Race(model, run) as race:
            seconds, gains = Tuning.patience, -1
            while gains < (gains := run.incumbent.gains.total()):
                race.play([Member(backend)], seconds)
                seconds *= 2
    elif run.settings.memory_limit or backend.needs_a_process(model, run):
        with Race(model, run) as race:
            race.play([Member(backend)])
    else:
        follow_hint(model, run)
        solve = partial(backend.solve, model, replace(run, engine=backend.name))
        if backend.isolated and threading.current_thread() is threading.main_thread():
            watched(solve, run.clock)  # on the main thread, PySAT takes Ctrl-C over for good
        else:
            solve()


def estimate(model: Any, run: Run) -> None:
    """One step of the local search and of the relaxation, even if the time is up."""
    for backend in takers(["local search", "relaxation"], model, run):
        with suppress(UnsupportedError):
            backend.solve(model, replace(run, engine=backend.name, poll=lambda: False))
