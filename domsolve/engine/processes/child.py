"""Run an isolated backend in this process, for the parent at the other end of the pipes."""

import contextlib
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

from ...model.form import Model
from ...runtime.clock import Clock
from ...runtime.threads import held_to, start
from ...support.sparse import Array
from ..run import Incumbent, Run


class _Forwarding(Incumbent[Model]):
    """Passes each improvement up to the parent."""

    def __init__(self, model: Model, cutoff: float, send: Callable[..., None]) -> None:
        super().__init__(model, cutoff)
        self.send = send

    def offer(self, assignment: Array, engine: str) -> None:
        if (cost := self.model.cost(assignment)) < self.cost:
            self.send("offer", assignment)
            self.cost = min(self.cost, cost)

    def prove(self, bound: float | None, engine: str) -> None:
        bound = self.cost if bound is None else bound
        if bound > self.bound and not self.proven:
            self.send("prove", bound)
            self.bound = min(bound, self.cost)


def main() -> None:
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # what a solver prints must not get into the channel

    def send(*message: Any) -> None:
        with lock:
            channel.write(pickle.dumps(message))
            channel.flush()

    def listen() -> None:
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                cost = pickle.load(sys.stdin.buffer)
                incumbent.cost = min(incumbent.cost, cost)
        os._exit(0)

    try:
        backend, model, settings, best, cutoff, end = pickle.load(sys.stdin.buffer)
        incumbent, clock = _Forwarding(model, cutoff, send), Clock()
        incumbent.best, clock.end = best, end
        threading.Thread(target=listen, daemon=True).start()
        run = Run(incumbent, clock, settings, backend.name)
        # PySAT would take Ctrl-C over on the main thread, and that is the parent's to handle.
        with held_to(clock):
            start(lambda: backend.solve(model, run)).result()
        send("done", run.log.nodes)
    except TimeoutError:
        send("done", 0)
    except Exception as error:
        send("error", f"{type(error).__name__}: {error}")
    os._exit(0)
