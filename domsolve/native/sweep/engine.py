"""Sweep a cover again and again, with ever more states, until one sweep has dropped none.

A sweep decides the columns along one order. Under the relaxation's prices a solution costs the
bound plus its excess, so a state goes once its excess is above the gap. A sweep that has to drop
other states is a beam search: it finds a good cover, and proves a bound up to the least excess that
it dropped. Sweeps go forwards and backwards in turn, since the excess that the last columns can't
avoid is so much less for the first to spend.

It suits covers with some geometry, where an order exists that keeps few rows open at once.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...errors import UnsupportedError
from ...model.cliques.regroup import as_cliques
from ...model.cover import Cover
from ...support.sparse import Array
from ..relaxation.lagrangian import relaxation_of
from . import states as kernels
from .parameters import Tuning
from .plan import System
from .states import BLOCK, EXCESS, KEY, TRAIL

MOST_ENTRIES = 60_000
WIDEST_BEAM = 1 << 16  # a step of a wider one would keep the clock waiting
GROWTH = 2  # how the states may grow before dominated ones go


class Sweeps:
    """The sweeps of one cover under one set of prices."""

    def __init__(self, cover: Cover) -> None:
        self.cover = as_cliques(cover)
        self.system, self.way = System.of(self.cover), 0
        self.plan = self.system.plan()
        self.open_bits = self.plan.open_bits if self.plan else math.inf
        # For each way and number of steps: the least excess of any better cover in them.
        self.least = np.zeros((2, len(cover) + 1), np.int64)

    @cached_property
    def prices(self) -> tuple[Any, int, int]:
        relaxation = relaxation_of(self.cover)
        relaxation.ascend(Tuning.passes * relaxation.pass_work)
        return self.system.tariff(self.cover.weight.astype(np.int64), relaxation.prices().rows)

    def sweep(self, beam: int, run: Run) -> bool:
        """Look for a better cover with at most about `beam` states. Returns whether it ended."""
        assert self.plan
        tariff, base, point = self.prices
        way = self.way  # a sweep that was stopped may yet end, and turn it
        route, n, unit = self.plan.routes[way], len(self.cover), self.cover.unit or 1
        gap = (run.limit // unit * unit << point) - base
        ahead, least = self.least[1 - way, ::-1], np.zeros(n + 1, np.int64)
        room = 2 * max(GROWTH * beam, Tuning.fewest) + 1
        states, slots = (
            np.empty((2, room, KEY + route.words), np.int64),
            np.empty(8 * room, np.int32),
        )
        states[0, 0], allowance, at, count, legs = 0, gap - ahead, 0, 1, []
        dropped = proven = gap + 1  # the least excess of a dropped state: so far, and in the end
        while at < n and count:
            if not run.going():
                return False
            begin, most = at, max(GROWTH * count, Tuning.fewest)
            at, count = kernels.advance(
                route, tariff, at, allowance, least, count, most, states, slots
            )
            np.minimum(least[begin + 1 : at + 1], dropped, out=least[begin + 1 : at + 1])
            now = states[at & 1, :count]
            if count > min(beam, Tuning.fewest // 4):
                kept = _undominated(now)
                if len(kept) > beam:
                    kept = kept[np.argpartition(now[kept, EXCESS], beam)[: beam + 1]]
                    excess, kept = int(now[kept[beam], EXCESS]), kept[:beam]
                    dropped, proven = min(dropped, excess), min(proven, excess + int(ahead[at]))
                count = len(kept)
                now[:count] = now[kept]
            legs.append((at - begin, now[:count, TRAIL].copy()))
        least[at:] = least[at]
        np.maximum(self.least[way], least, out=self.least[way])
        self.way = 1 - way
        if count:
            run.offer(_trace(route.order, legs))
        bound = -(-(base + proven) >> point)
        run.prove(None if proven > gap else min(bound + -bound % unit, run.cost))
        return True


class Sweep(Backend[Cover]):
    summary = "a dynamic program along one order of the columns, pruned by prices"
    specialised = True
    forms, parameters = (Cover,), Tuning
    takes_demands = splits = grows = True
    widest_cost = 50
    examples = (("grid:13,13", {}), ("grid:8,30", {"variant": "2-packing"}))

    def refusal(self, model: Cover, settings: Settings) -> str | None:
        if model.entries + len(model.conflicts.items) > MOST_ENTRIES:
            return f"it takes at most {MOST_ENTRIES:,} entries"
        return super().refusal(model, settings) or (
            "its weights are too large" if model.weight.sum() >> self.widest_cost else None
        )

    def forecast(self, model: Cover, run: Run, effort: float = 0) -> float | None:
        """It has a chance only if few of the rows need be open at once."""
        sweeps = run.shared(Sweeps)
        most = min(Tuning.most_open, Tuning.most_open_share * sweeps.system.bits.sum())
        return None if sweeps.open_bits <= most else math.inf

    def solve(self, model: Cover, run: Run) -> None:
        """Ever wider beams."""
        sweeps, beam = run.shared(Sweeps), Tuning.first_beam
        if not sweeps.plan:
            raise UnsupportedError("too many rows are open at once in any order that it found")
        while run.going() and sweeps.sweep(beam, run) and run.going():
            beam *= 2
            needed = 8 * beam * (len(model) + 100)  # the trails of one sweep
            if beam > WIDEST_BEAM or (
                (needed >> 24 or run.settings.memory_limit) and needed > run.memory
            ):
                return run.log.notes.append(f"sweep gave up at {beam:,} states")
        return None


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
