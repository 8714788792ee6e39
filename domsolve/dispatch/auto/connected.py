"""`auto` for a connected cover: reduce it, then choose among the search, the DP and lazy cuts.

The search leads where the connected optimum is close to that of the known rows, as on dense and
random graphs. On sparse and planar ones it lies far above, and the DP or cuts must close the gap.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run
from ...errors import UnsupportedError
from ...model.cover import Cover
from ...native.dp.connected import program as connected_dp
from ...native.dp.connected.plan import Plan, best_plan, improved, quick_plan
from ...native.dp.engine import DynamicProgram, memory_limit
from ..by_components import PartSolvers, estimate, kernel_of, solve_kernel
from ..race import Entry, run_alone
from . import tuning
from .heuristic import Heuristic
from .line_up import entries_of, race_all, settled_by_trial, start_race, use

# Fitted with benchmarks/connected.py. The times of the DP and of a trial are those of `tuning`.
SMALL = 16  # columns: any search is through with them at once
FEW_PICKS = 12  # so shallow a tree ends before anything else is under way
SEARCHABLE_PICKS = 45  # up to here the search is the likeliest winner, unless the graph is narrow
LARGE = 3000  # columns: beyond this only the DP may prove anything, so a good set comes first
PLANNABLE = 100_000  # columns: beyond this, planning the DP is not worth a share of a time limit
SPARSE = 5  # entries to a column: below this, reductions remove much of a graph
PLANNING_SECONDS = 2
FIELDS = {
    "shallow": tuning.Field("few enough columns do", {"backtrack": 10, "scip": 0.4}),
    "deep": tuning.Field(
        "it takes many cuts to join", {"maxsat": 1, "scip": 1, "cpsat": 0.3, "backtrack": 0.3}
    ),
    "large": tuning.Field("it is too large for most engines", {"scip": 1, "maxsat": 0.3}),
}


class PlannedProgram(Backend):
    """The DP with a plan, or else one that withdraws unless it finds a plan that fits the time."""

    name = "dp"

    def __init__(self, plan: Plan | None = None) -> None:
        self.plan = plan

    def solve(self, model: Cover, run: Run) -> None:
        plan = self.plan or best_plan(model, run.clock, run.settings.seed, PLANNING_SECONDS)
        if not _is_within(plan, 3 * run.clock.left):
            raise UnsupportedError(f"the tree decomposition has {plan.describe()}, too wide")
        connected_dp.solve(model, run, memory_limit(run.settings), plan)


def solve_connected(cover: Cover, run: Run, reducing: bool = True, racing: bool = False) -> None:
    entries = len(cover.rows.items)
    if run.clock.end < math.inf and entries > max(tuning.FITTED.huge_entries, SPARSE * len(cover)):
        reducing = False  # little would go, and a first set matters more
    kernel = kernel_of(cover, run.clock, reducing)
    solve_kernel(kernel, replace(run, engine="reductions"), partial(_whole, racing))


def _whole(racing: bool, cover: Cover, run: Run) -> PartSolvers:
    return [(np.arange(len(cover)), cover, race_all if racing else _choose)]


def _choose(cover: Cover, run: Run) -> None:
    """Cheap measurements come first, and each dearer one only if those leave the choice open."""
    fitted = tuning.FITTED
    if len(cover) <= SMALL:
        return use("backtrack", "it is small", cover, run)
    if len(cover) > LARGE:
        return _race_on_large(cover, run)
    estimate(cover, replace(run, engine=Heuristic.name))
    if not run.going():
        return run.log.notes.append(f"local search for {cover}: it met the bound, or time ran out")
    picks = len(cover) if run.incumbent.best is None else int(run.incumbent.best.sum())
    if picks <= FEW_PICKS and not (cover.is_big or cover.min_size):
        return use("backtrack", f"{picks} columns do", cover, run)
    plan = None if DynamicProgram().refusal(cover, run.settings) else quick_plan(cover)
    if not _is_within(plan, fitted.trial_seconds) and picks <= fitted.trial_picks:
        if settled_by_trial("backtrack", fitted.trial_seconds, cover, run):
            return None
    if plan and cover.order is None and not _is_within(plan, fitted.short_dp):
        plan = improved(plan, run.clock, run.settings.seed, PLANNING_SECONDS)
    if _is_within(plan, min(fitted.lone_dp, run.clock.left / 2)):
        run.log.notes.append(f"dp for {cover}: it is narrow")
        try:
            return run_alone(PlannedProgram(plan), cover, run)
        except UnsupportedError as error:
            run.log.notes.append(f"dp withdrew: {error}")
            plan = None
    field = FIELDS["shallow" if picks <= SEARCHABLE_PICKS and not cover.min_size else "deep"]
    racers = [*entries_of(field, cover, run, []), Entry(Heuristic(), 0.1 + len(cover) / 1000)]
    if _is_within(plan, 3 * run.clock.left):  # it keeps one worker to itself
        racers = [entry._replace(wide=False, head_start=0) for entry in racers]
        racers.append(Entry(PlannedProgram(plan), 2 * sum(entry.share for entry in racers)))
    why = f"{field.why}; the cost is from {run.incumbent.bound} to {run.cost}"
    return start_race(racers, why, cover, run)


def _is_within(plan: Plan | None, seconds: float) -> bool:
    return plan is not None and bool(plan.steps) and plan.seconds <= seconds


def _race_on_large(cover: Cover, run: Run) -> None:
    field, unlimited = FIELDS["large"], run.clock.end == math.inf
    racers = [Entry(Heuristic(bounds=False), 6), Entry(Heuristic(searches=False), 1)]
    if not DynamicProgram().refusal(cover, run.settings) and (unlimited or len(cover) < PLANNABLE):
        racers.append(Entry(PlannedProgram(), 2))
    if unlimited:
        racers += [entry._replace(head_start=0) for entry in entries_of(field, cover, run, [])]
    start_race(racers, field.why, cover, run)
