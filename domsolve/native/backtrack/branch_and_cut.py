"""Cuts at the root of the search, for sparse covers, where they close most of the gap."""

import math

from ...engine.tree import Frontier, WorkerPool, root
from ...model.cliques.regroup import as_cliques
from ...model.cover import Cover
from ...runtime.clock import SLICE
from ..relaxation.cutting_planes import rounds_of_cuts
from .branching import explorers, is_deep
from .descent import Descent

MOST_ENTRIES = 300_000  # a round can't be stopped, and on these takes about half a second
# Fitted on geometric graphs and road networks.
WINDOW, LEAST_GAIN = 4, 0.07  # cutting ends once so many rounds close so little of the gap
WORTH_KEEPING = 0.6  # the part of the gap that cuts must close to make up for slower nodes
WORK_PER_ENTRY = 400  # in each round, for the local search and again for the ladder
FEW_ENTRIES = 2000  # the search may well be through with these before the first cuts are made
LADDER_SLICES = 40


def can_cut(cover: Cover) -> bool:
    fits = not (cover.is_big or cover.separator) and len(cover.rows.items) <= MOST_ENTRIES
    return fits and is_deep(cover)


def cut_root(descent: Descent) -> None:
    """Raise the bound by cuts, and leave them in the descent's search if they pay."""
    cover, run, estimates = descent.cover, descent.run, descent.estimates
    if len(cover.rows.items) < FEW_ENTRIES:
        descent.offer(descent.frontier.advance(descent.pool, run, run.limit, 2 * SLICE))
    if not descent.frontier.pending:
        return
    bounds: list[float] = []
    work = min(WORK_PER_ENTRY * len(cover.rows.items), 10 * SLICE)
    for tight, bound in rounds_of_cuts(as_cliques(cover)):
        bounds.append(max(bound, 0))
        estimates.prove(bounds[-1])
        if run.going():
            estimates.improve(work)
        gain = bounds[-1] - bounds[-1 - WINDOW] if len(bounds) > WINDOW else math.inf
        if gain < LEAST_GAIN * (run.limit + 1 - bounds[-1]) or not run.going():
            break
        if len(bounds) % WINDOW == 0:
            climb(descent, tight, WINDOW * work // SLICE + 1)
    closed = bounds[-1] - bounds[0] >= WORTH_KEEPING * (run.limit - bounds[0])
    if (closed or not cover.unit) and run.going():  # with weights, the limit is seldom near yet
        climb(descent, tight, LADDER_SLICES)
        make = explorers(cover, run.limit, run.settings, tight=tight)
        descent.pool, descent.frontier = (
            WorkerPool(make, descent.pool.size),
            Frontier([descent.root]),
        )


def climb(descent: Descent, tight: Cover, slices: int) -> None:
    """Search under limits that rise from the bound. A low one rules most columns out at once."""
    run, step = descent.run, 0
    pool, ladder = WorkerPool(explorers(tight, run.limit, run.settings), 1), Frontier([])
    for _ in range(slices):
        while not ladder.pending and run.going():
            ladder, rung = Frontier([root(len(tight))]), run.incumbent.bound + step
            step = 2 * step + 1
            search_rung(descent, ladder, pool, rung, SLICE // 4)
        if not run.going():
            return
        search_rung(descent, ladder, pool, rung, SLICE)
        descent.estimates.improve(SLICE // 2)


def search_rung(descent: Descent, ladder: Frontier, pool: WorkerPool, rung: int, work: int) -> None:
    run = descent.run
    descent.offer(ladder.advance(pool, run, min(rung, run.limit), work))
    if not ladder.pending:
        run.prove(None if rung >= run.limit else rung + 1)
