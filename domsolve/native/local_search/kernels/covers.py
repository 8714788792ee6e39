"""Local search for good covers. It proves nothing, and is deterministic for a given seed.

`walk` keeps the cost just under the best so far, swaps columns to close the open rows, and makes
the rows that stay open weigh more.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import LISTED, Array, Lists, members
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

SAMPLE = 64  # of the picked columns, when there are more to choose a removal from


class Walk(NamedTuple):
    rows: Lists
    columns: Lists
    conflicts: Lists
    weight: Array
    row_amounts: Array  # the coefficients, along `rows` and along `columns`; empty if it is plain
    column_amounts: Array
    largest: Array  # of each row's coefficients
    picked: Array
    best: Array
    score: Array  # the row weight that a column would close, or that it alone keeps closed
    age: Array
    fresh: Array  # whether a row of the column has changed since it was removed
    clashes: Array
    residual: Array  # a row's demand less its activity
    coverer: Array  # the xor of a row's picked columns
    row_weight: Array
    picks: Array  # LISTED and PLACE: the picked columns
    open_rows: Array  # likewise
    changed: Array  # LISTED and MARKED: the columns that may differ from `best`
    state: Array


def new_walk(
    rows: Lists,
    columns: Lists,
    conflicts: Lists,
    weight: Array,
    demand: Array,
    amounts: tuple[Array, Array] | None,
    seed: int,
) -> Walk:
    n, m = len(weight), len(demand)
    state = np.zeros(9, np.int64)
    state[[BEST, RANDOM, OPEN]] = NO_COST, seed, m
    largest, score = np.zeros(0, np.int32), columns.starts
    if amounts and m:
        largest = np.maximum.reduceat(amounts[0], rows.starts[:-1])
        score = np.append(0, np.cumsum(amounts[1]))[score]
    return Walk(
        rows,
        columns,
        conflicts,
        weight,
        amounts[0] if amounts else largest,
        amounts[1] if amounts else largest,
        largest,
        picked=np.zeros(n, np.bool_),
        best=np.zeros(n, np.bool_),
        score=score[1:] - score[:-1],
        age=np.zeros(n, np.int64),
        fresh=np.ones(n, np.bool_),
        clashes=np.zeros(n, np.int32),
        residual=demand.astype(np.int32),
        coverer=np.zeros(m, np.int32),
        row_weight=np.ones(m, np.int64),
        picks=np.zeros((2, n), np.int32),
        open_rows=np.array([np.arange(m, dtype=np.int32)] * 2),
        changed=np.zeros((2, n), np.int32),
        state=state,
    )


@step
def cover_once(w: Walk, column: int, sign: int) -> None:
    for row in members(w.columns, column):
        before = w.coverer[row]
        w.coverer[row] ^= column
        w.residual[row] -= sign
        others, change = (sign < 0) - w.residual[row], sign * w.row_weight[row]
        w.state[WORK] += 2
        if others == 0:
            enter_or_leave(w.open_rows, w.state, OPEN, row, -sign)
            w.state[WORK] += len(members(w.rows, row))
            for other in members(w.rows, row):
                w.score[np.uint32(other)] -= change
                w.fresh[np.uint32(other)] = True
        elif others == 1:
            w.score[before if sign > 0 else w.coverer[row]] -= change


@step
def needed(w: Walk, entry: int, residual: int) -> int:
    """How much of an entry its row needs, given what the other columns give."""
    amount = w.row_amounts[entry]
    return min(max(residual + amount * w.picked[np.uint32(w.rows.items[entry])], 0), amount)


@step
def rescore(w: Walk, row: int, before: int, after: int) -> None:
    """Bring the scores of a row's columns from one residual to another."""
    if max(before, after) > -w.largest[row] and min(before, after) < w.largest[row]:
        w.state[WORK] += 2 * len(members(w.rows, row))
        for entry in range(w.rows.starts[row], w.rows.starts[row + 1]):
            other, change = np.uint32(w.rows.items[entry]), needed(w, entry, after)
            w.score[other] += (change - needed(w, entry, before)) * w.row_weight[row]
            w.fresh[other] = True


