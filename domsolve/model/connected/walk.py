"""Good connected covers. Nothing here proves anything, and all is deterministic for a given seed.

`grow` builds one greedily. `walk` keeps a connected set just under the best cost so far, and makes
the rows that stay open weigh more. `anneal` moves among connected covers, and scales to millions
of columns, since it only looks so far to see whether a set stays connected.
"""

import math
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import LISTED, Array, Lists, members, mix
from ...runtime.jit import hot_kernel, step
from ...support.walk_state import NO_COST, enter_or_leave

COST, BEST, LEAST_SIZE, PICKS, OPEN, STEP, NEWEST, STAMP, REACHED, FAR_SIDE, RANDOM, WORK = range(
    12
)
JOINED, QUEUED = range(2)
MOST_SIDES = 62  # a bit for each; a column with more picked neighbours stays where it is
NEAR = 6  # columns; a search goes k times as far once in k times (fitted)


class Walk(NamedTuple):
    graph: Lists
    rows: Lists
    columns: Lists
    amount: Array  # for each entry of `columns`
    weight: Array
    picked: Array
    best: Array
    residual: Array  # each row's demand less its activity
    links: Array  # laid out like the graph: the picked neighbours of each column
    degree: Array  # how many those are
    picks: Array  # LISTED and PLACE: the picked columns
    open_rows: Array  # likewise
    row_weight: Array
    age: Array
    # Scratch space:
    seen: Array  # a stamp, with the column's side in its low bits
    tally: Array
    queue: Array
    key: Array
    sides: Array  # the side that each has JOINED, and how many of its columns are QUEUED
    state: Array


def new_walk(
    graph: Lists,
    rows: Lists,
    columns: Lists,
    amount: Array,
    demand: Array,
    weight: Array,
    least_size: int,
    seed: int,
) -> Walk:
    n, m = len(weight), len(demand)
    state = np.zeros(12, np.int64)
    state[[BEST, RANDOM, OPEN, LEAST_SIZE]] = NO_COST, seed, m, min(least_size, n + 1)
    return Walk(
        graph,
        rows,
        columns,
        amount,
        weight,
        picked=np.zeros(n, np.bool_),
        best=np.zeros(n, np.bool_),
        residual=demand.astype(np.int32),
        links=np.empty(len(graph.items), np.int32),
        degree=np.zeros(n, np.int32),
        picks=np.zeros((2, n), np.int32),
        open_rows=np.array([np.arange(m, dtype=np.int32)] * 2),
        row_weight=np.ones(m, np.int64),
        age=np.zeros(n, np.int64),
        seen=np.zeros(n, np.int64),
        tally=np.zeros(n, np.int64),
        queue=np.zeros(n + 1, np.int64),
        key=np.zeros(n + 1, np.float64),
        sides=np.zeros((2, MOST_SIDES), np.int64),
        state=state,
    )


@step
def chance(state: Array) -> float:
    """Uniform, above 0 and below 1."""
    state[RANDOM] = mix(state[RANDOM])
    return ((state[RANDOM] & 0xFFFFFFFF) + 0.5) / (1 << 32)


@step
def flip(w: Walk, column: int) -> None:
    sign, state = -1 if w.picked[column] else 1, w.state
    w.picked[column], w.age[column] = sign > 0, state[STEP]
    state[COST] += sign * w.weight[column]
    enter_or_leave(w.picks, state, np.int64(PICKS), column, sign)
    for entry in range(w.columns.starts[column], w.columns.starts[column + 1]):
        row = np.int64(w.columns.items[entry])
        was_open = w.residual[row] > 0
        w.residual[row] -= sign * w.amount[entry]
        if was_open != (w.residual[row] > 0):
            enter_or_leave(w.open_rows, state, np.int64(OPEN), row, -sign)
    for other in members(w.graph, column):
        first = w.graph.starts[other]
        if sign > 0:
            w.links[first + w.degree[other]] = column
        else:
            at = first
            while w.links[at] != column:
                at += 1
            w.links[at] = w.links[first + w.degree[other] - 1]
        w.degree[other] += sign
    state[WORK] += 4 * len(members(w.graph, column)) + len(members(w.columns, column))


@step
def worth(w: Walk, column: int) -> float:
    """For each unit of its weight, the row weight that a column would meet, or alone meets."""
    total, own = 0, np.int64(w.picked[column])
    for entry in range(w.columns.starts[column], w.columns.starts[column + 1]):
        row, amount = w.columns.items[entry], w.amount[entry]
        total += w.row_weight[row] * min(max(w.residual[row] + own * amount, 0), amount)
    w.state[WORK] += 2 + len(members(w.columns, column)) // 2
    return total / (w.weight[column] + 1e-3)


@step
def side_of(sides: Array, side: int) -> int:
    while sides[JOINED, side] != side:
        side = sides[JOINED, side]
    return side


