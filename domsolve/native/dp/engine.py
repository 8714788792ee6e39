"""Dynamic programming on a tree decomposition."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...errors import UnsupportedError
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.clock import Clock
from ...runtime.limits import free_memory, show_bytes
from .dense import Tables, entry_type

if TYPE_CHECKING:
    from .decomposition import Schedule

MEMORY_SHARE = 0.75
MOST_LEVELS = 32
DENSE_SECONDS = 2  # fitted: dense tables that take no longer are not worth pruning


class DynamicProgram(Backend):
    summary = "native dynamic program on a tree decomposition"
    forms = (Cover, Labelling)
    parallel = takes_demands = True

    def __init__(self, schedule: "Schedule | None" = None) -> None:
        self.name, self.schedule = "dp", schedule

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        if model.has_size_limits:
            return "it takes no size limits"
        if isinstance(model, Cover) and is_connected_cover(model):
            if model.has_demands:
                return "it takes no demands for a connected set"
            model = replace(model, separator=None)
        if isinstance(model, Labelling) and (model.connected is not None or model.choices):
            return "it takes only conditions on neighbour counts"
        if isinstance(model, Cover) and model.has_demands and model.demands.max() >= MOST_LEVELS:
            slack = model.supply(np.ones(len(model), np.bool_)) - model.demands
            if max(np.minimum(slack, model.demands).max(), model.coefficients.max()) >= MOST_LEVELS:
                return f"it takes no demand that can be met in over {MOST_LEVELS} stages"
        return super().refusal(model, settings)

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        from .decomposition import best_schedule

        if isinstance(model, Cover) and is_connected_cover(model):
            from .connected import program as connected_dp

            return connected_dp.solve(model, run, memory_limit(run.settings))
        schedule = self.schedule or best_schedule(model, run.clock, run.settings.seed, effort=2)
        run.log.stats["width"] = max(schedule.width, run.log.stats.get("width", 0))
        if isinstance(model, Cover) and is_worth_pruning(model, schedule, run.settings):
            from ..pruned_dp import engine as wide_dp

            # Dense tables are sure to finish, so if they fit, they get most of their time.
            fits = _bytes(model, schedule) <= memory_limit(run.settings)
            seconds = schedule.seconds / run.settings.workers if fits else math.inf
            clock = Clock(
                min(run.clock.left, seconds / 2 if seconds < run.clock.left else math.inf)
            )
            wide_dp.solve(model, schedule, replace(run, clock=clock), memory_limit(run.settings))
            if not run.going():
                return
        check_memory(model, schedule, run.settings)
        tables = Tables(schedule, entry_type(model, schedule))
        for feasible in tables.fill(run.settings.workers):
            if not feasible:
                run.prove()
            if not run.going():
                return
        run.offer(schedule.network.assignment(tables.trace()))
        run.prove()


def is_worth_pruning(model: Cover | Labelling, schedule: "Schedule", settings: Settings) -> bool:
    """Whether to try tables of undominated states. They gain little where weights differ much."""
    if not isinstance(model, Cover) or model.has_demands or model.has_conflicts or model.separator:
        return False
    if not DENSE_SECONDS * settings.workers < schedule.seconds < math.inf or schedule.width > 60:
        return False
    return bool(model.weight.sum() < 1 << 31 and model.weight.max() <= 2 * model.weight.min())


def _bytes(model: Cover | Labelling, schedule: "Schedule") -> float:
    return float(schedule.plan.size.sum()) * np.dtype(entry_type(model, schedule)).itemsize


def memory_limit(settings: Settings) -> float:
    return MEMORY_SHARE * free_memory() if settings.memory_limit is None else settings.memory_limit


def check_memory(model: Cover | Labelling, schedule: "Schedule", settings: Settings) -> None:
    if np.isinf(schedule.seconds):
        raise UnsupportedError(f"the tree decomposition has {schedule.describe()}, far too wide")
    needed = _bytes(model, schedule)
    if (needed > 1 << 24 or settings.memory_limit is not None) and needed > memory_limit(settings):
        raise UnsupportedError(
            f"the tree decomposition has {schedule.describe()}, and its tables need"
            f" {show_bytes(needed)}; the memory limit is {show_bytes(memory_limit(settings))}"
        )
