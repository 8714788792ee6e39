"""Good sets of columns that observe every needed vertex."""

import numpy as np

from ...runtime.arrays import Array, members, mix
from ...runtime.jit import kernel, step
from .rows import grow
from .spread import LEFT, TOP, WORK, Spread, pick, undo

TRIALS = 8  # a vertex's further observers are tried only if they see more for their price
SWAPS = 3

LOW, HIGH, BEGUN, MARK = range(4)  # a range of columns, its halves begun, and the trail's length


@step
def _best_observer(s: Spread, v: int, price: Array) -> int:
    best, most, most_outright, tried = -1, -1.0, 0.0, 0
    for c in members(s.observers, v):
        outright = s.gain[c] / price[c]
        if tried < TRIALS or outright > most_outright:
            tried, most_outright, mark = tried + 1, max(outright, most_outright), s.state[TOP]
            pick(s, np.int64(c))
            worth = (s.state[TOP] - mark) / price[c]
            if worth > most:
                best, most = np.int64(c), worth
            undo(s, mark)
    return best


@kernel
def complete(s: Spread, picked: Array, price: Array) -> bool:
    """Add columns, along a breadth-first front, until no needed vertex is unobserved."""
    unseen, bridges = s.unobserved.copy(), s.propagating.copy()
    front = np.empty(len(unseen), np.int32)
    for seed in range(len(unseen)):
        if not (unseen[seed] and s.needed[seed]):
            continue
        front[0], unseen[seed] = seed, False
        _, size = grow(s, unseen, bridges, front, 0, 1, len(front))
        for needed_only in (True, False):  # some can be observed only by way of others
            stuck = False
            for v in front[:size]:
                if s.unobserved[v] and s.state[LEFT] and (s.needed[v] or not needed_only):
                    column = _best_observer(s, np.int64(v), price)
                    if column < 0:
                        stuck = True
                    else:
                        picked[column] = True
                        pick(s, column)
            if not stuck:
                break
    return not s.state[LEFT]


@step
def _substitute(s: Spread, column: int, price: Array, seed: int) -> int:
    """With all the other columns picked: -1 if they do, or else a column that completes them."""
    if not s.state[LEFT]:
        return -1
    mark = s.state[TOP]
    for attempt in range(SWAPS):
        pick(s, column)
        chance = mix(seed + SWAPS * column + attempt)
        v = s.trail[mark + chance % (s.state[TOP] - mark)]
        undo(s, mark)
        observers = members(s.observers, np.int64(v))
        other = np.int64(observers[(chance >> 32) % len(observers)]) if len(observers) else column
        if other != column and price[other] <= price[column]:
            pick(s, other)
            column = column if s.state[LEFT] else other
            undo(s, mark)
    return column


@kernel
def thin_out(s: Spread, columns: Array, price: Array, seed: int, work: int, vital: Array) -> None:
    """Drop each of a solution's columns (it becomes -1), or swap it for one that is no dearer.

    Given room in `vital`, it changes nothing, and marks there the columns that can't be dropped.
    Each is looked at with all the others picked. Halving shares that work: the second half is
    picked while the first is looked at, and then the first while the second is.
    """
    stack, depth = np.zeros((66, 4), np.int64), 0
    stack[0, HIGH] = len(columns)
    while depth >= 0 and s.state[WORK] < work:
        low, high, begun = stack[depth, LOW], stack[depth, HIGH], stack[depth, BEGUN]
        if not begun:
            stack[depth, MARK] = s.state[TOP]
        undo(s, stack[depth, MARK])
        if high - low == 1 and len(vital):
            vital[columns[low]] = s.state[LEFT] > 0
        elif high - low == 1:
            columns[low] = _substitute(s, columns[low], price, seed)
        if high - low <= 1 or begun == 2 or (len(vital) and not s.state[LEFT]):
            depth -= 1
            continue
        middle = (low + high) // 2
        for place in range(low if begun else middle, middle if begun else high):
            if columns[place] >= 0:
                pick(s, columns[place])
        stack[depth, BEGUN] += 1
        depth += 1
        stack[depth, LOW], stack[depth, HIGH] = (middle, high) if begun else (low, middle)
        stack[depth, BEGUN] = 0


@kernel
def judge(s: Spread, sets: Array) -> Array:
    """Which rows of the matrix observe every needed vertex."""
    good = np.empty(len(sets), np.bool_)
    for i in range(len(sets)):
        for column in range(sets.shape[1]):
            if sets[i, column] and s.state[LEFT]:
                pick(s, column)
        good[i] = not s.state[LEFT]
        undo(s, 0)
    return good