@step
def split_by(w: Walk, column: int, reach: int) -> int:
    """The sides that the set may fall into without a column, a bit for each; or -1 if too many.

    Searches from all its neighbours at once, through `reach` columns at most, and marks their
    sides. If just one side was left to search, it is FAR_SIDE, and has all the unmarked columns.
    """
    state, sides, count = w.state, w.sides, np.int64(w.degree[column])
    if count > MOST_SIDES:
        return -1
    state[STAMP] += 64
    stamp, done, end, growing, apart = state[STAMP], 0, count, count, (1 << count) - 1
    for side in range(count):
        w.queue[side] = w.links[w.graph.starts[column] + side]
        w.seen[w.queue[side]], sides[JOINED, side], sides[QUEUED, side] = stamp + side, side, 1
    while growing > 1 and done < min(reach + count, end):
        here = w.queue[done]
        done += 1
        if w.degree[here] > reach + MOST_SIDES:  # a hub stays unsearched, for others to meet
            continue
        side, first = side_of(sides, w.seen[here] - stamp), w.graph.starts[here]
        for at in range(first, first + w.degree[here]):
            other = w.links[at]
            if other == column:
                continue
            if w.seen[other] < stamp:
                w.seen[other], w.queue[end] = stamp + side, other
                sides[QUEUED, side] += 1
                end += 1
            met = side_of(sides, w.seen[other] - stamp)
            if met != side:
                sides[JOINED, met], apart, growing = side, apart ^ (1 << met), growing - 1
                sides[QUEUED, side] += sides[QUEUED, met]
        sides[QUEUED, side] -= 1
        growing -= sides[QUEUED, side] == 0
    state[REACHED], state[FAR_SIDE] = end, -1
    for side in range(count if growing == 1 else 0):
        if sides[JOINED, side] == side and sides[QUEUED, side]:
            state[FAR_SIDE] = side
    state[WORK] += 4 + 4 * done
    return apart


@step
def is_one_side(apart: int) -> bool:
    return apart & (apart - 1) == 0


@step
def keep_if_best(w: Walk) -> None:
    state = w.state
    if state[COST] < state[BEST] and not state[OPEN] and state[PICKS] >= state[LEAST_SIZE]:
        state[BEST] = state[COST]
        for column in range(len(w.best)):
            w.best[column] = w.picked[column]


@step
def sink(heap: Array, key: Array, size: int, item: int, value: float) -> None:
    """Put an item in place of the top of a heap, which has its largest key at index 1."""
    at = 1
    while 2 * at <= size:
        child = 2 * at + (2 * at < size and key[2 * at + 1] > key[2 * at])
        if key[child] <= value:
            break
        heap[at], key[at], at = heap[child], key[child], child
    heap[at], key[at] = item, value


@step
def rise(heap: Array, key: Array, at: int, item: int, value: float) -> None:
    while at > 1 and key[at >> 1] < value:
        heap[at], key[at], at = heap[at >> 1], key[at >> 1], at >> 1
    heap[at], key[at] = item, value


@hot_kernel
def grow(w: Walk, start: int, wanted: Array) -> None:
    """From nothing, add the neighbour of most worth again and again, the `wanted` ones first.

    Useless neighbours are taken in the order in which they were met, so that they lead to the
    nearest open row; those that led nowhere are then taken out again.
    """
    state, heap, key, size = w.state, w.queue, w.key, 1
    heap[1], key[1] = start, math.inf
    while size and (state[OPEN] or state[PICKS] < state[LEAST_SIZE]):
        column, value = heap[1], key[1]
        now = worth(w, column) if 0 < value < math.inf else value
        if now < value:
            sink(heap, key, size, column, now if now else -1.0 - w.age[column])
            continue
        size -= 1
        sink(heap, key, size, heap[size + 1], key[size + 1])
        state[STEP] += 1
        flip(w, column)
        for other in members(w.graph, column):
            if w.degree[other] == 1 and not w.picked[other]:
                size, w.age[other] = size + 1, state[STEP]
                rise(heap, key, size, np.int64(other), math.inf if wanted[other] else 1e300)
    for place in range(state[PICKS] - 1, -1, -1):
        column = np.int64(w.picks[LISTED, place])
        if not state[OPEN] and state[PICKS] > state[LEAST_SIZE] and not worth(w, column):
            if is_one_side(split_by(w, column, np.int64(8 * NEAR))):
                flip(w, column)
    keep_if_best(w)


@step
def least_missed(w: Walk) -> int:
    """The picked column of least worth that leaves the rest connected; the newest if no other."""
    state, count = w.state, w.state[PICKS]
    for place in range(count):
        column = np.int64(w.picks[LISTED, place])
        w.key[place] = 1e300 if column == state[NEWEST] else worth(w, column)
    for _ in range(count):
        choice = 0
        for place in range(count):
            older = w.age[w.picks[LISTED, place]] < w.age[w.picks[LISTED, choice]]
            if w.key[place] < w.key[choice] or (w.key[place] == w.key[choice] and older):
                choice = place
        column, w.key[choice] = np.int64(w.picks[LISTED, choice]), math.inf
        state[WORK] += count
        if is_one_side(split_by(w, column, count)):
            return column
    return -1


