"""Branch and bound on adjacency lists: any cover, with any number of columns.

Its own bound is Lagrangian. It also has the three bounds of Bird's thesis, for comparison.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel, step

NODES, WORK, FOUND, TRAIL, COST, SIZE, LEFT, LIVE, MIN_SIZE, MAX_SIZE = range(10)
LAGRANGE, FIXED_ORDER, DD, MDD = range(4)
FREE, PICKED, DROPPED = range(3)
ROUNDING = 1e-9  # relative to the terms of a bound: far above what float64 can lose in adding them


class Sparse(NamedTuple):
    rows: Lists
    columns: Lists
    conflicts: Lists
    row_amounts: Lists  # the coefficients, in the order of `rows`
    column_amounts: Lists
    weight: Array
    size: Array
    status: Array
    residual: Array  # a row's demand, less what the picked columns give it
    trail: Array  # the columns that have left FREE, in order
    marks: Array  # where on the trail each pick of the stack is
    open_rows: Array
    live: Array  # the free columns that cover an open row
    gain: Array
    reduced: Array  # a column's weight less the prices of its open rows
    price: Array
    direction: Array
    tally: Array
    state: Array


def new_sparse(
    rows: Lists,
    columns: Lists,
    conflicts: Lists,
    weight: Array,
    size: Array,
    limits: tuple[int, int],
    demand: Array,
    amounts: tuple[Array, Array],
) -> Sparse:
    n, m = len(weight), len(rows.starts) - 1
    state = np.zeros(10, np.int64)
    state[[MIN_SIZE, MAX_SIZE]] = limits
    by_row, by_column = amounts
    share = np.append((weight / np.maximum(np.diff(columns.starts), 1))[rows.items], np.inf)
    return Sparse(
        rows,
        columns,
        conflicts,
        Lists(rows.starts, by_row),
        Lists(columns.starts, by_column),
        weight,
        size,
        status=np.zeros(n, np.int8),
        residual=demand.astype(np.int64),
        trail=np.zeros(n, np.int32),
        marks=np.zeros(n + 1, np.int32),
        open_rows=np.arange(m, dtype=np.int32),
        live=np.zeros(n, np.int32),
        gain=np.zeros(n, np.int32),
        reduced=np.zeros(n),
        price=np.minimum.reduceat(share, rows.starts)[:m],
        direction=np.zeros(m),
        tally=np.zeros(m + 2, np.int32),
        state=state,
    )


@step
def settle(s: Sparse, column: int, status: int) -> None:
    s.status[column], s.trail[s.state[TRAIL]] = status, column
    s.state[TRAIL] += 1


@step
def account(s: Sparse, column: int, sign: int) -> None:
    s.state[COST] += sign * s.weight[column]
    s.state[SIZE] += sign * s.size[column]
    amounts = members(s.column_amounts, column)
    for i, row in enumerate(members(s.columns, column)):
        s.residual[row] -= sign * amounts[i]


@step
def pick(s: Sparse, column: int) -> None:
    settle(s, column, PICKED)
    account(s, column, 1)
    for other in members(s.conflicts, column):
        if s.status[other] == FREE:
            settle(s, np.int64(other), DROPPED)


@step
def undo(s: Sparse, mark: int) -> None:
    for column in s.trail[mark : s.state[TRAIL]]:
        if s.status[column] == PICKED:
            account(s, np.int64(column), -1)
        s.status[column] = FREE
    s.state[TRAIL] = mark


@step
def survey(s: Sparse) -> None:
    """List the open rows and the live columns, with their gains."""
    left = live = 0
    for column in range(len(s.gain)):
        s.gain[column] = 0
    for row in range(len(s.residual)):
        if s.residual[row] > 0:
            s.open_rows[left] = row
            left += 1
            s.state[WORK] += len(members(s.rows, row)) // 4
            for column in members(s.rows, row):
                s.gain[column] += 1
    for column in range(len(s.gain)):
        if s.status[column] == FREE and s.gain[column]:
            s.live[live] = column
            live += 1
    s.state[LEFT], s.state[LIVE] = left, live
    s.state[WORK] += 8 + (len(s.gain) + len(s.residual)) // 4


@step
def lagrangian(s: Sparse) -> float:
    """A bound on the weight still needed: the rows' prices, less what columns get over weight."""
    bound = magnitude = 0.0
    for column in s.live[: s.state[LIVE]]:
        s.reduced[column] = s.weight[column]
    for row in s.open_rows[: s.state[LEFT]]:
        price, residual, amounts = s.price[row], s.residual[row], members(s.row_amounts, row)
        if price > 0:
            bound += price * residual
            magnitude += price * residual * (1 + len(amounts))
            s.state[WORK] += 1 + len(members(s.rows, row)) // 4
            for i, column in enumerate(members(s.rows, row)):
                s.reduced[np.uint32(column)] -= price * min(amounts[i], residual)
    for column in s.live[: s.state[LIVE]]:
        bound += min(s.reduced[column], 0.0)
    s.state[WORK] += s.state[LEFT] + s.state[LIVE] // 2
    return bound - ROUNDING * magnitude


