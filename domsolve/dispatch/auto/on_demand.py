"""`auto` for a cover with a separator: an implicit hitting set while that is quick, then a race."""

import math
from dataclasses import replace
from itertools import count

import numpy as np

from ...engine.base import Backend
from ...engine.lazy import offer_repaired
from ...engine.run import Incumbent, Log, Run
from ...model.cover import Cover
from ...model.hidden_rows import with_more_rows
from ...runtime.clock import Clock
from ..by_components import PartSolvers, estimate, kernel_of, solve_kernel
from ..race import Entry
from .choose_for_cover import solve_cover
from .line_up import entries_of, race_all, start_race, use
from .tuning import Field

# Fitted with benchmarks/power.py
FEW_PICKS = 10  # the native search needs no help
SEARCHABLE_PICKS = 25
LARGE = 10_000  # columns: reducing them takes a good part of a second
ROUNDS = 40  # of the hitting set
ROUND_SECONDS, SECONDS_PER_COLUMN = 0.1, 5e-5  # a round that takes longer is the last
HARVESTS = 3  # calls to the separator in a round
FIRST_STEPS = 5  # of the local search

SHALLOW = Field("few columns do", {"backtrack": 1, "maxsat": 1})
UNIFORM = Field("cores stay valid as rows are added", {"maxsat": 2})
WEIGHTED = Field("the weights differ", {"maxsat": 1, "scip": 1})


class Variation(Backend[Cover]):
    """The separator's own local search, as an entry in a race."""

    name = "local search"
    summary = "local search among the sets that a separator accepts"
    forms = (Cover,)
    takes_demands = takes_hidden_rows = True
    widest_cost = 0

    def __init__(self, steps: int | None = None) -> None:
        self.steps = steps

    def solve(self, model: Cover, run: Run) -> None:
        assert model.separator
        picked = run.incumbent.best
        for step in count():
            if picked is None or step == self.steps or not run.going():
                return
            if model.cost(picked) > run.cost:
                picked = run.incumbent.best
            assert picked is not None
            last, picked = picked, model.separator.varied(picked, run.settings.seed << 32 | step)
            if picked is last:  # it has no local search
                return
            if model.cost(picked) < run.cost and model.admits(picked):
                run.offer(picked)


def solve_on_demand(cover: Cover, run: Run, reducing: bool = True, racing: bool = False) -> None:
    def whole(kernel: Cover, _: Run) -> PartSolvers:
        return [(np.arange(len(kernel)), kernel, race_all if racing else _choose)]

    if len(cover) > LARGE and run.clock.end < math.inf:  # a first set must not wait for the rest
        estimate(cover, replace(run, engine=Variation.name))
    kernel = kernel_of(cover, Clock(run.clock.left / 2), reducing)
    solve_kernel(kernel, replace(run, engine="reductions"), whole)


def _choose(cover: Cover, run: Run) -> None:
    local = replace(run, engine=Variation.name)
    estimate(cover, local)
    Variation(FIRST_STEPS).solve(cover, local)
    best = run.incumbent.best
    picks = min(run.limit // (cover.unit or 1), len(cover)) if best is None else int(best.sum())
    if not run.going():
        return None
    if picks <= FEW_PICKS:
        return use("backtrack", f"{picks} columns do", cover, run)
    cover = hit_known_rows(cover, run)
    if not run.going():
        return None
    field = SHALLOW if picks <= SEARCHABLE_PICKS else UNIFORM if cover.unit else WEIGHTED
    racers = [*entries_of(field, cover, run, []), Entry(Variation(), 0.1 + len(cover) / 10_000)]
    return start_race(racers, field.why, cover, run)


def hit_known_rows(cover: Cover, run: Run) -> Cover:
    """Solve for the known rows, and add those that the answer misses, until it misses none.

    It gives up when that gets slow, and returns the cover with the rows that it has found.
    """
    assert cover.separator
    separator, known, rounds = cover.separator, replace(cover, separator=None), 0
    seconds, own = (
        ROUND_SECONDS + SECONDS_PER_COLUMN * len(cover),
        replace(run, engine="hitting set"),
    )
    while rounds < ROUNDS and run.going():
        rounds, relaxed, log = rounds + 1, Incumbent(known), Log()
        clock = Clock(min(seconds, run.clock.left))
        solve_cover(known, replace(run, incumbent=relaxed, clock=clock, log=log, poll=run.going))
        run.log.count("nodes", log.nodes)
        own.prove(relaxed.bound)
        if relaxed.best is None:
            break
        offer_repaired(cover, relaxed.best, own)
        picked, before = relaxed.best.copy(), len(known.rows)
        for _ in range(HARVESTS):  # later rounds would come upon most of these rows
            if not run.going() or not len(rows := separator.missed(picked)):
                break
            known = with_more_rows(known, rows)
            picked[rows.items[rows.starts[:-1][rows.lengths > 0]]] = True
        if len(known.rows) == before and separator.accepts(picked):
            own.offer(picked)
        if len(known.rows) == before or not relaxed.proven:
            break
    run.log.notes.append(f"{rounds} rounds of hitting the known rows led to {known}")
    return replace(known, separator=separator)
