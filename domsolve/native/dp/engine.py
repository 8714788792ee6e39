"""Dynamic programming on a tree decomposition.

It eliminates the vertices one at a time. The order is by least degree, breadth first, or from
goatd, whichever gives the cheapest tables.

A cover's states are monotone: whether a column is chosen, and the least that its row gets from the
eliminated columns. An entry is stored in one or two bytes, as its distance above the table's
minimum, where that is exact. A connected cover has hashed tables instead, keyed by the components
of the picks, up to width 16.

A labelling's state is a label and its sums so far, after J. A. Telle and A. Proskurowski,
"Practical algorithms on partial k-trees with an application to domination-like problems" (1993).
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...model.connected.separator import is_connected_cover
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.clock import Clock
from .dense import Tables, entry_type
from .parameters import Tuning

MOST_LEVELS = 32


class DynamicProgram(Backend):
    summary = "native dynamic program on a tree decomposition"
    forms, parameters = (Cover, Labelling), Tuning
    parallel = takes_demands = grows = True
    examples = (
        *(("grid:7,10", {"weight": [w, w + 1] * 35}) for w in (1, 1 << 8, 1 << 16, 1 << 40)),
        ("grid:13,13", {}),
        ("grid:4,4", {"variant": "2-packing"}),
        ("king:11", {"connected": True}),
    )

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

    def forecast(self, model: Cover | Labelling, run: Run, effort: float = 0) -> float | None:
        from .planner import Planner

        return run.shared(Planner).seconds(run, effort)

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        from .planner import check_memory, is_worth_pruning, table_bytes

        schedule = planned(run)
        if isinstance(model, Cover) and is_connected_cover(model):
            from .connected import program

            return program.solve(model, run, schedule)
        if isinstance(model, Cover) and is_worth_pruning(model, schedule, run):
            from ..pruned_dp.covers import solve_cover

            # Dense tables are sure to finish, so if they fit, they get most of their time.
            seconds = schedule.seconds / run.workers
            fits = table_bytes(model, schedule) <= run.memory and seconds < run.clock.left
            solve_cover(model, schedule, replace(run, clock=Clock(seconds / 2)) if fits else run)
            if not run.going():
                return None
        check_memory(model, schedule, run)
        tables = Tables(schedule, entry_type(model, schedule))
        for feasible in tables.fill(run.workers):
            if not feasible:
                run.prove()
            if not run.going():
                return None
        run.offer(schedule.network.assignment(tables.trace()))
        return run.prove()


def planned(run: Run) -> Any:
    """The plan behind the last forecast; or if there was none, one that some effort went into."""
    from .planner import Planner

    planner = run.shared(Planner)
    plan = planner.best or planner.plan(run.clock, run.settings.seed, effort=2)
    run.log.stats["width"] = max(plan.width, run.log.stats.get("width", 0))
    return plan
