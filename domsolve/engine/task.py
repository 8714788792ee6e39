"""An engine at work on one model. It can be paused, and resumes where it stopped.

An engine only calls `run.going()` between slices of work. Its task runs it in a thread, which
sleeps in that call while others have their turn.
"""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from ..errors import RefutedError
from ..runtime.threads import start
from .run import Run, Turn

LONG_STEP = 0.3  # seconds


class Task(Turn):
    pid: int | None = None  # of its process, if it has one of its own

    def __init__(self, solve: Callable[[Any, Run], object], model: Any, run: Run) -> None:
        self.solve, self.model = solve, model
        self.run = replace(run, poll=lambda: not self.stopped, turn=self)
        self.running, self.changed = threading.Event(), threading.Event()
        self.waking = threading.Condition()  # a turn may be over before the thread is awake
        self.busy = self.stopped = self.finished = False
        self.thread: Future[None] | None = None
        self.error: Exception | None = None

    @property
    def is_alive(self) -> bool:
        return not (self.finished or self.stopped)

    @property
    def is_late(self) -> bool:
        """Whether it has been paused, but is still in a long step."""
        return self.busy and self.is_alive and not self.running.is_set()

    def advance(self, workers: int) -> None:
        """Go on in the background, for one step at least, until it is paused."""
        with self.waking:
            self.workers, self.busy, self.due = workers, True, math.inf
            self.running.set()
            self.waking.notify_all()
        self.thread = self.thread or start(self.main)

    def pause(self) -> None:
        if self.running.is_set():
            self.due = time.monotonic() + LONG_STEP
        self.running.clear()

    def stop(self) -> None:
        with self.waking:
            self.stopped = True
            self.running.set()
            self.waking.notify_all()

    def wait(self) -> None:
        with self.waking:
            if not self.running.is_set():
                self.busy, self.due = False, math.inf
                self.changed.set()
                began = time.monotonic()
                self.waking.wait_for(lambda: self.busy or self.stopped)
                self.slept += time.monotonic() - began

    def main(self) -> None:
        try:
            self.solve(self.model, self.run)
        except Exception as error:
            unheard = self.stopped and not isinstance(error, RefutedError)
            self.error = None if unheard or isinstance(error, TimeoutError) else error
        self.finished = True
        self.changed.set()
