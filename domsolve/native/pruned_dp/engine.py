"""The DP for a model whose decomposition is too wide for dense tables in some places.

Its tables list undominated states, and the cheapest step goes first. Once they grow, prices give a
bound far above the linear relaxation's, since each table stands for a whole region. A dive, which
keeps only the best few states of each table, finds a solution. States that can't beat it are
dropped; and each step raises the bound, and so drops more. Dives are repeated with more states.

A cover with one column to a vertex, and no demands or conflicts, has states of two bit sets. Any
other model goes to `sites`, whose states have a digit for each vertex.
"""

import math
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...errors import UnsupportedError
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.clock import Clock
from ...runtime.limits import show_bytes
from .core import GivenUpError
from .parameters import Tuning

if TYPE_CHECKING:
    from ..dp.decomposition import Schedule


class PrunedProgram(Backend):
    summary = "the dynamic program with tables of undominated states, for wide sparse graphs"
    specialised = True
    forms, parameters = (Cover, Labelling), Tuning
    takes_demands = grows = True
    widest_cost = 31
    examples = (
        ("grid:13,13", {}),
        ("kneser:7,3", {}),  # it has joins
        ("grid:8,12", {"variant": "italian"}),
    )

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        from ..dp.engine import DynamicProgram

        return super().refusal(model, settings) or DynamicProgram().refusal(model, settings)

    def forecast(self, model: Cover | Labelling, run: Run, effort: float = 0) -> float | None:
        """It can only tell that there is no hope."""
        return math.inf if needs_sites(model) and not _has_a_chance(model, run) else None

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        from ..dp.engine import planned
        from ..dp.planner import can_prune

        if needs_sites(model):
            try:
                return _solve_by_sites(run)
            except UnsupportedError:
                if not can_prune(model):
                    raise
        from .covers import solve_cover

        assert isinstance(model, Cover)
        solve_cover(model, _narrow(planned(run)), run)
        return _check_finished(run)


def needs_sites(model: Cover | Labelling) -> bool:
    """A column with one row does not count: it is a penalty, which the bit sets take."""
    if isinstance(model, Labelling) or model.has_demands or model.has_conflicts:
        return True
    sites = model.column_site[(model.columns.lengths > 1) & (model.column_site >= 0)]
    return len(sites) > Tuning.layers * len(np.unique(sites))


def _has_a_chance(model: Cover | Labelling, run: Run) -> bool:
    """Whether the sites have few edges for the time left, and are narrow in a quick order."""
    if model.entries > Tuning.site_entries * min(run.clock.left, 100):
        return False
    from ..dp.planner import can_prune
    from .sites.plan import SitePlanner

    planner = run.shared(SitePlanner)
    graph = planner.sites.graph
    if len(graph.items) > Tuning.site_degree * len(graph):
        return False
    with suppress(UnsupportedError, TimeoutError):
        schedule = planner.plan(Clock(run.clock.left / 2), run.settings.seed, 0)
        if schedule.width <= Tuning.widest_sites:
            return can_prune(model) or bool(
                planner.sites.statement
            )  # which may have too many states
    return False


def _solve_by_sites(run: Run) -> None:
    from .sites.plan import SitePlanner
    from .sites.program import SiteCore

    planner = run.shared(SitePlanner)
    statement = planner.sites.statement
    schedule = _narrow(planner.plan(Clock(run.clock.left / 2), run.settings.seed, Tuning.planning))
    run.log.stats["width"] = max(schedule.width, run.log.stats.get("width", 0))
    with suppress(GivenUpError):
        SiteCore(planner.sites.graph, statement, schedule.order, run).finish()
    _check_finished(run)


def _narrow(schedule: "Schedule") -> "Schedule":
    if schedule.width > 60 or schedule.seconds == math.inf:
        raise UnsupportedError(f"the tree decomposition has {schedule.describe()}, too wide")
    return schedule


def _check_finished(run: Run) -> None:
    if run.going():
        raise UnsupportedError(f"its tables outgrow the limit of {show_bytes(run.memory)}")
