"""Start the engines that `auto` has chosen, and say why."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ... import backends
from ...engine.run import Run
from ...runtime.clock import Clock
from ..race import Entry, race, run_alone
from . import tuning


def use(name: str, why: str, model: Any, run: Run) -> None:
    run.log.notes.append(f"{name} for {model}: {why}")
    run_alone(backends.get(name), model, run)


def settled_by_trial(name: str, seconds: float, model: Any, run: Run) -> bool:
    """Give an engine a moment, alone. Returns whether the run is then over."""
    brief = Clock(min(seconds, run.clock.left / 2))
    run_alone(backends.get(name), model, replace(run, clock=brief))
    if run.incumbent.proven:
        run.log.notes.append(f"{name} for {model}: a short trial settled it")
    return not run.going()


def entries_of(field: tuning.Field, model: Any, run: Run, without: Sequence[str]) -> list[Entry]:
    """The likeliest winners, as many as fill the workers, get a head start."""
    entries, idle = [], run.settings.workers
    for name, share in field.shares.items():
        backend = backends.get(name)
        if name not in without and not backend.refusal(model, run.settings):
            wide = share >= tuning.FAVOURITE and backend.parallel
            entries.append(Entry(backend, share, wide, 0, tuning.FITTED.head_start * (idle > 0)))
            idle = 0 if wide else idle - 1
    return entries


def with_local_search(
    exact: list[Entry], hopeless: bool, size: int, entries: int, run: Run
) -> list[Entry]:
    """With a time limit and no proof in sight, the set and the bound are what the user gets."""
    from .heuristic import Heuristic, best_effort_entries

    if not hopeless or run.clock.end == math.inf:
        return [*exact, Entry(Heuristic(), 0.1 + size / tuning.SIZE_PER_SHARE)]
    kept = [entry for entry in exact if entry.backend.name == "dp"]
    if entries < tuning.FITTED.huge_entries:
        kept += [Entry(entry.backend, tuning.LONG_SHOT) for entry in exact[:1]]
    return [*best_effort_entries(run.settings.workers), *kept]


def start_race(entries: list[Entry], why: str, model: Any, run: Run) -> None:
    entries = sorted(entries, key=lambda entry: -entry.share)
    run.log.notes.append(f"race of {', '.join(e.backend.name for e in entries)} for {model}: {why}")
    race(entries, model, run)


def race_all(model: Any, run: Run) -> None:
    every = [backends.get(name) for name in backends.BACKENDS]
    takers = [b for b in every if isinstance(model, b.forms) and not b.refusal(model, run.settings)]
    start_race(list(map(Entry, takers)), "all that accept it", model, run)
