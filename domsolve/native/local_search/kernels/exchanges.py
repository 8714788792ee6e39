"""Annealing for covers with demands, penalties or size limits.

A move adds a column and drops those that it makes worth dropping. A row with a penalty column is
left open at that column's weight and size, and no other row ever opens. The size limits are not
kept but paid for, at a rate that rises while they are broken and falls while they hold, so the
search stays near the limit and keeps passing through solutions.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel, step
from ....support.walk_state import BEST, COST, NO_COST, RANDOM, below, luck, mark_changed, save_best

SIZE, LEAST, MOST = 4, 5, 6  # further places in `state`
HARD, WEIGHT, BULK = range(3)  # what open rows come to: how many may not be open; weight; size
BEGIN, END = range(2)
COLUMN, AMOUNT = range(2)
NOTED = 3  # a further part of a relief: whether its column is in `relieved`
KINK = 0.3  # fitted: size costs this part more than the rate beyond a limit, and less within it
DRIFT = 0.15  # fitted: how far the logarithm of the rate can move in one visit to every column


class Exchange(NamedTuple):
    columns: Lists
    amounts: Array  # the coefficients, along `columns`
    conflicts: Lists
    weight: Array
    size: Array
    movable: Array  # the columns that are not penalties
    open_cost: Array  # [row]: what it comes to while it is open
    largest: Array  # of each row's coefficients
    residual: Array
    held: Array  # [row]: where its picked columns begin and end in `holders`
    holders: Array  # a column and its coefficient
    picked: Array
    best: Array
    loss: Array  # [picked column]: the open costs of the rows that would open without it
    relief: Array  # the part of that which the column on offer would take over
    relieved: Array  # lists the columns with some relief
    clashes: Array
    changed: Array
    state: Array
    rate: Array  # the price of a unit of size


def new_exchange(
    columns: Lists,
    amounts: Array,
    conflicts: Lists,
    weight: Array,
    size: Array,
    limits: tuple[int, int],
    demand: Array,
    penalty: Array,
    seed: int,
) -> Exchange:
    """`penalty` has each row's penalty column, or -1. Nothing is picked yet."""
    n, m, soft = len(weight), len(demand), penalty >= 0
    open_cost = np.column_stack((~soft, soft * weight[penalty], soft * size[penalty]))
    movable = np.ones(n, np.bool_)
    movable[penalty[soft]] = False
    largest = np.ones(m, np.int32)
    if (large := (amounts > 1) & np.repeat(movable, np.diff(columns.starts))).any():
        np.maximum.at(largest, columns.items[large], amounts[large])
    lengths = np.bincount(columns.items, minlength=m)
    state = np.zeros(7, np.int64)
    state[[COST, SIZE, BEST, RANDOM, LEAST, MOST]] = (
        *open_cost.sum(axis=0)[1:],
        NO_COST,
        seed,
        *limits,
    )
    return Exchange(
        columns,
        amounts,
        conflicts,
        weight,
        size,
        np.flatnonzero(movable),
        open_cost,
        largest,
        residual=demand.astype(np.int32),
        held=np.repeat(np.cumsum(lengths) - lengths, 2).reshape(m, 2),
        holders=np.zeros((len(amounts), 2), np.int32),
        picked=np.zeros(n, np.bool_),
        best=np.zeros(n, np.bool_),
        loss=np.zeros((n, 3), np.int64),
        relief=np.zeros((n, 4), np.int64),
        relieved=np.zeros(n, np.int32),
        clashes=np.zeros(n, np.int32),
        changed=np.zeros((2, n), np.int32),
        state=state,
        rate=np.zeros(1),
    )


@step
def charge(e: Exchange, account: Array, column: int, row: int, sign: int) -> None:
    for part in range(3):
        account[column, part] += sign * e.open_cost[row, part]


@step
def is_needed(residual: int, amount: int) -> int:
    return np.int64(-amount < residual <= 0)


@step
def flip(e: Exchange, column: int) -> None:
    sign = -1 if e.picked[column] else 1
    e.picked[column] = sign > 0
    e.state[COST] += sign * e.weight[column]
    e.state[SIZE] += sign * e.size[column]
    mark_changed(e, column)
    for other in members(e.conflicts, column):
        e.clashes[other] += sign
    for entry in range(e.columns.starts[column], e.columns.starts[column + 1]):
        row, amount = np.int64(e.columns.items[entry]), np.int64(e.amounts[entry])
        before = np.int64(e.residual[row])
        after = e.residual[row] = before - sign * amount
        opened = np.int64(after > 0) - np.int64(before > 0)
        e.state[COST] += opened * e.open_cost[row, WEIGHT]
        e.state[SIZE] += opened * e.open_cost[row, BULK]
        place, end = e.held[row, END], e.held[row, END]
        for i in range(e.held[row, BEGIN], end):
            other, share = np.int64(e.holders[i, COLUMN]), np.int64(e.holders[i, AMOUNT])
            change = is_needed(after, share) - is_needed(before, share)
            if other == column:
                place = i
            elif change:
                charge(e, e.loss, other, row, change)
        charge(e, e.loss, column, row, -opened)
        e.held[row, END] += sign
        if sign > 0:
            e.holders[end, COLUMN], e.holders[end, AMOUNT] = column, amount
        else:
            e.holders[place, COLUMN], e.holders[place, AMOUNT] = (
                e.holders[end - 1, COLUMN],
                e.holders[end - 1, AMOUNT],
            )