@step
def move_prices(s: Sparse, distance: float) -> None:
    """A subgradient step with momentum, of a length that would raise the bound by `distance`."""
    for row in s.open_rows[: s.state[LEFT]]:
        s.direction[row] = 0.7 * s.direction[row] + 0.3 * s.residual[row]
    for column in s.live[: s.state[LIVE]]:
        if s.reduced[column] < 0:
            s.state[WORK] += len(members(s.columns, column)) // 4
            amounts = members(s.column_amounts, column)
            for i, row in enumerate(members(s.columns, column)):
                s.direction[np.uint32(row)] -= 0.3 * min(amounts[i], s.residual[np.uint32(row)])
    norm = 0.1
    for row in s.open_rows[: s.state[LEFT]]:
        if s.price[row] > 0 or s.direction[row] > 0:
            norm += s.direction[row] ** 2
    for row in s.open_rows[: s.state[LEFT]]:
        s.price[row] = max(s.price[row] + distance / norm * s.direction[row], 0.0)


@step
def priced_out(s: Sparse, budget: int, rounds: int) -> bool:
    """Whether the budget is too small. If not, drop the columns that it can't afford."""
    pace = 0.25
    for row in s.open_rows[: s.state[LEFT]]:
        s.direction[row] = 0
    while True:
        bound = lagrangian(s)
        if bound > budget * (1 + ROUNDING):
            return True
        for column in s.live[: s.state[LIVE]]:
            if s.status[column] == FREE and bound + s.reduced[column] * (1 - ROUNDING) > budget * (
                1 + ROUNDING
            ):
                settle(s, np.int64(column), DROPPED)
        rounds -= 1
        if rounds == 0:
            return False
        move_prices(s, pace * min(budget * 1.02 + 1 - bound, abs(bound) * 0.2 + 1))
        pace *= 0.9


@step
def too_few_picks(s: Sparse, picks: int, strategy: int) -> bool:
    """Bird's Bounding Strategies 3.1, 3.3 and 3.6."""
    left, top = s.state[LEFT], 0
    if strategy == FIXED_ORDER:
        for column in range(len(s.gain)):
            top = max(top, len(members(s.columns, column)))
        return picks * top < left
    for gain in range(left + 1):
        s.tally[gain] = 0
    if strategy == DD:
        for column in s.live[: s.state[LIVE]]:
            s.tally[s.gain[column]] += 1
        for gain in range(left, 0, -1):
            taken = min(picks, s.tally[gain])
            picks, top = picks - taken, top + taken * gain
        return top < left
    for row in s.open_rows[:left]:
        top = 0
        for column in members(s.rows, row):
            top = max(top, s.gain[column] if s.status[column] == FREE else 0)
        s.tally[top] += 1
    unserved = 0
    for gain in range(1, left + 1):
        unserved += s.tally[gain]
        while unserved > 0:
            picks, unserved = picks - 1, unserved - gain
    return picks < 0


