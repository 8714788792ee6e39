"""Good connected covers by local search."""

import math
from functools import cached_property

import numpy as np

from ...engine.run import Run
from ...model.connected import walk as native
from ...model.connected.separator import connectivity
from ...model.connected.walk import BEST, COST, OPEN, PICKS, WORK
from ...model.cover import Cover
from ...support.sparse import Array
from ...support.walk_state import NO_COST
from ..dp.kernels.ordering import breadth_first_order
from .cover_walk import Cooling
from .parameters import Tuning

# Fitted on geometric graphs, grids and random graphs. They affect quality alone.
HOT, COLD = 0.15, 0.08  # against the weight of a picked column
CALL_WORK = 2000
STRIDE = 20_000  # columns between two looks at the work done


class ConnectedWalk:
    """No row of the cover may be empty."""

    def __init__(self, cover: Cover, run: Run) -> None:
        self.cover, self.run, separator = cover, run, connectivity(cover)
        self.walk = separator.grown(
            np.zeros(len(cover), np.bool_), min(cover.min_size, len(cover)), run.settings.seed
        )
        self.offered, state = NO_COST, self.walk.state
        # Row weighting takes an open row to be next to the set, and knows no least size.
        unsuited = (
            state[PICKS] > Tuning.many_joined_picks or not separator.upward_closed or cover.min_size
        )
        self.annealing = unsuited and not state[OPEN]
        self.cooling = Cooling(len(cover), HOT, COLD)

    @cached_property
    def order(self) -> Array:
        """Neighbours are visited close together, while they are in the processor's cache."""
        return breadth_first_order(connectivity(self.cover).graph.arrays)

    def improve(self, work: int) -> bool:
        """Search on, and return whether that found a better cover."""
        if self.annealing:
            self.anneal(work)
        else:
            goal = -1 if self.cover.is_big else int(min(self.run.incumbent.bound, NO_COST))
            native.walk(self.walk, work, goal)
        if self.walk.state[BEST] >= self.offered:
            return False
        self.offered = int(self.walk.state[BEST])
        if not self.cover.has_size_limits or self.cover.admits(self.walk.best):
            self.run.offer(self.walk.best)
        return True

    def anneal(self, work: int) -> None:
        n, state = len(self.cover), self.walk.state
        while work > 0:
            ((begin, end, heat),) = self.cooling.stages(
                min(STRIDE, n - self.cooling.visited % n), n
            )
            temperature = heat * (state[COST] + 1e-3) / max(state[PICKS], 1)
            state[WORK] = CALL_WORK
            native.anneal(
                self.walk, self.order[begin:end], temperature, math.exp(-1 / heat), end == n
            )
            work -= state[WORK]
