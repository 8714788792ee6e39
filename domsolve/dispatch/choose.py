"""`auto`: choose engines for each component from cheap measurements of it.

`python -m benchmarks.portfolio` measures how well these rules do.
"""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import backends
from ..backends.backtrack import settle_tiny
from ..backends.base import Run, Settings
from ..backends.brute import assignments
from ..backends.dp import DynamicProgram, entry_type, memory_limit
from ..clock import Clock
from ..errors import UnsupportedError
from ..model.compile import Compiled, Forms
from ..model.cover import Cover
from ..model.labelling import Labelling
from .parts import PartSolvers, Solver, estimate, is_trivial, kernel_of, solve_kernel
from .race import Entry, race, run_alone

if TYPE_CHECKING:
    from ..model.decomposition import Schedule

SMALL_PART = 3000  # columns: the DP is tried on all such components at once
FEW_PICKS = 15  # with so shallow a tree, no general solver comes near the bitset search
SEARCHABLE_PICKS = 80
HUGE = 2_000_000  # entries: beyond what a general solver can get through


def prepare(forms: Forms, reducing: bool, racing: bool) -> tuple[Compiled, Solver]:
    graph = forms.problem.graph
    if not racing and len(graph) > max(64, graph.number_of_edges()):
        stations = forms.stations
        if stations and not backends.get("forest").refusal(stations.model, Settings()):
            return stations, partial(_use, "forest", "the graph is a forest")
    if forms.cover:
        return forms.cover, partial(_solve_cover, reducing and forms.order is None, racing)
    return forms.labelling, _race_all if racing else _choose_for_labelling


def _use(name: str, why: str, model: Any, run: Run) -> None:
    run.log.notes.append(f"{name} for {model}: {why}")
    run_alone(backends.get(name), model, run)


def _race(shares: dict[str, float], why: str, model: Any, run: Run, *extra: Entry) -> None:
    entries = [Entry(backends.get(name), share) for name, share in shares.items() if share]
    entries = [*extra, *(e for e in entries if e.backend.refusal(model, run.settings) is None)]
    entries.sort(key=lambda entry: -entry.share)
    run.log.notes.append(f"race of {', '.join(e.backend.name for e in entries)} for {model}: {why}")
    race(entries, model, run)


def _race_all(model: Cover | Labelling, run: Run) -> None:
    names = [name for name in backends.BACKENDS if isinstance(model, backends.get(name).forms)]
    _race(dict.fromkeys(names, 1.0), "all that accept it", model, run)


def _solve_cover(reducing: bool, racing: bool, cover: Cover, run: Run) -> None:
    if (
        not racing
        and not is_trivial(cover)
        and settle_tiny(cover, replace(run, engine="backtrack"))
    ):
        run.log.notes.append(f"backtrack for {cover}: its sets fit in one word")
        return
    kernel = kernel_of(cover, run.clock, reducing)
    solve_kernel(kernel, replace(run, engine="reductions"), _undivided if racing else _divide)


def _undivided(cover: Cover, run: Run) -> PartSolvers:
    return [(np.arange(len(cover)), cover, _race_all)]


def _divide(cover: Cover, run: Run) -> PartSolvers:
    """The components that the DP finds easy go together; then the others, by size."""
    from ..model.components import components, split

    if cover.has_size_limits or not (part_of := components(cover)).any():
        return [(np.arange(len(cover)), cover, _choose_for_cover)]
    sizes, easy = np.bincount(part_of), np.zeros(part_of.max() + 1, np.bool_)
    if not cover.is_big and (sizes <= SMALL_PART).any():
        from ..model.decomposition import network_of, quick_schedule

        columns, small = next(split(cover, (sizes > SMALL_PART)[part_of].astype(np.int64)))
        seconds = quick_schedule(network_of(small), 12).seconds_by_item()[: len(small)]
        easy = (sizes <= SMALL_PART) & (
            np.bincount(part_of[columns], seconds, len(sizes)) < 1e-3 + 1e-6 * sizes
        )
    run.log.notes.append(
        f"{len(sizes):,} components, {easy.sum():,} of them narrow enough to take together"
    )
    rank = np.argsort(np.argsort(sizes, kind="stable")) + 1
    return [(*part, _choose_for_cover) for part in split(cover, np.where(easy, 0, rank)[part_of])]


def _try_search(name: str, seconds: float, model: Cover, run: Run) -> bool:
    """Give a native search a moment. Returns whether that has settled things."""
    run_alone(backends.get(name), model, replace(run, clock=Clock(min(seconds, run.clock.left))))
    if run.incumbent.proven:
        run.log.notes.append(f"{name} for {model}: a short trial settled it")
    return not run.going()


