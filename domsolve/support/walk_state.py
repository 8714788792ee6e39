"""What the local searches share: counters, random numbers, lists, and the best solution so far."""

from typing import Protocol

import numpy as np

from ..runtime.arrays import LISTED, MARKED, PLACE, Array, mix
from ..runtime.jit import step

COST, BEST, RANDOM, CHANGED, STEP, PICKS, OPEN, NEWEST, WORK = range(9)
NO_COST = 1 << 62


class Walker(Protocol):
    @property
    def state(self) -> Array: ...
    @property
    def changed(self) -> Array: ...  # LISTED and MARKED: what may differ from `best`
    @property
    def best(self) -> Array: ...


@step
def below(w: Walker, bound: int) -> int:
    w.state[RANDOM] = mix(w.state[RANDOM])
    return ((w.state[RANDOM] & 0xFFFFFFFF) * bound) >> 32


@step
def enter_or_leave(listed: Array, state: Array, count: int, item: int, sign: int) -> None:
    if sign > 0:
        listed[LISTED, state[count]], listed[PLACE, item] = item, state[count]
    else:
        last = listed[LISTED, state[count] - 1]
        listed[LISTED, listed[PLACE, item]], listed[PLACE, last] = last, listed[PLACE, item]
    state[count] += sign


@step
def mark_changed(w: Walker, column: int) -> None:
    if not w.changed[MARKED, column]:
        w.changed[LISTED, w.state[CHANGED]], w.changed[MARKED, column] = column, 1
        w.state[CHANGED] += 1


@step
def save_best(w: Walker, current: Array) -> None:
    for column in w.changed[LISTED, : w.state[CHANGED]]:
        w.best[column], w.changed[MARKED, column] = current[column], 0
    w.state[BEST], w.state[CHANGED] = w.state[COST], 0


@step
def luck(w: Walker) -> float:
    """How many temperatures uphill a move may go. A quarter of level moves are refused."""
    return -np.log((below(w, 1 << 30) + 1) / (3 << 28))