@step
def sizes_fail(s: Sparse, budget: int) -> bool:
    """Whether the size limits rule out every completion."""
    missing, available, cheapest, smallest = s.state[MIN_SIZE] - s.state[SIZE], 0, np.inf, 1 << 40
    room = s.state[MAX_SIZE] - s.state[SIZE]
    for column in range(len(s.status)):
        if s.status[column] == FREE:
            available += s.size[column]
            if s.size[column]:
                cheapest = min(cheapest, s.weight[column] / s.size[column])
            smallest = min(smallest, s.size[column])
    if room < 0 or missing > min(available, room):
        return True
    if missing > 0 and missing * cheapest > budget * (1 + ROUNDING):
        return True
    if smallest == 0:
        return False
    return room // smallest < s.state[LEFT] and too_few_picks(s, room // smallest, np.int64(DD))


@step
def choose(s: Sparse, budget: int, strategy: int, rounds: int) -> int:
    """The column to branch on, or -1 if the node is dead."""
    if budget < 0 or sizes_fail(s, budget):
        return -1
    choice = -1
    if s.state[LEFT] == 0:  # a cover already: any affordable column extends it
        for column in range(len(s.status)):
            if s.status[column] == FREE and s.weight[column] <= budget:
                choice = column if choice < 0 or s.weight[column] < s.weight[choice] else choice
        return choice
    if strategy == LAGRANGE:
        if priced_out(s, budget, rounds):
            return -1
    else:
        lightest = 1 << 62
        for column in s.live[: s.state[LIVE]]:
            lightest = min(lightest, s.weight[column])
            s.reduced[column] = column if strategy == FIXED_ORDER else -s.gain[column]
        if lightest and too_few_picks(s, min(budget // lightest, s.state[LEFT]), strategy):
            return -1

    fewest, pivot = 1 << 40, 0
    for row in s.open_rows[: 1 if strategy == FIXED_ORDER else s.state[LEFT]]:
        count = -s.residual[row]  # what the row can do without
        amounts = members(s.row_amounts, row)
        for i, column in enumerate(members(s.rows, row)):
            count += (s.status[column] == FREE) * min(amounts[i], s.residual[row])
        if count < 0:
            return -1
        if count < fewest or (count == fewest and s.price[row] > s.price[pivot]):
            fewest, pivot = count, row
    for column in members(s.rows, pivot):
        if s.status[column] == FREE and (choice < 0 or s.reduced[column] < s.reduced[choice]):
            choice = column
    return choice


@hot_kernel
def search(
    s: Sparse,
    prefix: Array,
    free: Array,
    fresh: bool,
    limit: int,
    strategy: int,
    work: int,
    found: Array,
) -> int:
    """Look for covers of weight at most `limit` that add free columns to `prefix`.

    Each goes into a row of `found` as a mask; `prefix` itself does only if `fresh`. Stops just
    after a visit when `found` is full or `work` is spent, and returns the stack's depth then, or -1
    if the search is over.
    """
    undo(s, 0)
    s.state[NODES] = s.state[WORK] = s.state[FOUND] = 0
    for column in prefix:
        pick(s, np.int64(column))
    for column in range(len(free)):
        if not free[column] and s.status[column] == FREE:
            settle(s, np.int64(column), DROPPED)
    depth, rounds = 0, np.int64(40)
    while True:
        s.state[NODES] += fresh
        survey(s)
        fits = s.state[MIN_SIZE] <= s.state[SIZE] <= s.state[MAX_SIZE] and s.state[COST] <= limit
        if fresh and fits and s.state[LEFT] == 0:
            for column in range(len(free)):
                found[s.state[FOUND], column] = s.status[column] == PICKED
            s.state[FOUND] += 1
        if depth and (s.state[FOUND] == len(found) or s.state[WORK] > work):
            return depth
        if s.state[FOUND] == len(found):
            return 0
        column, rounds = choose(s, limit - s.state[COST], strategy, rounds), np.int64(12)
        fresh = column >= 0
        if fresh:
            s.marks[depth] = s.state[TRAIL]
            depth += 1
            pick(s, column)
        elif depth == 0:
            return -1
        else:
            depth -= 1
            column = s.trail[s.marks[depth]]
            undo(s, np.int64(s.marks[depth]))
            settle(s, np.int64(column), DROPPED)
