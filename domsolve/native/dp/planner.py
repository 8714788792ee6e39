"""What the dynamic program would cost on a model, known before it runs."""

import math
from typing import Any

import numpy as np

from ...engine.run import Run
from ...errors import UnsupportedError
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.clock import Clock
from ...runtime.limits import show_bytes
from .decomposition import Schedule, best_schedule, improve
from .dense import entry_type
from .parameters import Tuning

PLANNABLE = 100_000  # columns of a connected cover: more are not worth a share of a time limit


class Planner:
    """The best plan so far, which `auto` and the engines share."""

    def __init__(self, model: Cover | Labelling) -> None:
        self.model, self.is_improved = model, False
        self.is_connected = isinstance(model, Cover) and is_connected_cover(model)
        self.best: Any = None  # a Schedule, or the Plan of a connected cover

    def plan(self, clock: Clock, seed: int, effort: float) -> Any:
        """It makes an effort only once. May raise TimeoutError or UnsupportedError."""
        first: Any = best_schedule
        better: Any = improve
        if self.is_connected:
            from .connected.plan import best_plan as first
            from .connected.plan import improved as better
        if self.best is None:
            self.best = first(self.model, clock, seed, effort)
        elif effort and not self.is_improved and self.model.order is None:
            self.best = better(self.best, clock, seed, effort)
        self.is_improved |= effort > 0
        return self.best

    def seconds(self, run: Run, effort: float) -> float | None:
        """None where only pruned tables may do, whose time is not known."""
        try:
            if self.best is None and self.is_hopeless(run):
                return math.inf
            plan = self.plan(Clock(run.clock.left / 2), run.settings.seed, effort)
            if self.is_connected:
                return plan.seconds if plan.steps else math.inf
            if is_worth_pruning(self.model, plan, run):
                if plan.seconds < 1e7 and len(self.model) >= 15 * plan.width:  # small separators
                    return None
            check_memory(self.model, plan, run)
        except (UnsupportedError, TimeoutError):
            return math.inf
        return float(plan.seconds)

    def is_hopeless(self, run: Run) -> bool:
        """Whether a large model is seen to be so without planning it whole."""
        if not isinstance(self.model, Cover) or run.clock.end == math.inf:
            return False
        if self.is_connected or len(self.model) <= 10 * Tuning.region:
            return self.is_connected and len(self.model) > PLANNABLE
        from ...model.locality.renumber import leading_part

        # The whole is at least as wide as a part.
        seconds = Planner(leading_part(self.model, Tuning.region)).seconds(run, 0)
        return seconds is None or seconds > 3 * run.clock.left


def can_prune(model: Cover | Labelling) -> bool:
    if not isinstance(model, Cover) or model.has_demands or model.has_conflicts or model.separator:
        return False
    return not model.has_size_limits and model.weight.sum() < 1 << 31


def is_worth_pruning(model: Any, schedule: Schedule, run: Run) -> bool:
    """Whether to try tables of undominated states. They gain little where weights differ much."""
    if not Tuning.dense_seconds * run.settings.workers < schedule.seconds < math.inf:
        return False
    is_even = can_prune(model) and model.weight.max() <= 2 * model.weight.min()
    return is_even and schedule.width <= 60


def table_bytes(model: Cover | Labelling, schedule: Schedule) -> float:
    return float(schedule.plan.size.sum()) * np.dtype(entry_type(model, schedule)).itemsize


def check_memory(model: Cover | Labelling, schedule: Schedule, run: Run) -> None:
    if np.isinf(schedule.seconds):
        raise UnsupportedError(f"the tree decomposition has {schedule.describe()}, far too wide")
    needed = table_bytes(model, schedule)
    if (needed > 1 << 24 or run.settings.memory_limit) and needed > run.memory:
        raise UnsupportedError(
            f"the tree decomposition has {schedule.describe()}, and its tables need"
            f" {show_bytes(needed)}; the memory limit is {show_bytes(run.memory)}"
        )
