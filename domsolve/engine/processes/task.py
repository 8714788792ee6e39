"""A task in a process of its own, which is paused and ended by signal.

The process stays in our process group, so that Ctrl-Z stops it with us.
"""

import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...errors import EngineError
from ...runtime.cache.background import python_environment
from ..run import Run
from ..task import Task

HEADROOM = 0.04  # seconds: it ends early enough for its last report to arrive


class ProcessTask(Task):
    """The task's thread only relays what the process reports."""

    is_late = False

    def __init__(self, backend: object, model: Any, run: Run) -> None:
        super().__init__(self.relay, model, run)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.launch", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=python_environment(),
        )
        assert self.process.stdin and self.process.stdout
        self.orders, self.reports = self.process.stdin, self.process.stdout
        self.reports.read(1)  # from now on it dies with us, even while it is paused
        self.backend, self.pid = backend, self.process.pid
        self.told: float | None = None  # the cost that it knows, once it has its model

    def advance(self, workers: int) -> None:
        if sys.platform != "win32" and not self.running.is_set():
            self.process.send_signal(signal.SIGCONT)
        if self.told is not None and (cost := self.run.cost) < self.told:
            self.told = cost
            with suppress(OSError):
                os.write(self.orders.fileno(), pickle.dumps(cost))
        super().advance(workers)

    def pause(self) -> None:
        """A race sends this again and again, since a shell's `fg` resumes the whole group."""
        if sys.platform != "win32":
            self.process.send_signal(signal.SIGSTOP)
        super().pause()

    def relay(self, model: Any, run: Run) -> None:
        """Hand over the model, and pass each report on to the run."""
        cost, end = run.cost, run.clock.end - HEADROOM
        settings = replace(run.settings, workers=run.workers)
        job = self.backend, model, settings, run.incumbent.best, cost, end
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            self.orders.write(pickle.dumps(job))
            self.orders.flush()
            if sys.platform != "win32":
                os.set_blocking(self.orders.fileno(), False)
            self.told = cost
            while True:
                match pickle.load(self.reports):
                    case "offer", assignment:
                        run.offer(assignment)
                    case "prove", bound:
                        run.prove(bound)
                    case "done", nodes:
                        return run.log.count("nodes", nodes)
                    case "error", message:
                        raise EngineError(message)
                if run.incumbent.proven:
                    self.changed.set()
        self.process.kill()
        raise EngineError(f"its process died with status {self.process.wait()}")

    def stop(self) -> None:
        super().stop()
        self.process.kill()
        self.process.wait()
        if self.thread and not wait([self.thread], 0.3).done:
            return  # the pipes are closed when they are collected
        for pipe in (self.orders, self.reports):
            with suppress(OSError):
                pipe.close()
