"""How the pruned DP shares its time among steps, prices and dives, whatever its tables hold."""

import math
from copy import copy
from typing import Self

from ...engine.run import Run
from .parameters import Tuning

ROUNDING = 1e-10  # of the total weight: far above what the sums of prices can lose
STEP_WORK, BEAM_WORK = 3000, 50
PRICING_WORK = 20  # for each state


class GivenUpError(Exception):
    """The run is over, or a table is too large."""


class Core:
    """If a solution costs at most `goal`, then a cheapest one has a state of each table.

    That is no longer so once a `beam` is set. Costs are multiples of `unit`, and `offset` less than
    the model's.
    """

    bound: float
    ready: list[tuple[int, int]]  # a heap of the steps that can be taken: their work, and number

    def __init__(self, run: Run, total_weight: float, unit: int, offset: int = 0) -> None:
        self.run, self.unit, self.offset = run, unit or 1, offset
        self.margin = ROUNDING * (1 + total_weight)
        self.goal, self.beam = math.inf, math.inf
        self.work = self.priced_at = self.states = 0

    def take_step(self) -> None:
        raise NotImplementedError

    def prune(self) -> None:
        """Drop the states that are outside the window or the beam, and count the others."""
        raise NotImplementedError

    def reprice(self, is_first: bool) -> None:
        raise NotImplementedError

    def offer(self) -> None:
        """Once no step is left: trace the solution back, if there is one."""
        raise NotImplementedError

    def detach(self) -> None:
        """Copy whatever a step changes in place."""
        raise NotImplementedError

    @property
    def is_open(self) -> bool:
        return bool(self.ready) and self.window >= 0

    @property
    def window(self) -> float:
        """How far above its table's least the value of a state may be."""
        return self.goal + self.margin - self.bound if self.bound < math.inf else -1.0

    def finish(self) -> None:
        while self.is_open and self.ready[0][0] < Tuning.unpriced_work:
            self.take_step()
        if self.is_open:
            self.reprice(is_first=True)
        beam, budget = Tuning.first_beam, self.work
        while self.is_open:
            self.report()
            dive = self.narrowed(beam)
            dive.advance(math.inf)
            dive.offer()
            earned = dive.work + BEAM_WORK * beam  # which grows, even if the dives stop growing
            budget = max(budget, self.work) + Tuning.work_per_dive * earned
            self.advance(budget)
            beam *= 2
        self.offer()
        self.run.prove()

    def narrowed(self, beam: int) -> Self:
        dive = copy(self)
        dive.beam, dive.work, dive.priced_at = beam, 0, 0
        dive.detach()
        dive.prune()
        return dive

    def advance(self, work: float) -> None:
        """Take steps until so much work is done in all, with new prices whenever they are cheap."""
        while self.is_open and self.work < work:
            goal = (self.run.limit - self.offset) // self.unit * self.unit
            spent = self.work - self.priced_at
            pricing = PRICING_WORK * (self.states + Tuning.pricing_states)
            if goal < self.goal:
                self.goal = goal
                self.prune()
            elif spent and spent + self.ready[0][0] > pricing:
                self.reprice(is_first=False)
                self.priced_at = self.work = self.work + pricing
            elif self.work + self.ready[0][0] * Tuning.caution > work:
                return  # a better solution may yet make that step much cheaper
            else:
                self.take_step()
            if self.beam == math.inf and self.is_open:
                self.report()

    def report(self) -> None:
        bound = math.ceil((self.bound - self.margin) / self.unit) * self.unit
        self.run.prove(min(self.offset + bound, self.run.cost))
