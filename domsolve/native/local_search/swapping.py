"""Good solutions of large covers that have no demands, conflicts or size limits."""

from collections.abc import Generator, Iterator

import numpy as np

from ...engine.run import Run
from ...model.cover import Cover
from ...runtime.clock import SLICE
from ...support.sparse import Array
from ...support.walk_state import BEST
from .first_cover import greedy_walk
from .kernels import beliefs, swaps
from .kernels.splicing import splice
from .parameters import Tuning

# Fitted on random, small-world, scale-free and geometric graphs.
WARM, COLD = 7.0, 17.0  # inverse temperatures of the beliefs, against the weight of a typical pick
CONVICTION = 3.0  # how much the beliefs feed on themselves in one cooling
FIRST_PASSES = 60
MISLED = 1.015  # beliefs that end this far above the best cover don't suit the network
SPLICE_PERIOD = 20  # work for each entry of the cover


class Swapping:
    """Swaps, in turn with ever slower coolings of the beliefs for as long as those pay.

    Whatever any of them, or another worker, does better in some region is spliced into the best.
    """

    def __init__(self, cover: Cover, weight: Array, start: Array, run: Run, cools: bool) -> None:
        self.cover, self.weight, self.run, self.kept = cover, weight, run, start.copy()
        self.lists, self.entries = (cover.rows.arrays, cover.columns.arrays), len(cover.rows.items)
        self.swaps = swaps.new_swaps(*self.lists, weight, run.settings.seed)
        self.state, self.shared = self.swaps.state, run.incumbent.best
        self.move_to_kept()
        self.steps, self.credit = self.schedule(cools), 0

    def advance(self, work: int) -> None:
        self.credit += work
        while self.credit > 0:
            self.credit -= next(self.steps)

    def best(self) -> Array:
        return self.swaps.best.copy()

    def schedule(self, cools: bool) -> Iterator[int]:
        """Yields the work done since last time."""
        passes = FIRST_PASSES
        yield from self.swap(SPLICE_PERIOD * self.entries)
        while cools and passes <= Tuning.belief_passes:
            found = yield from self.cool(passes)
            ratio = self.weight[found].sum() / max(self.state[BEST], 1)
            if ratio < 1:
                self.kept, found = found, self.kept
            self.take_in(found)
            yield from self.swap((1 if ratio < 1 else 8) * passes * self.entries)
            cools, passes = ratio < MISLED, 4 * passes
        while True:
            yield from self.swap(SPLICE_PERIOD * self.entries)

    def swap(self, work: int) -> Iterator[int]:
        period = SPLICE_PERIOD * self.entries
        for _ in range(max(work // period, 1)):
            for done in range(0, period, SLICE // 4):
                swaps.swap(self.swaps, amount := min(SLICE // 4, period - done))
                yield amount
            if self.state[BEST] < self.weight[self.kept].sum():
                self.kept = self.best()
            news = self.run.incumbent.best
            fresh = [] if news is None or news is self.shared else [news]
            self.take_in(self.swaps.picked, *fresh)
            self.shared = news

    def take_in(self, *others: Array) -> None:
        n, m = len(self.cover), len(self.cover.rows)
        for other in others:
            scratch = np.zeros(m + n, np.bool_), np.empty(n, np.int32)
            splice(*self.lists, self.weight, self.kept, other, *scratch)
        if self.weight[self.kept].sum() < self.state[BEST]:
            self.move_to_kept()

    def move_to_kept(self) -> None:
        swaps.take(self.swaps, np.flatnonzero(self.swaps.picked != self.kept))

    def cool(self, passes: int) -> Generator[int, None, Array]:
        """The cover that the beliefs lead to."""
        typical = self.weight[self.kept].sum() / max(self.kept.sum(), 1) or 1
        state = beliefs.new_beliefs(self.lists[0], self.weight / typical, WARM)
        for done in range(passes):
            beliefs.propagate(state, (COLD - WARM) / passes, CONVICTION * done / passes**2)
            yield 2 * self.entries + 5 * len(self.cover)
        likely = np.flatnonzero(state.odds < 1)
        likely = likely[np.argsort(state.odds[likely])]
        del state
        return greedy_walk(self.cover, self.weight, 0, likely).best
