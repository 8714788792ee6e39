"""Vectorised branch and bound for covers with weights, demands or penalties.

A node takes one column or drops it, and is bounded again either way. Levels share a frame of tiles
until the open rows and the candidates have shrunk enough to pay for a smaller one.
"""

from typing import Any, NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, aligned, members
from ....runtime.jit import hot_kernel, step
from ....runtime.simd import differs, load, lowest, maximum, pointer, popcount, splat, store, where
from .prices import FOUND, NODES, WORK
from .tiles import (
    GONE,
    LANES,
    TILE,
    above,
    add_supply,
    build_tiles,
    clear_supply,
    compute_loads,
    divide,
    load_shorts,
    padded,
    store_shorts,
)
from .weighted_prices import MOST_ROUNDS, ONE, ZERO, fee_bound, rounds_for

FRAMES = 16
MOST_DEMAND, MOST_ROWS = 1000, 6000  # so that a rounded price keeps a few bits

# Fitted with the constants of fees.py.
LEAST_PART, SURE_PART, LEAST_FEE, LEAST_SCARCITY = map(np.float32, (0.004, 1.3, 0.06, 2.8))
SHRUNK, SMALLEST_FRAME = 0.68, 600  # a new frame pays at this part of the old one's cells


class Search(NamedTuple):
    """One worker's stack. Level d is the node after d picks."""

    columns: Lists
    amounts: Lists  # the coefficients, in the order of `columns`
    conflicts: Lists
    demand: Array
    weight: Array
    size: Array
    order: Array  # of the columns in a frame
    first_price: Array
    first_part: Array
    per_weight: np.float32  # fees are weights times this
    margin: np.float32  # for rounding, as a part of the terms of a bound
    longest: np.float32  # the most that a column gives all its rows
    capped: bool  # whether any coefficient is above 1
    countable: bool  # whether all that a row can be given fits in 15 bits
    limited: bool  # whether the size limit can bind
    most_size: int
    # By frame:
    height: Array
    width: Array
    row_name: Array  # [frame][row]: its number in the cover
    name: Array
    place: Array  # [frame][column of the cover]: its number in the frame, if `name` agrees
    frame_size: Array
    across: Array  # tiles of one row, block by block of columns
    tile_row: Array
    block_end: Array
    down: Array  # tiles of one column, column by column
    tile_start: Array
    column_end: Array
    # By level, in the terms of its frame:
    frame: Array
    lack: Array
    price: Array
    fee: Array
    part: Array  # the fractional solution
    rate: Array  # the price of a unit of size
    cost: Array
    taken: Array  # the size so far
    picked: Array
    # Scratch space:
    rounded: Array
    supply: Array
    load: Array
    portion: Array
    profit: Array
    row_place: Array
    slot: Array
    counters: Array


