"""What the dynamic program would cost on a model, known before it runs."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING

from ...engine.run import Run
from ...errors import UnsupportedError
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...native.dp.engine import DynamicProgram, check_memory, is_worth_pruning
from ...runtime.clock import Clock
from ..race import Entry, run_alone

if TYPE_CHECKING:
    from ...native.dp.decomposition import Schedule


class DpForecast:
    def __init__(self, model: Cover | Labelling, run: Run) -> None:
        self.model, self.run = model, run
        self.schedule: Schedule | None = None

    def __str__(self) -> str:
        return f", {self.schedule.describe()}" if self.schedule else ""

    def plan(self, effort: float) -> None:
        from ...native.dp.decomposition import best_schedule

        clock, settings = Clock(self.run.clock.left / 2), self.run.settings
        if not DynamicProgram().refusal(self.model, settings):
            with suppress(UnsupportedError, TimeoutError):
                self.schedule = best_schedule(self.model, clock, settings.seed, effort)

    def improve(self, effort: float) -> None:
        from ...native.dp.decomposition import improve

        if self.schedule and self.model.order is None:
            self.schedule = improve(self.schedule, self.run.clock, self.run.settings.seed, effort)

    @property
    def fastest(self) -> float:
        """Its seconds if the tables fit, which takes a look at the machine to tell."""
        return self.schedule.seconds if self.schedule else math.inf

    @property
    def seconds(self) -> float:
        """On one worker. Infinite if the tables won't fit, or the time surely won't do."""
        clock, settings = self.run.clock, self.run.settings
        if self.schedule and self.schedule.seconds <= 3 * clock.left * settings.workers:
            with suppress(UnsupportedError):
                check_memory(self.model, self.schedule, settings)
                return self.schedule.seconds
        return math.inf

    @property
    def can_prune(self) -> bool:
        """Whether the separators are so small, for the model's size, that pruned tables may do."""
        schedule = self.schedule
        if not (schedule and is_worth_pruning(self.model, schedule, self.run.settings)):
            return False
        return schedule.seconds < 1e7 and len(self.model) >= 15 * schedule.width

    def run_within(self, seconds: float) -> bool:
        """Run it if it takes no longer than that, beyond linear time. Returns whether it ran."""
        most = min(seconds + 3e-6 * len(self.model), self.run.clock.left / 2)
        if self.fastest > most or self.seconds > most:
            return False
        self.run.log.notes.append(f"dp for {self.model}{self}")
        run_alone(DynamicProgram(self.schedule), self.model, self.run)
        return True

    def entries(self, share: float) -> list[Entry]:
        """Its place in a race, if it has a chance."""
        if self.can_prune:  # on one worker, which it has to itself
            return [Entry(DynamicProgram(self.schedule), 2 * share)]
        entry = Entry(DynamicProgram(self.schedule), share, wide=share > 1)
        return [entry] if self.seconds < math.inf else []
