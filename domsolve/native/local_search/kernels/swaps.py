"""Row weighting by swaps, for large covers without demands or conflicts.

The cost stays just under the best so far. A step takes an open row, and makes the best exchange of
one of its columns for a picked one: either one that the new column relieves, or the one that is
least missed anywhere. Rows that stay open gain weight. The scheme is that of the solver Root (PACE
2025). Only picked columns have scores, so a flip costs no more than the column's length.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import LISTED, PLACE, Array, Lists, members
from ....runtime.jit import hot_kernel, step
from ....support.walk_state import (
    BEST,
    COST,
    NEWEST,
    NO_COST,
    OPEN,
    PICKS,
    RANDOM,
    STEP,
    WORK,
    below,
    enter_or_leave,
    mark_changed,
    save_best,
)

OWNER, ACTIVITY, WEIGHT = range(3)  # of a row; the owner is the xor of its picked columns
FIRST_WEIGHT = 24  # fitted


class Swaps(NamedTuple):
    rows: Lists
    columns: Lists
    weight: Array
    per_weight: Array
    row: Array  # [row, OWNER or ACTIVITY or WEIGHT]
    picked: Array
    best: Array
    loss: Array  # of a picked column: the weight of the rows that it alone keeps closed
    relief: Array  # the part of that which the column under trial would take over
    relieved: Array
    age: Array
    heap: Array  # [0] has the picked columns by loss per weight, [1] gives their places
    key: Array  # by place in the heap; a key may be too low, but is put right before it is used
    open_rows: Array
    changed: Array
    state: Array


def new_swaps(rows: Lists, columns: Lists, weight: Array, seed: int) -> Swaps:
    n, m = len(weight), len(rows.starts) - 1
    state, row = np.zeros(WORK + 1, np.int64), np.zeros((m, 4), np.int32)
    state[[BEST, RANDOM, OPEN]], row[:, WEIGHT] = (NO_COST, seed, m), FIRST_WEIGHT
    return Swaps(
        rows,
        columns,
        weight,
        1 / np.maximum(weight, 1e-3),
        row,
        picked=np.zeros(n, np.bool_),
        best=np.zeros(n, np.bool_),
        loss=np.zeros(n, np.int64),
        relief=np.zeros(n + 1, np.int64),
        relieved=np.zeros(np.diff(columns.starts).max(initial=0) + 1, np.int32),
        age=np.zeros(n, np.int64),
        heap=np.zeros((2, n), np.int32),
        key=np.zeros(n, np.float32),
        open_rows=np.array([np.arange(m, dtype=np.int32)] * 2),
        changed=np.zeros((2, n), np.int32),
        state=state,
    )


@step
def settle(s: Swaps, column: int, place: int) -> None:
    """Put a column into the heap, starting from a place, under its true key."""
    key, count = np.float32(s.loss[column] * s.per_weight[column]), s.state[PICKS]
    while True:
        other, child = (place - 1) >> 1, 2 * place + 1
        if place == 0 or s.key[other] <= key:
            other = child + (child + 1 < count and s.key[child + 1] < s.key[child])
            if other >= count or s.key[other] > key:
                break
        s.heap[LISTED, place], s.key[place] = s.heap[LISTED, other], s.key[other]
        s.heap[PLACE, s.heap[LISTED, place]], place = place, other
    s.heap[LISTED, place], s.key[place], s.heap[PLACE, column] = column, key, place


@step
def flip(s: Swaps, column: int) -> None:
    sign = -1 if s.picked[column] else 1
    s.picked[column], s.age[column] = sign > 0, s.state[STEP]
    s.state[COST] += sign * s.weight[column]
    mark_changed(s, column)
    own = 0
    for row in members(s.columns, column):
        before, weight = s.row[row, OWNER], s.row[row, WEIGHT]
        s.row[row, OWNER] ^= column
        s.row[row, ACTIVITY] += sign
        others = s.row[row, ACTIVITY] - (sign > 0)
        if others == 0:
            own += weight
            enter_or_leave(s.open_rows, s.state, OPEN, row, -sign)
        elif others == 1:
            other = np.int64(before if sign > 0 else s.row[row, OWNER])
            s.loss[other] -= sign * weight
            if np.float32(s.loss[other] * s.per_weight[other]) < s.key[s.heap[PLACE, other]]:
                settle(s, other, np.int64(s.heap[PLACE, other]))
    s.loss[column] = own
    s.state[PICKS] += sign
    s.state[WORK] += 20 + 3 * len(members(s.columns, column))
    last = s.state[PICKS] - (sign > 0)
    if sign > 0 or s.heap[LISTED, last] != column:
        moved = column if sign > 0 else np.int64(s.heap[LISTED, last])
        settle(s, moved, last if sign > 0 else np.int64(s.heap[PLACE, column]))


@step
def least_missed(s: Swaps) -> int:
    """The picked column with the least loss for its weight, or next to it if that is the newest."""
    while True:
        place = 0
        if s.heap[LISTED, 0] == s.state[NEWEST] and s.state[PICKS] > 2:
            place = 1 + (s.key[2] < s.key[1])
        column = np.int64(s.heap[LISTED, place])
        if s.key[place] >= np.float32(s.loss[column] * s.per_weight[column]):
            return column
        settle(s, column, place)


@step
def best_swap(s: Swaps, row: int, barred: int) -> tuple[int, int]:
    """A column of an open row, and the picked one to drop for it."""
    far = least_missed(s)
    added, dropped, most, rate = -1, far, -np.inf, s.loss[far] * s.per_weight[far]
    for column in members(s.rows, row):
        if column == barred and len(members(s.rows, row)) > 1:
            continue
        gain = count = 0
        for other in members(s.columns, column):
            supply, weight = s.row[np.uint32(other), ACTIVITY], s.row[np.uint32(other), WEIGHT]
            gain += weight * (supply == 0)
            owner = np.uint32(s.row[np.uint32(other), OWNER] if supply == 1 else len(s.loss))
            s.relieved[count] = owner
            count += (supply == 1) & (s.relief[owner] == 0)
            s.relief[owner] += weight
        partner, least = far, 0.0
        for owner in s.relieved[:count]:
            loss = s.loss[owner] - s.relief[owner] - rate * s.weight[owner]
            if loss <= least and owner != s.state[NEWEST]:
                partner, least = np.int64(owner), loss
            s.relief[owner] = 0
        value = gain - rate * s.weight[column] - least
        if value > most or (value == most and s.age[column] < s.age[added]):
            added, dropped, most = np.int64(column), partner, value
        s.state[WORK] += 4 + len(members(s.columns, column))
    return added, dropped


@hot_kernel
def take(s: Swaps, columns: Array) -> None:
    """Flip some columns, which must lead to a cover that is better than the best."""
    for column in columns:
        flip(s, column)
    save_best(s, s.picked)


@hot_kernel
def swap(s: Swaps, work: int) -> None:
    """Go on for about `work` steps. No row may be empty."""
    end, barred = s.state[WORK] + work, -1
    while s.state[WORK] < end and s.state[BEST]:
        s.state[STEP] += 1
        before, added, dropped = s.state[OPEN], -1, np.int64(-1)
        if before and not s.state[PICKS]:
            added = dropped = np.int64(members(s.rows, np.int64(s.open_rows[LISTED, 0]))[0])
        elif before:
            added, dropped = best_swap(s, np.int64(s.open_rows[LISTED, below(s, before)]), barred)
        else:
            dropped = np.int64(s.heap[LISTED, below(s, s.state[PICKS])])
        column = added if before else dropped
        s.state[NEWEST], barred = added, dropped
        while True:
            flip(s, column)
            if s.state[COST] < s.state[BEST] or s.state[PICKS] == 0:
                break
            column = dropped if s.picked[dropped] else least_missed(s)
        if s.state[OPEN] == 0 and s.state[COST] < s.state[BEST]:
            save_best(s, s.picked)
        if s.state[OPEN] >= max(before, 1):
            s.row[s.open_rows[LISTED, below(s, s.state[OPEN])], WEIGHT] += 1
