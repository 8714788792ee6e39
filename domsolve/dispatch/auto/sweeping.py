"""The sweep, as a trial and as an entry in a race."""

from dataclasses import replace

from ...engine.base import Backend
from ...engine.run import Run
from ...model.cover import Cover
from ...native.sweep.engine import Widening
from ...runtime.clock import Clock
from ..race import Entry


class Sweep(Backend[Cover]):
    """For one cover. It is not offered by name, since it takes only those with some geometry."""

    name = "sweep"
    summary = "a dynamic program along one order of the columns, pruned by prices"
    forms = (Cover,)
    takes_demands = True

    def __init__(self, cover: Cover) -> None:
        self.widening = Widening.of(cover)

    def solve(self, model: Cover, run: Run) -> None:
        if self.widening:
            self.widening.go_on(run)

    def settles_within(self, seconds: float, cover: Cover, run: Run) -> bool:
        """Give it a moment, if it takes the cover. Returns whether the run is then over."""
        self.solve(cover, replace(run, engine=self.name, clock=Clock(min(seconds, run.clock.left))))
        if self.widening and run.incumbent.proven:
            open_bits = self.widening.sweeps.plan.open_bits
            run.log.notes.append(f"sweep for {cover}: its states fit in about {open_bits:.0f} bits")
        return not run.going()

    def entries(self, share: float) -> list[Entry]:
        """Its place in a race, where it goes on from its trial."""
        return [Entry(self, share)] if self.widening else []
