"""Cuts at the root of the search, for sparse covers, where they close most of the gap."""

import math

from ...engine.tree import Deepening, Frontier, WorkerPool, root
from ...model.cliques.regroup import as_cliques
from ...model.cover import Cover
from ...runtime.clock import SLICE
from ..relaxation.cutting_planes import rounds_of_cuts
from .branching import explorers, is_deep
from .descent import Descent
from .parameters import Tuning

WINDOW = 4  # rounds of cuts, over which their gain is judged
WORK_PER_ENTRY = 400  # in each round, for the local search and again for the deepening
DEEPENING_SLICES = 40


def can_cut(cover: Cover) -> bool:
    fits = not (cover.is_big or cover.separator) and len(cover.rows.items) <= Tuning.cut_entries
    return fits and is_deep(cover)


def cut_root(descent: Descent) -> None:
    """Raise the bound by cuts, and leave them in the descent's search if they pay."""
    cover, run = descent.cover, descent.run
    if len(cover.rows.items) < Tuning.few_entries:
        descent.offer(descent.frontier.advance(descent.pool, run, run.limit, 2 * SLICE))
    if not descent.frontier.pending:
        return
    bounds: list[float] = []
    work = min(WORK_PER_ENTRY * len(cover.rows.items), 10 * SLICE)
    for tight, bound in rounds_of_cuts(as_cliques(cover)):
        bounds.append(max(bound, 0))
        descent.bound.prove(bounds[-1])
        if run.going():
            descent.improve(work)
        gain = bounds[-1] - bounds[-1 - WINDOW] if len(bounds) > WINDOW else math.inf
        if gain < Tuning.least_gain * (run.limit + 1 - bounds[-1]) or not run.going():
            break
        if len(bounds) % WINDOW == 0:
            deepen(descent, tight, WINDOW * work // SLICE + 1)
    closed = bounds[-1] - bounds[0] >= Tuning.worth_keeping * (run.limit - bounds[0])
    if (closed or not cover.unit) and run.going():  # with weights, the limit is seldom near yet
        deepen(descent, tight, DEEPENING_SLICES)
        make = explorers(cover, run.limit, run.settings, tight=tight)
        descent.pool, descent.frontier = (
            WorkerPool(make, descent.pool.size),
            Frontier([descent.root]),
        )


def deepen(descent: Descent, tight: Cover, slices: int) -> None:
    run, deepening = descent.run, Deepening(root(len(tight)), descent.run, 1, tight.unit or 1)
    pool = WorkerPool(explorers(tight, run.limit, run.settings), 1)
    while slices and run.going():
        descent.offer(deepening.advance(pool, SLICE))
        if deepening.frontier.pending:
            descent.improve(SLICE // 2)
            slices -= 1
