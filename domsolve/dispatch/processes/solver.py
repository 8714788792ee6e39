"""Start, pause, resume and end the process of an outside solver.

The process stays in our process group, so that Ctrl-Z stops it with us.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import suppress

from ... import backends
from ...engine.run import Run
from ...errors import EngineError
from ...model.form import Model
from ...runtime.cache.background import python_environment

HEADROOM = 0.04  # seconds: it ends early enough for its last report to arrive


class SolverProcess:
    def __init__(self) -> None:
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
        self.paused = False
        self.told: float | None = None  # the cost that it knows, once it has its model

    def set_running(self, running: bool, cost: float) -> None:
        """A pause is sent again and again, since a shell's `fg` resumes the whole group."""
        if sys.platform != "win32" and (self.paused or not running):
            self.process.send_signal(signal.SIGCONT if running else signal.SIGSTOP)
        self.paused = not running
        if running and self.told is not None and cost < self.told:
            self.told = cost
            with suppress(OSError):
                os.write(self.orders.fileno(), pickle.dumps(cost))

    def solve(self, name: str, model: Model, run: Run) -> Iterator[None]:
        """Hand over the model, and pass each report on to the run. Yields after each."""
        cost, end = run.cost, run.clock.end - HEADROOM
        job = name, backends.BACKENDS[name], model, run.settings, run.incumbent.best, cost, end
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
                yield
        self.process.kill()
        raise EngineError(f"its process died with status {self.process.wait()}")

    def end(self, relay: Future[None] | None) -> None:
        self.process.kill()
        self.process.wait()
        if relay and not wait([relay], 0.3).done:  # it closes the pipes when it is collected
            return
        for pipe in (self.orders, self.reports):
            with suppress(OSError):
                pipe.close()
