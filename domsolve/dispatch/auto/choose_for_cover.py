"""`auto` for a cover: reduce it, split it, and choose engines for each component."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ... import backends
from ...engine.run import Run
from ...engine.trivial import is_trivial
from ...model.cover import Cover
from ...native.backtrack.engine import settle_tiny
from ..by_components import PartSolvers, divide, estimate, kernel_of, solve_kernel
from ..race import Entry, needs_a_process
from . import tuning
from .by_cliques import settled_by_cliques
from .dp_forecast import DpForecast
from .line_up import entries_of, race_all, settled_by_trial, start_race, use, with_local_search

REGION = 30_000  # columns of a huge cover, by which to judge its width
MOST_SEEDS = 4  # of MaxSAT in one race


def solve_cover(cover: Cover, run: Run, reducing: bool = True, racing: bool = False) -> None:
    """For a cover whose rows are all known."""
    if not (racing or is_trivial(cover)) and settle_tiny(cover, replace(run, engine="backtrack")):
        return run.log.notes.append(f"backtrack for {cover}: its sets fit in one word")
    kernel = kernel_of(cover, run.clock, reducing)
    parts = _whole if racing else partial(divide, solver=choose_for_cover)
    return solve_kernel(kernel, replace(run, engine="reductions"), parts)


def _whole(cover: Cover, run: Run) -> PartSolvers:
    return [(np.arange(len(cover)), cover, race_all)]


def choose_for_cover(cover: Cover, run: Run) -> None:
    """Cheap measurements come first, and each dearer one only if those leave the choice open."""
    fitted, entries, rows = tuning.FITTED, len(cover.rows.items), max(len(cover.rows), 1)
    if rows > fitted.dense_pairs * len(cover) ** 2:
        if not backends.get("clique").refusal(cover, run.settings):
            return use("clique", "its rows are pairs, and dense", cover, run)
    searchable = not (cover.is_big or cover.min_size)
    if entries > fitted.huge_entries and not (searchable and _is_dense(cover)):
        return _race_on_huge(cover, run)
    if searchable and _is_dense(cover):
        return use("backtrack", "it is dense, so few columns do", cover, run)
    dp = DpForecast(cover, run)
    dp.plan(effort=0)
    if dp.run_within(fitted.quick_dp) or not run.going():
        return None
    from .heuristic import Heuristic
    from .sweeping import Sweep

    sweep, is_crowded = Sweep(cover), _is_crowded(cover)
    if is_crowded and sweep.settles_within(min(fitted.short_dp, dp.fastest / 2), cover, run):
        return None
    estimate(cover, replace(run, engine=Heuristic.name))
    if not run.going():
        return run.log.notes.append(f"local search for {cover}: it met the bound, or time ran out")
    picks = _picks(cover, run)
    if searchable and picks <= fitted.few_picks:
        return use("backtrack", f"{picks} columns do", cover, run)
    kind, trial = _kind(cover, picks), fitted.trial_seconds + entries / fitted.trial_rate
    trial *= tuning.FAVOURITE if kind == "shallow" else 1  # a race would start its tree afresh
    is_shallow = picks <= fitted.trial_picks
    if dp.run_within(trial):
        return None
    if kind == "pairs" and not is_shallow and settled_by_cliques(cover, run):
        return None
    if is_shallow or (is_crowded and picks <= fitted.provable_picks):
        if settled_by_trial("backtrack", trial, cover, run):
            return None
    if dp.run_within(fitted.short_dp):
        return None
    if kind == "weights" and _is_nearly_whole(cover, run, trial):
        if settled_by_trial("scip", min(trial, fitted.head_start), cover, run):
            return None
    # Where the rows are short, the DP is the best hope, so a long search for its order pays.
    dp.improve(effort=trial / 2 if is_crowded else min(len(cover) / fitted.planning_rate, 4))
    if dp.run_within(fitted.lone_dp):
        return None
    without = ["backtrack", "clique"] * (searchable and not (is_shallow or is_crowded))
    racers = entries_of(tuning.FIELDS[kind], cover, run, without) + dp.entries(tuning.DP_SHARE)
    racers += sweep.entries(tuning.SWEEP_SHARE)
    if kind == "pairs":  # MaxSAT's time varies widely with the order of the clauses
        seeds = range(1, min(run.settings.workers, MOST_SEEDS))
        racers += [Entry(backends.get("maxsat"), 0.5, seed=seed) for seed in seeds]
    hopeless = picks > fitted.provable_picks and (is_crowded or cover.has_demands)
    racers = with_local_search(racers, hopeless, len(cover), entries, run)
    why = f"{tuning.FIELDS[kind].why}; the cost is from {run.incumbent.bound} to {run.cost}{dp}"
    return start_race(racers, why, cover, run)


def _is_dense(cover: Cover) -> bool:
    """Whether a few typical columns give all that the rows demand. Penalties are not typical."""
    lengths = cover.columns.lengths
    typical = lengths[lengths > 1].mean() if (lengths > 1).any() else 1
    return bool(cover.demands.sum() <= tuning.FITTED.dense_ratio * typical) and len(cover) <= 4000


def _is_crowded(cover: Cover) -> bool:
    """Unlike a road network or a formula, on which MaxSAT proves optima of thousands of picks."""
    entries, rows = len(cover.rows.items), len(cover.rows)
    return entries > tuning.FITTED.long_rows * min(rows, 2 * len(cover))


def _is_nearly_whole(cover: Cover, run: Run, trial: float) -> bool:
    """Whether the relaxation may settle it, or it costs less to try that than to launch a race."""
    scip, fitted = backends.get("scip"), tuning.FITTED
    if scip.refusal(cover, run.settings) or needs_a_process(scip, cover, run):
        return False
    return trial <= fitted.short_dp or run.cost <= run.incumbent.bound * (1 + fitted.near_gap)


def _picks(cover: Cover, run: Run) -> int:
    """How deep the search would go."""
    if run.incumbent.best is None:
        return min(run.limit // (cover.unit or 1), len(cover))
    return int(run.incumbent.best.sum())


def _kind(cover: Cover, picks: int) -> str:
    if cover.is_big:
        return "long weights"
    in_pairs = np.zeros(len(cover), np.bool_)
    in_pairs[cover.rows.take(np.flatnonzero(cover.rows.lengths == 2)).items] = True
    if cover.is_plain and in_pairs.mean() > 0.9:
        return "pairs"
    if picks <= tuning.FITTED.searchable_picks and cover.is_plain:
        return "shallow"
    if len(np.unique(cover.weight)) > 3:
        is_searched = picks <= tuning.FITTED.trial_picks and not cover.has_size_limits
        return "shallow" if is_searched else "weights"
    is_long = len(cover.rows.items) > tuning.FITTED.long_rows * len(cover.rows)
    return "long rows" if is_long or cover.has_demands else "short rows"


def _race_on_huge(cover: Cover, run: Run) -> None:
    """Even planning the DP takes seconds, so the search for a good cover does not wait for it."""
    from ...model.locality.renumber import leading_part
    from .heuristic import best_effort_entries

    field, without = tuning.FIELDS["huge"], []
    if run.clock.end < math.inf:
        region = DpForecast(leading_part(cover, REGION), run)  # the whole is at least as wide
        region.plan(effort=0)
        without = ["maxsat"] + ["dp"] * (region.seconds == math.inf)
    exact = entries_of(field, cover, run, without)
    racers = [entry._replace(wide=False, head_start=0) for entry in exact]
    racers += best_effort_entries(run.settings.workers, 3)
    start_race(racers, field.why, cover, run)