def most_tiles(rows: int, columns: int, entries: int) -> int:
    return min(entries, rows * columns // TILE + rows + columns) + 1


def stack_bytes(rows: int, columns: int, entries: int, depth: int) -> int:
    return FRAMES * 128 * most_tiles(rows, columns, entries) + 8 * (depth + 2) * (rows + columns)


def new_search(
    lists: tuple[Lists, Lists, Lists],
    demand: Array,
    weight: Array,
    size: Array,
    most_size: int,
    depth: int,
) -> Search:
    """From the columns, their coefficients and their conflicts, for up to `depth` picks."""
    (starts, rows), (_, amounts), _ = lists
    m, n, levels = len(demand), len(weight), depth + 2
    height, width, tiles = m - m % -TILE, n - n % -TILE, most_tiles(m, n, len(rows))
    per_weight = 1 / weight[weight > 0].min(initial=max(weight.max(), 1))
    fees = (weight + 0.1 * weight.mean()) * per_weight + 1e-3
    price, lengths = np.full(m, 1e9), np.diff(starts)
    np.minimum.at(price, rows, np.repeat(fees / np.maximum(lengths, 1), lengths))
    middles = np.append(rows, 0)[(starts[:-1] + starts[1:]) // 2]
    return Search(
        *lists,
        demand=demand,
        weight=weight,
        size=size,
        order=np.lexsort((middles, lengths == 1)),
        first_price=price.astype(np.float32),
        first_part=np.zeros(n, np.float32),
        per_weight=np.float32(per_weight),
        margin=np.float32(1e-5 + 2.5e-7 * n + 1e-8 * m),
        longest=np.float32(np.diff(np.append(0, np.cumsum(amounts))[starts]).max(initial=0) + 1),
        capped=bool((amounts > 1).any()),
        countable=bool(np.bincount(rows, amounts).max(initial=0) < 1 << 15),
        limited=most_size < int(size.sum()),
        most_size=most_size,
        height=np.zeros(FRAMES, np.int64),
        width=np.zeros(FRAMES, np.int64),
        row_name=np.zeros((FRAMES, m), np.int32),
        name=np.zeros((FRAMES, n), np.int32),
        place=np.zeros((FRAMES, n), np.int32),
        frame_size=np.zeros((FRAMES, width), np.float32),
        across=aligned(np.int16, FRAMES, tiles * TILE),
        tile_row=np.empty((FRAMES, tiles), np.int32),
        block_end=np.zeros((FRAMES, width // TILE + 1), np.int64),
        down=aligned(np.int16, FRAMES, tiles * TILE),
        tile_start=np.empty((FRAMES, tiles), np.int32),
        column_end=np.zeros((FRAMES, n + 1), np.int64),
        frame=np.zeros(levels, np.int64),
        lack=aligned(np.int16, levels, height),
        price=aligned(np.float32, levels, height),
        fee=aligned(np.float32, levels, width),
        part=aligned(np.float32, levels, width),
        rate=np.zeros(levels, np.float32),
        cost=np.zeros(levels, np.int64),
        taken=np.zeros(levels, np.int64),
        picked=np.zeros(levels, np.int32),
        rounded=aligned(np.int16, height),
        supply=aligned(np.int16, height),
        load=aligned(np.int16, width),
        portion=aligned(np.int16, width),
        profit=aligned(np.float32, width),
        row_place=np.full(m, -1, np.int32),
        slot=np.zeros(m, np.int64),
        counters=np.zeros(3, np.int64),
    )


@step
def start(s: Any, prefix: Array, free: Array) -> None:
    """Level 0, in the terms of the whole cover. Frame 0 only names its rows and columns."""
    s.frame[0] = s.cost[0] = s.taken[0] = 0
    s.height[0], s.width[0], s.rate[0] = len(s.demand), len(free), 0
    for row in range(len(s.demand)):
        s.row_name[0, row], s.lack[0, row], s.price[0, row] = row, s.demand[row], s.first_price[row]
    for column in range(len(free)):
        name = s.order[column]
        s.name[0, column], s.place[0, name], s.part[0, column] = name, column, s.first_part[name]
        s.fee[0, column] = s.weight[name] * s.per_weight if free[name] else GONE
    for column in prefix:
        s.cost[0] += s.weight[column]
        s.taken[0] += s.size[column]
        amounts = members(s.amounts, column)
        for i, row in enumerate(members(s.columns, column)):
            s.lack[0, row] = max(s.lack[0, row] - amounts[i], 0)
        for other in members(s.conflicts, column):
            s.fee[0, s.place[0, other]] = GONE


@step
def shrink(s: Any, level: int) -> None:
    """Move a level to a new frame, of just its open rows and its candidates."""
    old, frame = s.frame[level], s.frame[level] + 1
    lack, price, height = pointer(s.lack, level), pointer(s.price, level), 0
    for row in range(s.height[old]):
        lacking = lack[row]
        lack[height], price[height] = lacking, price[row]
        s.row_name[frame, height] = s.row_name[old, row]
        height += lacking > 0
    for row in range(height, padded(height)):
        lack[row], price[row] = 0, 0
    fee, part, width = pointer(s.fee, level), pointer(s.part, level), 0
    for column in range(s.width[old]):
        charged, name = fee[column], s.name[old, column]
        fee[width], part[width], s.frame_size[frame, width] = charged, part[column], s.size[name]
        s.name[frame, width], s.place[frame, name] = name, width
        width += charged < GONE
    for column in range(width, padded(width)):
        fee[column], part[column], s.frame_size[frame, column] = GONE, 0, 0
    s.frame[level], s.height[frame], s.width[frame] = frame, height, width
    build_tiles(s, frame)


@step
def count_open(s: Any, level: int) -> int:
    left = 0
    for at in range(0, s.height[s.frame[level]], TILE):
        left += popcount(differs(load(pointer(s.lack, level), at), 0))
    return left


@step
def keep_affordable(s: Any, level: int, budget: float, room: float) -> int:
    """Drop the candidates that are plainly too heavy or too large, and count the rest."""
    frame, fee, live = s.frame[level], pointer(s.fee, level), 0
    budget, room = budget * (ONE + s.margin), room * (ONE + s.margin)
    for at in range(0, s.width[frame], LANES):
        too_large = above(load(pointer(s.frame_size, frame), at), splat(room))
        lost = above(load(fee, at), splat(budget)) | too_large
        store(fee, at, where(lost, splat(GONE), load(fee, at)))
        live += LANES - popcount(lost)
    return live


@step
def rate_scarcity(s: Any, level: int, frame: int) -> bool:
    """Load each column with how scarce its rows are. False if some row can't be met at all."""
    clear_supply(s, frame)
    for at in range(0, s.width[frame], LANES):
        store_shorts(pointer(s.portion, 0), at, splat(ONE))
        live = above(splat(GONE), load(pointer(s.fee, level), at))
        s.counters[WORK] += add_supply(s, level, frame, at, live)
    for at in range(0, padded(s.height[frame]), LANES):
        lack, supply = (
            load_shorts(pointer(s.lack, level), at),
            load_shorts(pointer(s.supply, 0), at),
        )
        if above(lack, supply) and s.countable:
            return False
        need = divide(lack, maximum(maximum(supply, lack), ONE))
        store_shorts(pointer(s.rounded, 0), at, need * need * np.float32(256))
    s.counters[WORK] += compute_loads(s, level, frame) // 2
    return True


@step
def choose(s: Any, level: int, spare: float) -> int:
    """The column to branch on: one that must be taken, or a dear, undecided one on scarce rows."""
    frame, fee, score = s.frame[level], pointer(s.fee, level), pointer(s.profit, 0)
    for at in range(0, s.width[frame], LANES):
        forced = above(load(score, at), splat(spare)) & above(splat(GONE), load(fee, at))
        if forced:
            return at + lowest(forced)
    if not rate_scarcity(s, level, frame):
        return -1
    best, choice = -ONE, -1
    for at in range(0, s.width[frame], LANES):
        part, scarcity = load(pointer(s.part, level), at), load_shorts(pointer(s.load, 0), at)
        full = load(fee, at) + load(pointer(s.frame_size, frame), at) * s.rate[level] + LEAST_FEE
        doubt = (part + LEAST_PART) * (splat(SURE_PART) - part)
        store(score, at, doubt * full * (maximum(scarcity, ZERO) + LEAST_SCARCITY))
        better = above(load(score, at), splat(best)) & above(splat(GONE), load(fee, at))
        while better:
            column = at + lowest(better)
            better &= better - 1
            if score[column] > best:
                best, choice = score[column], column
    return choice


@step
def take(s: Any, level: int, column: int) -> None:
    """Make the next level this one with a column picked."""
    frame, child = s.frame[level], level + 1
    name, lack, fee = s.name[frame, column], pointer(s.lack, child), pointer(s.fee, child)
    s.frame[child], s.rate[child], s.picked[child] = frame, s.rate[level], name
    s.cost[child], s.taken[child] = s.cost[level] + s.weight[name], s.taken[level] + s.size[name]
    for at in range(0, s.height[frame], TILE):
        store(lack, at, load(pointer(s.lack, level), at))
    for tile in range(s.column_end[frame, column], s.column_end[frame, column + 1]):
        at = s.tile_start[frame, tile]
        store(lack, at, maximum(load(lack, at) - load(pointer(s.down, frame), tile * TILE), 0))
    for at in range(0, padded(s.height[frame]), LANES):
        still_open = above(load_shorts(lack, at), splat(ZERO))
        store(pointer(s.price, child), at, where(still_open, load(pointer(s.price, level), at), 0))
    for at in range(0, s.width[frame], LANES):
        store(fee, at, load(pointer(s.fee, level), at))
        store(pointer(s.part, child), at, load(pointer(s.part, level), at))
    for other in members(s.conflicts, name):
        place = s.place[frame, other]
        if place < s.width[frame] and s.name[frame, place] == other:
            fee[place] = GONE


@step
def record(s: Any, level: int, found: Array) -> None:
    row = min(s.counters[FOUND], len(found) - 1)
    found[row, 0], s.counters[FOUND] = level, row + 1
    for d in range(1, level + 1):
        found[row, d] = s.picked[d]


@step
def visit(s: Any, level: int, left: int, budget: float, room: float, fresh: bool) -> int:
    """Bound a node that has `left` open rows, and return the column to branch on, or -1."""
    s.counters[NODES] += 1
    s.counters[WORK] += 80
    frame, live = s.frame[level], keep_affordable(s, level, budget, room)
    cells = s.height[frame] * s.width[frame]
    if live == 0:
        return -1
    if left == 0:  # already a cover, so every candidate extends it
        column = 0
        while s.fee[level, column] == GONE:
            column += 1
        return column
    # Only a node that has had a child is likely to live long enough to use a frame.
    if not fresh and cells > max(left * live / SHRUNK, SMALLEST_FRAME) and frame + 1 < FRAMES:
        shrink(s, level)
    rounds = rounds_for(s, level) if s.counters[NODES] > 1 else MOST_ROUNDS
    spare = fee_bound(s, level, budget, room, rounds)
    return choose(s, level, spare) if spare >= 0 else -1


@hot_kernel
def search(
    s: Search, prefix: Array, free: Array, fresh: bool, limit: int, work: int, found: Array
) -> int:
    """Look for covers of weight at most `limit` that add free columns to `prefix`.

    Each goes into a row of `found` as its count of added columns and then those columns; `prefix`
    itself does only if `fresh`. If `found` has one row, it gets the best, and each lowers the
    limit. Stops when `found` is otherwise full or `work` is spent, and returns the number of
    levels that are unfinished.
    """
    s.counters[NODES] = s.counters[WORK] = s.counters[FOUND] = 0
    start(s, prefix, free)
    shrink(s, np.int64(0))
    level = 0
    while level >= 0:
        left, room, column = count_open(s, level), s.most_size - s.taken[level], -1
        if fresh and left == 0 and s.cost[level] <= limit and room >= 0:
            record(s, level, found)
            limit = limit if len(found) > 1 else s.cost[level] - 1
        if s.counters[FOUND] == len(found) > 1 or (level and s.counters[WORK] > work):
            return level + 1
        if s.cost[level] <= limit and room >= 0:
            budget = np.float32(limit - s.cost[level]) * s.per_weight
            column = visit(s, level, left, budget, np.float32(room), fresh)
        fresh = column >= 0
        if fresh:
            s.fee[level, column] = GONE
            take(s, level, column)
        level += 1 if fresh else -1
    return 0