@step
def cover_amounts(w: Walk, column: int, sign: int) -> None:
    for entry in range(w.columns.starts[column], w.columns.starts[column + 1]):
        row = w.columns.items[entry]
        before = np.int64(w.residual[row])
        after = w.residual[row] = before - sign * w.column_amounts[entry]
        w.state[WORK] += 2
        if (before > 0) != (after > 0):
            enter_or_leave(w.open_rows, w.state, OPEN, row, -sign)
        rescore(w, np.int64(row), before, after)


@step
def flip(w: Walk, column: int) -> None:
    sign = -1 if w.picked[column] else 1
    w.picked[column], w.age[column] = sign > 0, w.state[STEP]
    w.state[COST] += sign * w.weight[column]
    enter_or_leave(w.picks, w.state, PICKS, column, sign)
    mark_changed(w, column)
    for other in members(w.conflicts, column):
        w.clashes[other] += sign
    own = w.score[column]
    if len(w.largest):
        cover_amounts(w, column, sign)
    else:
        cover_once(w, column, sign)
    w.score[column], w.fresh[column] = own, False


@step
def least_missed(w: Walk, spared: int) -> int:
    count, choice, least = w.state[PICKS], np.int64(w.picks[LISTED, 0]), np.inf
    for i in range(min(count, SAMPLE)):
        column = w.picks[LISTED, i if count <= SAMPLE else below(w, count)]
        loss = w.score[column] / (w.weight[column] + 1e-9)
        if column != spared and (loss < least or (loss == least and w.age[column] < w.age[choice])):
            choice, least = column, loss
    w.state[WORK] += 4 * min(count, SAMPLE)
    return choice


@step
def most_wanted(w: Walk, row: int) -> int:
    choice, most = 0, -0.5
    for column in members(w.rows, row):
        gain = w.score[column] / ((w.weight[column] + 1e-9) * (1 + 2 * w.clashes[column]))
        gain = gain if w.fresh[column] else 0.0
        gain = -1.0 if w.picked[column] else gain
        if gain > most or (gain == most and w.age[column] < w.age[choice]):
            choice, most = column, gain
    return choice


@step
def keep_if_best(w: Walk) -> None:
    if w.state[OPEN] == 0 and w.state[COST] < w.state[BEST]:
        save_best(w, w.picked)


@hot_kernel
def start_greedily(w: Walk, first: Array) -> None:
    """Take these columns, then others by falling gain per weight, and drop what is left useless."""
    for column in first:
        if w.score[column] and not w.clashes[column]:
            flip(w, np.int64(column))
    threshold = np.inf
    while w.state[OPEN] and threshold > 0:
        best = 0.0
        for column in range(len(w.weight)):
            if not w.picked[column] and not w.clashes[column]:
                ratio = w.score[column] / (w.weight[column] + 1e-9)
                if ratio >= threshold:
                    flip(w, np.int64(column))
                else:
                    best = max(best, ratio)
        threshold = best * 0.95
    for column in range(len(w.weight)):
        if w.picked[column] and w.score[column] == 0:
            flip(w, np.int64(column))
    keep_if_best(w)


@hot_kernel
def walk(w: Walk, work: int, goal: int) -> None:
    """Go on for about `work` steps, or until the best cost is `goal`. No row may be empty."""
    w.state[WORK] = 0
    while w.state[WORK] < work and w.state[BEST] > goal:
        w.state[STEP] += 1
        w.state[WORK] += 16
        if w.state[PICKS]:
            flip(w, least_missed(w, w.state[NEWEST]))
        for _ in range(w.state[OPEN]):
            if w.state[OPEN] == 0:
                break
            column = most_wanted(w, w.open_rows[LISTED, below(w, w.state[OPEN])])
            if w.state[COST] + w.weight[column] >= w.state[BEST]:
                break
            for other in members(w.conflicts, column):
                if w.picked[other]:
                    flip(w, np.int64(other))
            flip(w, column)
            w.state[NEWEST] = column
            if w.state[COST] + w.weight[column] >= w.state[BEST]:
                break
        keep_if_best(w)
        for row in w.open_rows[LISTED, : w.state[OPEN]]:
            w.row_weight[row] += 1
            w.state[WORK] += len(members(w.rows, row))
            if len(w.largest):
                for entry in range(w.rows.starts[row], w.rows.starts[row + 1]):
                    w.score[w.rows.items[entry]] += needed(w, entry, np.int64(w.residual[row]))
            else:
                for column in members(w.rows, row):
                    w.score[np.uint32(column)] += 1
