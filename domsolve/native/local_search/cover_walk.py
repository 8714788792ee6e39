"""Good covers: a greedy start, then row weighting, swaps or annealing."""

import numpy as np

from ...engine.run import Run
from ...model.cover import Cover
from ...support.sparse import Array
from ...support.walk_state import BEST, NO_COST, PICKS
from .first_cover import greedy_walk
from .kernels import covers, exchanges
from .parameters import Tuning
from .swapping import Swapping

# Fitted. Temperatures are against the weight of a picked column.
HOT, COLD = 0.2, 0.07
SOFT_HOT, SOFT_COLD = 0.15, 0.02  # where rows may stay open, costs change in smaller steps
TILING = 5e-7  # seconds for each entry, without which no lattice is tiled
SHORTEST_STAGE = 2000  # visits at one temperature: fewer are not worth a call


class Cooling:
    """Cool again and again, each time more slowly, since the time left is not known."""

    def __init__(self, count: int, hot: float, cold: float) -> None:
        self.count, self.hot, self.cold = count, hot, cold
        self.visited, self.cycle = 0, 2 * count

    def stages(self, visits: int, longest: int) -> list[tuple[int, int, float]]:
        """The next visits, as runs from one visit to another at one temperature."""
        stages = []
        while visits > 0:
            count = min(visits, longest - self.visited % longest, self.cycle - self.visited)
            heat = self.hot + (self.cold - self.hot) * (self.visited + count / 2) / self.cycle
            begin = self.visited % self.count
            stages.append((begin, begin + count, heat))
            visits, self.visited = visits - count, self.visited + count
            if self.visited == self.cycle:
                self.visited, self.cycle = 0, min(3 * self.cycle, 10_000 * self.count)
        return stages


class Weighting:
    def __init__(self, walk: covers.Walk, run: Run, shift: int) -> None:
        self.walk, self.state, self.run, self.shift = walk, walk.state, run, shift

    def advance(self, work: int) -> None:
        covers.walk(self.walk, work, int(min(self.run.incumbent.bound, NO_COST - 1)) >> self.shift)

    def best(self) -> Array:
        return self.walk.best.copy()


class Exchanging:
    """Goes on from a solution that may break the size limits."""

    def __init__(
        self, cover: Cover, weight: Array, start: Array, penalty: Array, limited: bool, seed: int
    ) -> None:
        size, total = cover.size.astype(np.int64), int(cover.size.sum())
        limits = -total, 2 * total
        if limited:
            most = limits[1] if cover.max_size is None else min(cover.max_size, limits[1])
            limits = cover.min_size or limits[0], most
        self.cover, self.penalty = cover, penalty
        lists = cover.columns.arrays, cover.column_coefficients, cover.conflicts.arrays
        self.exchange = e = exchanges.new_exchange(
            *lists, weight, size, limits, cover.demands, self.penalty, seed
        )
        self.state, start = e.state, e.movable[start[e.movable]]
        exchanges.take(e, start)
        typical = start if len(start) else e.movable
        self.typical = weight[typical].mean(), size[typical].mean()
        soft = (self.penalty >= 0).any()
        self.cooling = Cooling(len(e.movable), *((SOFT_HOT, SOFT_COLD) if soft else (HOT, COLD)))
        self.visit_work = 10 + 4 * len(cover.rows.items) / len(e.movable)
        if limited:
            self.find_rate()
        else:
            exchanges.anneal(e, 0, 1, (0.0, 0.0), 0.0)  # it notes the start as the best

    def find_rate(self) -> None:
        """Move the price of size, at no temperature, until the size has crossed its limit."""
        e, lengths = self.exchange, self.cover.columns.lengths
        fitted = exchanges.anneal(e, 0, 1, (0.0, 0.0), 0.0)
        far = 3 if fitted else 0.3 / (lengths.mean() + 1)
        e.rate[0] = far * (e.weight.sum() + 1.0) / (e.size.sum() + 1)
        for _ in range(40):
            fits = exchanges.anneal(e, 0, len(e.movable) + 1, (0.0, 0.0), 0.5)
            if not fits if fitted else self.state[BEST] < NO_COST:
                break

    def advance(self, work: int) -> None:
        visits, longest = int(work / self.visit_work), max(self.cooling.count, SHORTEST_STAGE)
        for begin, end, heat in self.cooling.stages(visits, longest):
            heats = heat * self.typical[0], heat * self.typical[1]
            exchanges.anneal(self.exchange, begin, end, heats, exchanges.DRIFT)

    def best(self) -> Array:
        picked = self.exchange.best.copy()
        if (self.penalty >= 0).any():
            picked[self.penalty[self.cover.supply(picked) < self.cover.demands]] = True
        return picked


