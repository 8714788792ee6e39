"""Sweep a cover again and again, with ever more states, until one sweep has dropped none.

A sweep that has to drop states is a beam search: it finds a good cover, and proves a bound up to
the least waste that it dropped. Sweeps go in turn forwards and backwards, since what the last
columns must waste is so much less for the first to spend.
"""

from itertools import islice

import numpy as np

from ...engine.run import Run
from ...engine.trivial import is_trivial
from ...model.cliques.regroup import as_cliques
from ...model.cover import Cover
from ...support.sparse import Array
from ..relaxation.cutting_planes import rounds_of_cuts
from ..relaxation.lagrangian import Relaxation, relaxation_of
from . import states as kernels
from .plan import Plan, System
from .states import BLOCK, EXCESS, KEY, TRAIL

MOST_ENTRIES, MOST_WEIGHT = 60_000, 1 << 50
WIDEST_BEAM, MOST_STATES = 1 << 16, 1 << 28  # for the clock, and in one sweep for the memory
# Fitted on geometric graphs.
PASSES = 400  # of the relaxation
FIRST_BEAM, BEAM_FOR_CUTS, CUT_ROUNDS = 64, 512, 3
GROWTH, FEWEST = 2, 100  # how the states may grow, or up to where, before dominated ones go
MOST_OPEN, MOST_OPEN_SHARE = 110, 0.2  # of the rows' bits
MOST_OPEN_WITH_CUTS = 2.2  # times as many


class Sweeps:
    """The sweeps of one cover under one set of prices."""

    def __init__(self, cover: Cover, system: System, plan: Plan, relaxation: Relaxation) -> None:
        self.cover, self.plan, self.way = cover, plan, 0
        relaxation.ascend(PASSES * relaxation.pass_work)
        weight, price = cover.weight.astype(np.int64), relaxation.prices().rows
        self.tariff, self.bound, self.point = system.tariff(weight, price)
        # For each way and number of steps: the least that any better cover wastes in them.
        self.least = np.zeros((2, len(cover) + 1), np.int64)

    def sweep(self, beam: int, run: Run) -> bool:
        """Look for a better cover with at most about `beam` states. Returns whether it ended."""
        route, n, unit = self.plan.routes[self.way], len(self.cover), self.cover.unit or 1
        gap = (run.limit // unit * unit << self.point) - self.bound
        ahead, least = self.least[1 - self.way, ::-1], np.zeros(n + 1, np.int64)
        room = 2 * max(GROWTH * beam, FEWEST) + 1
        states, slots = (
            np.empty((2, room, KEY + route.words), np.int64),
            np.empty(8 * room, np.int32),
        )
        states[0, 0], allowance, at, count, legs = 0, gap - ahead, 0, 1, []
        dropped = proven = gap + 1  # the least waste of a dropped state: so far, and in the end
        while at < n and count:
            if not run.going():
                return False
            begin, most = at, max(GROWTH * count, FEWEST)
            at, count = kernels.advance(
                route, self.tariff, at, allowance, least, count, most, states, slots
            )
            np.minimum(least[begin + 1 : at + 1], dropped, out=least[begin + 1 : at + 1])
            now = states[at & 1, :count]
            if count > min(beam, FEWEST // 4):
                kept = _undominated(now)
                if len(kept) > beam:
                    kept = kept[np.argpartition(now[kept, EXCESS], beam)[: beam + 1]]
                    waste, kept = int(now[kept[beam], EXCESS]), kept[:beam]
                    dropped, proven = min(dropped, waste), min(proven, waste + int(ahead[at]))
                count = len(kept)
                now[:count] = now[kept]
            legs.append((at - begin, now[:count, TRAIL].copy()))
        least[at:] = least[at]
        np.maximum(self.least[self.way], least, out=self.least[self.way])
        self.way ^= 1
        if count:
            run.offer(_trace(route.order, legs))
        bound = -(-(self.bound + proven) >> self.point)
        run.prove(None if proven > gap else min(bound + -bound % unit, run.cost))
        return True


class Widening:
    """Sweeps with ever wider beams, and with cuts once those seem worth their bits."""

    def __init__(self, sweeps: Sweeps) -> None:
        self.sweeps, self.beam = sweeps, FIRST_BEAM

    @classmethod
    def of(cls, cover: Cover) -> "Widening | None":
        """None unless few of the rows need be open at once."""
        entries = len(cover.rows.items) + len(cover.conflicts.items)
        if entries > MOST_ENTRIES or cover.weight.sum() > MOST_WEIGHT or cover.is_big:
            return None
        if cover.separator or is_trivial(cover):
            return None
        cover = as_cliques(cover)
        system = System.of(relaxation := relaxation_of(cover))
        plan = system.plan()
        if not plan or plan.open_bits > min(MOST_OPEN, MOST_OPEN_SHARE * system.bits.sum()):
            return None
        return cls(Sweeps(cover, system, plan, relaxation))

    def go_on(self, run: Run) -> None:
        """It may be called again, but only with the same incumbent."""
        widest = min(WIDEST_BEAM, MOST_STATES // len(self.sweeps.cover))
        while self.beam <= widest and run.going() and self.sweeps.sweep(self.beam, run):
            self.beam *= 2
            if self.beam == BEAM_FOR_CUTS and run.going():
                self.add_cuts()

    def add_cuts(self) -> None:
        cover, open_bits = self.sweeps.cover, self.sweeps.plan.open_bits
        *_, (tight, _) = islice(rounds_of_cuts(cover), CUT_ROUNDS + 1)
        system = System.of(relaxation := relaxation_of(tight))
        plan = system.plan() if tight is not cover else None
        if plan and plan.open_bits <= min(MOST_OPEN, MOST_OPEN_WITH_CUTS * open_bits):
            self.sweeps = Sweeps(tight, system, plan, relaxation)


def _undominated(states: Array) -> Array:
    ranks, bits = np.empty(len(states), np.int64), 64 * (states.shape[1] - KEY)
    kernels.rank_states(states, ranks)
    order, without = ranks.argsort(), np.zeros((len(states) // BLOCK + 1, bits + 1, 8), np.int64)
    return order[
        : kernels.drop_dominated(states, order, without, np.empty((2, bits + 4), np.int64))
    ]


def _trace(order: Array, legs: list[tuple[int, Array]]) -> Array:
    choices, state = [], 0
    for steps, trails in reversed(legs):
        trail = int(trails[state])
        choices += [trail >> step & 1 for step in range(steps)]
        state = trail >> steps
    picked = np.empty(len(order), np.bool_)
    picked[order[::-1]] = choices
    return picked