@step
def most_wanted(w: Walk, columns: Array) -> int:
    """The one of most worth that is next to the set, but not one that has just left it; or -1."""
    state, choice, most = w.state, -1, -1.0
    oldest = state[STEP] - int(3 * chance(state))
    for column in columns:
        if not w.picked[column] and w.age[column] < oldest:
            if w.degree[column] or not state[PICKS]:
                value = worth(w, np.int64(column))
                if value > most or (value == most and w.age[column] < w.age[choice]):
                    choice, most = np.int64(column), value
    return choice


@hot_kernel
def walk(w: Walk, work: int, goal: int) -> None:
    """Search until `work` is spent or the best cost is down to `goal`."""
    state = w.state
    state[WORK] = 0
    while state[WORK] < work and state[BEST] > goal:
        state[STEP] += 1
        state[WORK] += 10 + state[OPEN]
        keep_if_best(w)
        # It stays below the best cost with a column to spare, which is then added.
        spare = w.weight[state[NEWEST]]
        while state[PICKS] and (state[COST] + spare >= state[BEST] or not state[OPEN]):
            column = least_missed(w)
            if column < 0:
                return
            flip(w, column)
            keep_if_best(w)
        if not state[OPEN]:
            return
        row = w.open_rows[LISTED, int(chance(state) * state[OPEN])]
        column = most_wanted(w, members(w.rows, row))
        if column < 0 and state[PICKS]:
            near = w.picks[LISTED, int(chance(state) * state[PICKS])]
            column = most_wanted(w, members(w.graph, near))
        if column >= 0:
            flip(w, column)
            state[NEWEST] = column
        for place in range(state[OPEN]):
            w.row_weight[w.open_rows[LISTED, place]] += 1


@step
def joins(w: Walk, column: int, leaving: int, apart: int) -> bool:
    """Whether a column is next to each of the sides that `split_by` has just found."""
    first, stamp, far = w.graph.starts[column], w.state[STAMP], w.state[FAR_SIDE]
    for at in range(first, first + w.degree[column]):
        other = w.links[at]
        if w.seen[other] >= stamp:
            apart &= ~(1 << side_of(w.sides, w.seen[other] - stamp))
        elif other != leaving and far >= 0:
            apart &= ~(1 << far)
    return apart == 0


@step
def tally_needs(w: Walk, column: int) -> tuple[int, int]:
    """Count for all columns the rows of theirs that need this one. Returns a full count and a row.

    Counts start from a stamp, so none has to be cleared.
    """
    full, last = w.state[STEP], -1
    for entry in range(w.columns.starts[column], w.columns.starts[column + 1]):
        row = np.int64(w.columns.items[entry])
        if w.residual[row] + w.amount[entry] > 0:
            alike = 0
            for other in members(w.rows, row):
                if last < 0 or w.tally[other] == full:
                    w.tally[other] = full + 1
                    alike += other != column
            full, last = full + 1, row
            w.state[WORK] += len(members(w.rows, row))
            if not alike:
                w.state[STEP] = full
                return -1, row
    w.state[STEP] = full
    return full, last


@step
def move(w: Walk, column: int, temperature: float) -> None:
    """Drop a picked column, or swap it for a random one that does its work."""
    state = w.state
    full, needy = tally_needs(w, column)
    apart = split_by(w, column, int(NEAR / chance(state))) if full >= 0 else -1
    if apart < 0:
        return
    if needy < 0 and is_one_side(apart) and state[PICKS] > state[LEAST_SIZE]:
        flip(w, column)
        return
    if needy >= 0:
        rivals = members(w.rows, needy)
    else:  # it only joins its sides, and any other bridge between them will do
        rivals = members(w.graph, w.queue[int(chance(state) ** 2 * state[REACHED])])
    choice, count = -1, 0
    heaviest = w.weight[column] - temperature * math.log(chance(state))
    for other in rivals:
        if (needy < 0 or w.tally[other] == full) and not w.picked[other]:
            if w.weight[other] <= heaviest and joins(w, np.int64(other), column, apart):
                count += 1
                choice = np.int64(other) if chance(state) * count < 1 else choice
    state[WORK] += 2 * len(rivals)
    if choice >= 0:
        flip(w, choice)
        flip(w, column)
        if state[OPEN]:  # it gives some row less than the other did
            flip(w, column)
            flip(w, choice)


@hot_kernel
def anneal(w: Walk, order: Array, temperature: float, birth_rate: float, whole: bool) -> None:
    """Visit these columns: move each picked one, and now and then add one. No row may be open.

    `whole` says that this ends a round of all columns.
    """
    state = w.state
    wait = -math.log(chance(state)) / birth_rate
    for place in range(len(order)):
        column = np.int64(order[place])
        if w.picked[column]:
            move(w, column, temperature)
        elif wait >= 1:
            wait -= 1
        else:
            wait = -math.log(chance(state)) / birth_rate
            light = w.weight[column] < temperature * math.log(1 / (birth_rate * chance(state)))
            if w.degree[column] and light:
                flip(w, column)
    state[WORK] += len(order)
    if whole:
        keep_if_best(w)
