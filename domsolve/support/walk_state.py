"""What the local searches share: counters, random numbers, lists, and the best solution so far."""

from typing import Any

import numpy as np

from ..runtime.arrays import Array, mix
from ..runtime.jit import step

COST, BEST, RANDOM, CHANGED, STEP, PICKS, OPEN, NEWEST, WORK = range(9)
NO_COST = 1 << 62


@step
def below(w: Any, bound: int) -> int:
    w.state[RANDOM] = mix(w.state[RANDOM])
    return ((w.state[RANDOM] & 0xFFFFFFFF) * bound) >> 32


@step
def enter_or_leave(listed: Array, state: Array, count: int, item: int, sign: int) -> None:
    if sign > 0:
        listed[0, state[count]], listed[1, item] = item, state[count]
    else:
        last = listed[0, state[count] - 1]
        listed[0, listed[1, item]], listed[1, last] = last, listed[1, item]
    state[count] += sign


@step
def mark_changed(w: Any, column: int) -> None:
    if not w.changed[1, column]:
        w.changed[0, w.state[CHANGED]], w.changed[1, column] = column, 1
        w.state[CHANGED] += 1


@step
def save_best(w: Any, current: Array) -> None:
    for column in w.changed[0, : w.state[CHANGED]]:
        w.best[column], w.changed[1, column] = current[column], 0
    w.state[BEST], w.state[CHANGED] = w.state[COST], 0


@step
def luck(w: Any) -> float:
    """How many temperatures uphill a move may go. A quarter of level moves are refused."""
    return -np.log((below(w, 1 << 30) + 1) / (3 << 28))