def penalty_columns(cover: Cover) -> Array:
    """For each row, the lightest column that meets it alone and does nothing else, or -1.

    All are -1 unless most rows have one. A penalty may be needed for `min_size` on a closed row.
    """
    columns, none = cover.columns, np.full(len(cover.rows), -1)
    lone = np.flatnonzero((columns.lengths == 1) & (cover.conflicts.lengths == 0))
    if cover.min_size or 2 * len(lone) < len(none) or len(lone) == len(cover):
        return none
    lone = lone[np.argsort(cover.weight[lone], kind="stable")[::-1]]
    rows = columns.items[columns.starts[lone]]
    enough = cover.column_coefficients[columns.starts[lone]] >= cover.demands[rows]
    penalty = none.copy()
    penalty[rows[enough]] = lone[enough]
    return penalty


class CoverWalk:
    """Picking every column must meet every row.

    With `resumes` it starts from the run's best cover, and otherwise from the cover and the seed
    alone.
    """

    def __init__(self, cover: Cover, run: Run, resumes: bool = False) -> None:
        self.cover, self.run, self.offered = cover, run, NO_COST
        self.weight, self.shift = cover.machine_weights
        self.limited = cover.has_size_limits and not cover.unit  # with `unit`, size is cost
        known = run.incumbent.best if resumes else None
        first = None if known is None else np.flatnonzero(known)
        if first is None and resumes and run.clock.left < TILING * cover.entries:
            first = np.zeros(0, np.int64)
        walk = greedy_walk(cover, self.weight, run.settings.seed, first)
        self.search: Weighting | Swapping | Exchanging = Weighting(walk, run, self.shift)

    def switch_if_better(self) -> None:
        """The plain walk knows nothing of sizes, and is slow where many columns are picked."""
        cover, state = self.cover, self.search.state
        if not isinstance(self.search, Weighting) or state[BEST] == NO_COST:
            return
        if self.limited or state[PICKS] > Tuning.many_picks:
            start, penalty, seed = (
                self.search.best(),
                penalty_columns(cover),
                self.run.settings.seed,
            )
            del self.search  # to make room
            if cover.has_demands and (penalty >= 0).any() and self.limited:
                # One more column may close no row, so it is easier to thin out than to build up.
                dear = np.ones(len(cover), np.int64)
                dear[penalty[penalty >= 0]] = 1 << 20
                start = greedy_walk(cover, dear, seed).best
            if self.limited or cover.has_demands or cover.has_conflicts or (penalty >= 0).any():
                self.search = Exchanging(cover, self.weight, start, penalty, self.limited, seed)
            else:
                self.search = Swapping(cover, self.weight, start, self.run, not self.run.copy)

    def improve(self, work: int) -> bool:
        """Search on, and return whether that found a better cover."""
        if work:
            self.switch_if_better()
        self.search.advance(work)
        if self.limited:
            self.switch_if_better()
        if self.search.state[BEST] >= self.offered:
            return False
        self.offered = int(self.search.state[BEST])
        self.offer(self.search.best())
        return True

    def offer(self, picked: Array) -> None:
        cover = self.cover
        if cover.min_size and (missing := cover.min_size - cover.size[picked].sum()) > 0:
            spare = np.flatnonzero(~picked)
            picked[spare[: np.searchsorted(np.cumsum(cover.size[spare]), missing) + 1]] = True
        whole = cover.separator.repair(picked) if cover.separator else picked
        certain = not (cover.has_size_limits or cover.separator)
        if whole is not None and (certain or cover.admits(whole)):
            self.run.offer(whole)