@step
def excess(e: Exchange, size: int) -> int:
    return max(size - e.state[MOST], e.state[LEAST] - size)


@step
def burden(e: Exchange, size: int) -> float:
    beyond = excess(e, size)
    return e.rate[0] * (beyond + KINK * abs(beyond))


@step
def rise(e: Exchange, size: int, weight: int, bulk: int) -> float:
    """What it costs to add some weight and bulk to a solution of this size."""
    return weight + (burden(e, size + bulk) - burden(e, size) if bulk and e.rate[0] else 0.0)


@step
def survey(e: Exchange, column: int) -> tuple[int, int, int]:
    """The weight and size that adding a column would add, and how many columns it relieves."""
    weight, bulk, count = e.weight[column], e.size[column], 0
    for entry in range(e.columns.starts[column], e.columns.starts[column + 1]):
        row = np.int64(e.columns.items[entry])
        before = np.int64(e.residual[row])
        after = before - e.amounts[entry]
        if before > 0:
            if after <= 0:
                weight, bulk = weight - e.open_cost[row, WEIGHT], bulk - e.open_cost[row, BULK]
        elif before > -e.largest[row]:
            for i in range(e.held[row, BEGIN], e.held[row, END]):
                if -before < e.holders[i, AMOUNT] <= -after:
                    other = np.int64(e.holders[i, COLUMN])
                    e.relieved[count] = other
                    count += e.relief[other, NOTED] == 0
                    e.relief[other, NOTED] = 1
                    charge(e, e.relief, other, row, 1)
    return weight, bulk, count


@step
def offer(e: Exchange, column: int, allowance: float) -> None:
    """Add a column in exchange for others, unless that costs more than the allowance."""
    weight, bulk, relieved = survey(e, column)
    cost, size, count = e.state[COST], e.state[SIZE], 0
    for other in e.relieved[:relieved]:
        loss, relief = e.loss[other], e.relief[other]
        if loss[HARD] == relief[HARD]:
            dearer = loss[WEIGHT] - relief[WEIGHT] - e.weight[other]
            larger = loss[BULK] - relief[BULK] - e.size[other]
            if rise(e, size + bulk, dearer, larger) <= allowance or e.clashes[column]:
                weight, bulk = weight + dearer, bulk + larger
                e.relieved[count], count = other, count + 1
        for part in range(4):
            relief[part] = 0
    if count < e.clashes[column] or rise(e, size, weight, bulk) > allowance:
        return
    first = below(e, count)
    for undoing in range(2):  # what can go alone may not be able to go with the others
        for i in range(-1, count):
            other = column if i < 0 else np.int64(e.relieved[(first + i) % count])
            if i < 0 or (not e.picked[other] if undoing else e.loss[other, HARD] == 0):
                flip(e, other)
        if not e.clashes[column]:
            if rise(e, size, e.state[COST] - cost, e.state[SIZE] - size) <= allowance:
                break


@hot_kernel
def take(e: Exchange, columns: Array) -> None:
    for column in columns:
        flip(e, column)


@hot_kernel
def anneal(e: Exchange, begin: int, end: int, heat: tuple[float, float], drift: float) -> bool:
    """Visit the movable columns in turn, and return whether the size then fits."""
    weight_heat, size_heat = heat
    up, place = np.exp(drift / len(e.movable)), begin % len(e.movable)
    for _ in range(end - begin):
        column, place = e.movable[place], place + 1 if place + 1 < len(e.movable) else 0
        fits = excess(e, e.state[SIZE]) <= 0
        if e.rate[0]:
            e.rate[0] = min(max(e.rate[0] / up if fits else e.rate[0] * up, 1e-30), 1e30)
        if fits and e.state[COST] < e.state[BEST]:
            save_best(e, e.picked)
        if e.picked[column] and e.loss[column, HARD]:
            continue
        allowance = (weight_heat + e.rate[0] * size_heat) * luck(e)
        if not e.picked[column]:
            offer(e, column, allowance)
            continue
        dearer, larger = e.loss[column, WEIGHT], e.loss[column, BULK]
        if rise(e, e.state[SIZE], dearer - e.weight[column], larger - e.size[column]) <= max(
            allowance, 0.0
        ):
            flip(e, column)
    return bool(excess(e, e.state[SIZE]) <= 0)
