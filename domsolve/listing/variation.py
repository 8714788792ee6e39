"""Which columns of a cover vary among its optima, and which are the same in them all.

Weights on two scales ask for the optimum that differs most from the known one, on the columns that
are still open. If that differs on none, they are all fixed. The picked columns go first, since
fixing them breaks a network into components, and each of those is then settled by itself. Swaps of
one column for another show most of the variation without any solve.
"""

from dataclasses import replace
from functools import reduce

import numpy as np

from ..dispatch.auto.choose import solve_cover
from ..dispatch.start import started
from ..engine.run import Incumbent, Log, Run
from ..model import components
from ..model.compile import Compiled
from ..model.cover import Cover
from ..model.symmetry.refine import merge_orbits
from ..runtime.clock import Clock
from ..support.sparse import Array
from ..support.weights import exact_array, exact_product


def two_scales(weight: Array, nudge: Array) -> Array:
    """Weights whose optima are those of `weight` with the least `nudge`, of -1, 0 or 1 each."""
    return exact_array(exact_product(weight, np.count_nonzero(nudge) + 1) + nudge)


def orbits(moves: Array) -> Array:
    return np.asarray(reduce(merge_orbits, moves, np.arange(moves.shape[1])))


def spread(marked: Array, orbit: Array) -> Array:
    return np.isin(orbit, orbit[marked])


class Variation:
    """`picked` is an optimum. No column both `varies` and is `fixed`."""

    def __init__(self, cover: Cover, picked: Array, orbit: Array, run: Run) -> None:
        if cover.unit and not cover.min_size:  # an optimum is as small as can be
            cover = replace(cover, max_size=None)
        self.cover, self.picked, self.orbit, self.run = cover, picked, orbit, run
        self.varies, self.fixed = picked != picked[orbit], np.zeros_like(picked)
        self.wanted = picked | (cover.weight > 0)  # a weight can't be nudged below 0
        self.note(picked)

    @classmethod
    def of(cls, compiled: Compiled, labels: Array, moves: Array, run: Run) -> "Variation | None":
        """From optimal labels, and a cover whose optima match the problem's one to one."""
        if compiled.columns is None or compiled.model.separator:
            return None
        incumbent = Incumbent(compiled.model)
        started(compiled, labels, replace(run, incumbent=incumbent))
        if (picked := incumbent.best) is None or (
            (compiled.lift(picked) > 0) != (labels > 0)
        ).any():
            return None
        return cls(compiled.model, picked, orbits(compiled.column_moves(moves)), run)

    @property
    def undecided(self) -> Array:
        return np.asarray(self.wanted & ~self.varies & ~self.fixed)

    def note(self, optimum: Array) -> None:
        differs = optimum != self.picked
        differs[swappable(self.cover, optimum)] = True
        self.varies = spread(self.varies | differs, self.orbit)

    def rest(self) -> tuple[Array, Cover]:
        """The columns that are not fixed, and their cover. There must be no size limits."""
        cover, taken = self.cover, self.picked & self.fixed
        kept = ~self.fixed & (cover.conflicts.count(taken) == 0)
        return np.flatnonzero(kept), cover.with_columns(kept, taken)

    def advance(self, seconds: float) -> Array:
        """One solve, for some undecided columns. Returns an optimum, which may be a new one."""
        cover, asked = self.cover, self.undecided
        asked = asked & self.picked if (asked & self.picked).any() else asked
        columns, part_of = np.arange(len(cover)), np.zeros(len(cover), np.int64)
        if not cover.has_size_limits:
            columns, cover = self.rest()
            self.fixed[np.setdiff1d(np.flatnonzero(asked), columns)] = True  # they are in conflict
            if not asked[columns].any():
                return self.picked
            part_of = components.components(cover)
            idle = ~spread(asked[columns], part_of)
            members, cover = next(components.split(cover, idle.astype(np.int64)))
            columns, part_of = columns[members], part_of[members]
        asked, picked, optimum = asked[columns], self.picked[columns], self.picked.copy()
        nudged = replace(cover, weight=two_scales(cover.weight, asked * (2 * picked - 1)))
        clock = Clock(min(seconds, self.run.clock.left))
        run = replace(self.run, incumbent=Incumbent(nudged), clock=clock, log=Log(), poll=self.poll)
        run.offer(picked)
        solve_cover(nudged, run)
        best, cost, bound = run.incumbent.snapshot()
        assert best is not None  # and it is an optimum, since it is no worse than `picked`
        optimum[columns] = best
        if bound >= cost:
            self.fixed[columns[asked & ~spread(asked & (best != picked), part_of)]] = True
        self.note(optimum)
        return optimum

    def poll(self) -> bool:
        return self.run.clock.left > 0

    def settle(self, seconds: float) -> None:
        """As much as can be, until one solve takes that long, or all take ten times as long."""
        whole, last = Clock(10 * seconds), Clock(seconds)
        while self.undecided.any() and whole.left and last.left:
            self.run.clock.check()
            last = Clock(seconds)
            self.advance(seconds)


def swappable(cover: Cover, picked: Array) -> Array:
    """The columns, in or out, of every swap of one for another that keeps a cover and its cost."""
    rows, n, amounts = cover.rows, len(cover), cover.coefficients
    owners, spare = rows.owners(), cover.supply(picked) - cover.demands
    needed = np.flatnonzero(picked[rows.items] & (amounts > spare[owners]))
    short, lengths = amounts[needed] - spare[owners[needed]], rows.lengths[owners[needed]]
    places = rows.places(owners[needed])
    out, into = np.repeat(rows.items[needed], lengths), rows.items[places]
    fits = ~picked[into] & (amounts[places] >= np.repeat(short, lengths))
    pairs, mended = np.unique(out[fits].astype(np.int64) * n + into[fits], return_counts=True)
    out, into = np.divmod(pairs, max(n, 1))
    whole = mended == np.bincount(rows.items[needed], minlength=n)[out]
    whole &= (cover.weight[out] == cover.weight[into]) & (cover.size[out] == cover.size[into])
    if cover.has_conflicts:  # the newcomer may conflict with the column that it replaces, only
        clashes, rival = cover.conflicts.count(picked), cover.conflicts.sums(picked * np.arange(n))
        whole &= (clashes[into] == 0) | ((clashes[into] == 1) & (rival[into] == out))
    return np.concatenate((out[whole], into[whole]))
