"""Calls that run in a thread, so that the caller stays free to notice Ctrl-C and the time."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, suppress
from contextvars import copy_context
from functools import partial
from typing import Any, TypeVar

from .cache.waiting import WAITER, Waiter, acting_for, compiles_aside
from .clock import GRACE, Clock

T = TypeVar("T")
GLANCE = 0.02  # seconds between two looks at such a call
PATIENCE = 15  # glances for which a solver that was told to stop is waited for
TIDYING = 3.0  # seconds for which interrupted work is waited for: it may have a checkpoint to save


class Pool(ThreadPoolExecutor):
    """Its tasks wait for kernels only as long as the run that submits them can."""

    def submit(self, task: Callable[..., T], /, *args: Any, **named: Any) -> Future[T]:
        return super().submit(copy_context().run, partial(task, *args, **named))


def start(call: Callable[[], T]) -> Future[T]:
    """The thread does not keep the program alive."""
    outcome: Future[T] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=copy_context().run, args=(attempt,), daemon=True).start()
    except RuntimeError as error:  # there is no room for its stack
        raise MemoryError from error
    return outcome


def supervise(call: Callable[[], T], stop: Callable[[], object], going: Callable[[], bool]) -> T:
    """The result of `call`, which is stopped once `going` is false or raises.

    Raises TimeoutError if it doesn't stop, and leaves it to end by itself.
    """
    outcome = start(call)
    try:
        while not wait([outcome], GLANCE).done and going():
            pass
    finally:
        for _ in range(PATIENCE):
            if not outcome.done():
                stop()  # again and again, since a solver forgets it if it has not yet begun
                wait([outcome], GLANCE)
    return outcome.result(0)


def waiter_for(clock: Clock, stand_in: Callable[[], object] | None = None) -> Waiter:
    return Waiter(lambda: clock.margin, WAITER.get(), stand_in)


def held_to(
    clock: Clock, stand_in: Callable[[], object] | None = None
) -> AbstractContextManager[None]:
    """Within it, no kernel is waited for and no watched work is given time beyond this clock."""
    return acting_for(waiter_for(clock, stand_in))


def watched(work: Callable[[], T], clock: Clock, glance: Callable[[], object] = lambda: None) -> T:
    """The result of work that should end when the clock does, or TimeoutError if it is well late.

    Late work is left to end by itself. Ctrl-C, or an exception from `glance`, stops the clock and
    is then raised here, so the work is never cut off halfway through a step.
    """
    waiter, excused = waiter_for(clock), False
    with acting_for(waiter):
        outcome = start(work)
        try:
            while not wait([outcome], GLANCE).done:
                excused = excused or bool(waiter.missing and not compiles_aside())
                if waiter.left <= 0:
                    clock.stop()
                if waiter.left < -clock.grace and not excused:
                    break
                glance()
        except BaseException:
            clock.stop()
            wait([outcome], GRACE if waiter.missing else TIDYING)
            raise
    return outcome.result(0)


def relayed(items: Iterator[T], clock: Clock) -> Iterator[T]:
    """The same items, each found by watched work. It looks ahead a little more each time."""
    ready: list[T] = []

    def fetch(count: int) -> bool:
        moment = Clock(GLANCE)
        with suppress(StopIteration):
            while len(ready) < count and moment.left:
                ready.append(next(items))
            return True
        return False

    count, more = 1, True
    while more:
        try:
            more = watched(partial(fetch, count), clock)
        except Exception:
            yield from list(ready)
            raise
        yield from ready
        count = 2 * len(ready) + 1
        ready.clear()
