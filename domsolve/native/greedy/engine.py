"""A first solution and a first bound. `guess` does the same with numpy alone, and no kernel."""

import math
from dataclasses import replace

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...engine.trivial import is_trivial, settle_trivially
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...model.partial import as_partial
from ...runtime.clock import Clock
from ...support.sparse import Array, offsets
from .partial import greedy_sites

CAREFUL_SECONDS = 0.1


class Greedy(Backend[Cover | Labelling]):
    summary = "a greedy solution, and a bound that costs one pass"
    forms, exact = (Cover, Labelling), False

    def refusal(self, model: Cover | Labelling, settings: Settings) -> str | None:
        return None

    def solve(self, model: Cover | Labelling, run: Run) -> None:
        from ..local_search.engine import walk_for

        if walk := walk_for(model, run):
            walk.improve(0)
            if isinstance(model, Cover) and not model.is_big:
                run.prove(_bound(model))


def guess(cover: Cover, run: Run) -> None:
    if settle_trivially(cover, run):
        return
    if not cover.is_big:
        run.prove(_bound(cover))
    if not (whole := as_partial(cover)):
        _complete(cover, np.zeros(len(cover), np.bool_), run)
    elif (sites := greedy_sites(whole, _leisure(run))) is not None:
        run.offer(whole.assignment(sites))


def follow_hint(model: object, run: Run) -> None:
    """Carry the user's start over to a part of a reduced cover, and mend what that has opened."""
    if run.hint is not None and isinstance(model, Cover) and not run.incumbent.hinted:
        run.incumbent.hinted = True
        if not is_trivial(model):
            picked = np.append(run.hint, False)[np.minimum(model.column_site, len(run.hint))]
            _complete(model, picked, replace(run, engine="start"))


def _leisure(run: Run) -> Clock:
    return Clock(max(CAREFUL_SECONDS, min(run.clock.left / 4, 2)))


def _complete(cover: Cover, start: Array, run: Run) -> None:
    picked = _greedy(cover, start, _leisure(run))
    if picked is not None and cover.separator:
        picked = cover.separator.repair(picked)
    if picked is not None and cover.admits(picked):
        run.offer(picked)


def _bound(cover: Cover) -> int:
    """Spread each column's weight over what it gives. No row is met below its cheapest rate."""
    given = np.bincount(cover.rows.items, cover.coefficients, len(cover))
    rate = -cover.rows.largest(-(cover.weight / np.maximum(given, 1))[cover.rows.items])
    return math.ceil(float(rate @ cover.demands) * (1 - 1e-6))


def _greedy(cover: Cover, picked: Array, leisure: Clock) -> Array | None:
    """Each round picks every column that is the best of all its open rows; in a hurry, of any."""
    n, rows, amounts, lack = len(cover), cover.rows, cover.coefficients, cover.demands
    chosen, free = picked, ~picked & (cover.conflicts.count(picked) == 0)
    price = (cover.weight / max(int(cover.weight.max(initial=1)), 1)).astype(float) + 1e-12
    price *= 1 + 1e-6 * np.random.default_rng(0).random(n)  # no ties, so no long chains of waiting
    while True:
        lack = lack - np.diff(offsets(amounts * chosen[rows.items])[rows.starts])
        amounts = amounts[np.repeat(lack > 0, rows.lengths)]
        rows, lack = rows.take(np.flatnonzero(lack > 0)), lack[lack > 0]
        if not len(rows):
            break
        wanted = np.repeat(lack, rows.lengths)
        merit = np.bincount(rows.items, np.minimum(amounts, wanted), n) * free / price
        merits = merit[rows.items]
        best = rows.largest(merits)
        if not best.all():
            return None
        leading = merits == np.repeat(best, rows.lengths)
        chosen = np.bincount(rows.items[leading], minlength=n) > 0
        if leisure.left:
            chosen[rows.items[~leading]] = False
        if cover.has_conflicts:
            rank = (np.argsort(np.argsort(merit)) + 1) * chosen
            chosen &= rank > cover.conflicts.largest(rank[cover.conflicts.items])
            free &= cover.conflicts.count(chosen) == 0
        picked, free = picked | chosen, free & ~chosen
    if (missing := cover.min_size - cover.size[picked].sum()) > 0:
        spare = np.flatnonzero(free)[np.argsort(price[free])]
        picked[spare[: np.searchsorted(np.cumsum(cover.size[spare]), missing) + 1]] = True
    return picked
