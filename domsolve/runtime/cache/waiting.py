"""Who is waiting for a kernel, and for how long they can."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

SWITCH = "DOMSOLVE_BACKGROUND_COMPILE"
PATIENT = 60.0  # with this many seconds left, a run outlasts any kernel's compiling
ON_COMPILING: list[Callable[[], object]] = []  # each is called when a kernel is found missing


def compiles_aside() -> bool:
    """If not, a run compiles its kernels itself, however short its time limit."""
    return os.environ.get(SWITCH) != "0"


def compile_here() -> None:
    """From now on, in this process and those that it starts."""
    os.environ[SWITCH] = "0"


@dataclass(eq=False)
class Waiter:
    """A run, and the runs that it is a part of."""

    own_time: Callable[[], float]  # the seconds that it has left; negative once it is late
    outer: "Waiter | None"
    stand_in: Callable[[], object] | None = None  # called again and again while a kernel is missing
    missing: list[str] = field(default_factory=list)  # the kernels that it is waiting for now

    def lineage(self) -> list["Waiter"]:
        return [self, *(self.outer.lineage() if self.outer else ())]

    @property
    def left(self) -> float:
        return min(waiter.own_time() for waiter in self.lineage())

    @property
    def is_hurried(self) -> bool:
        """Whether its kernels are to be compiled by another process, which may outlive it."""
        may_leave = self.left < PATIENT or any(waiter.stand_in for waiter in self.lineage())
        return may_leave and compiles_aside()

    def call_stand_ins(self) -> None:
        for waiter in self.lineage():
            if waiter.stand_in:
                waiter.stand_in()


WAITER: ContextVar[Waiter | None] = ContextVar("waiter", default=None)


@contextmanager
def acting_for(waiter: Waiter) -> Iterator[None]:
    token = WAITER.set(waiter)
    try:
        yield
    finally:
        WAITER.reset(token)


@contextmanager
def waiting_for(kernel: str) -> Iterator[None]:
    for tell in ON_COMPILING:
        tell()
    waiters = waiter.lineage() if (waiter := WAITER.get()) else []
    for waiter in waiters:
        waiter.missing.append(kernel)
    try:
        yield
    finally:
        for waiter in waiters:
            waiter.missing.remove(kernel)