def _assess_dp(
    model: Cover | Labelling, run: Run, effort: float, known: "Schedule | None" = None
) -> "Schedule | None":
    from ..model.decomposition import best_schedule, improve

    if backends.get("dp").refusal(model, run.settings):
        return None
    if known and model.order is None:
        return improve(known, run.clock, run.settings.seed, effort)
    try:
        return known or best_schedule(model, run.clock, run.settings.seed, effort)
    except UnsupportedError:
        return None


def _dp_seconds(model: Cover | Labelling, schedule: "Schedule | None", run: Run) -> float:
    """Infinite if the tables won't fit, or the time surely won't do."""
    if schedule is None or schedule.seconds > 3 * run.clock.left * run.settings.workers:
        return math.inf
    needed = schedule.plan.size.sum() * np.dtype(entry_type(model, schedule)).itemsize
    fits = (needed < 1 << 24 and run.settings.memory_limit is None) or needed <= memory_limit(
        run.settings
    )
    return schedule.seconds if fits else math.inf


def _use_dp_within(
    seconds: float, model: Cover | Labelling, schedule: "Schedule | None", run: Run
) -> bool:
    if schedule is None or _dp_seconds(model, schedule, run) > min(
        seconds + 3e-6 * len(model), run.clock.left / 2
    ):
        return False
    run.log.notes.append(f"dp for {model}: {schedule.describe()}")
    run_alone(DynamicProgram(schedule), model, run)
    return True


def _choose_for_cover(cover: Cover, run: Run) -> None:
    from ..backends.heuristic import Heuristic

    entries, rows = len(cover.rows.items), max(len(cover.rows), 1)
    pairs = backends.get("clique").refusal(cover, run.settings) is None
    if pairs and rows > 0.04 * len(cover) ** 2:
        return _use("clique", "its rows are pairs, and dense", cover, run)
    if (
        cover.unit
        and 10 * entries >= rows * len(cover)
        and len(cover) <= 2000
        and not cover.min_size
    ):
        return _use("backtrack", "it is dense, so few columns do", cover, run)

    schedule = _assess_dp(cover, run, 0) if entries < 12 * rows or len(cover) > 500 else None
    if _use_dp_within(0.05, cover, schedule, run) or not run.going():
        return None
    estimate(cover, replace(run, engine=Heuristic.name))
    if not run.going():
        return run.log.notes.append(
            f"local search for {cover}: it met the bound, or the time ran out"
        )
    best = run.incumbent.best
    picks = int(best.sum()) if best is not None else min(run.limit // (cover.unit or 1), len(cover))
    if cover.unit and picks <= FEW_PICKS:
        return _use("backtrack", f"{picks} columns do", cover, run)
    if (
        picks <= SEARCHABLE_PICKS
        and _dp_seconds(cover, schedule, run) > 0.3
        and _try_search("backtrack", 0.25, cover, run)
    ):
        return None
    if _use_dp_within(1, cover, schedule, run):
        return None
    schedule = _assess_dp(cover, run, min(len(cover) / 400, 4), schedule) if schedule else None
    if _use_dp_within(2, cover, schedule, run):
        return None

    seconds, row_size = _dp_seconds(cover, schedule, run), entries / rows
    helpers = [Entry(Heuristic(), 4 if entries > HUGE else 0.1)]
    if schedule and seconds < math.inf:
        helpers.append(Entry(DynamicProgram(schedule), 4))
    shares = {
        "backtrack": 1.0 * (picks <= SEARCHABLE_PICKS),
        "clique": 0.5 * (pairs and len(cover) <= 400),
        "maxsat": 1.0 if cover.is_big or row_size < 3.5 or picks > SEARCHABLE_PICKS else 0.3,
        "scip": 0 if row_size < 2.2 and cover.unit else 0.5,
        "cpsat": 0 if row_size < 2.2 and cover.unit else 0.5,
    }
    if entries > HUGE:
        shares = {"maxsat": float(run.clock.end == math.inf)}
    why = f"{row_size:.1f} columns to a row, cost {run.incumbent.bound} to {run.cost}"
    return _race(
        shares, why + (f", {schedule.describe()}" if schedule else ""), cover, run, *helpers
    )


def _choose_for_labelling(model: Labelling, run: Run) -> None:
    if assignments(model) <= 1 << 10:
        return _use("brute", "it is tiny", model, run)
    schedule = _assess_dp(model, run, 0.5)
    if _use_dp_within(1, model, schedule, run):
        return None
    if assignments(model) <= 1 << 16:
        return _use("brute", "it is tiny", model, run)
    seconds = _dp_seconds(model, schedule, run)
    helpers = [Entry(DynamicProgram(schedule), 1)] if seconds < math.inf else []
    optimising = model.floor < model.ceiling
    shares = {
        "cpsat": 1.0,
        "sat": 0.4 if optimising else 1.0,
        "scip": 0.3 * optimising,
        "maxsat": 0.3 * optimising,
    }
    return _race(shares, "no engine is clearly best", model, run, *helpers)
