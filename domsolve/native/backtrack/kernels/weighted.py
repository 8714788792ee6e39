"""Vectorised branch and bound for covers with weights, demands or penalties.

A node takes one column or drops it, and is bounded again either way. Levels share a frame of tiles
until the open rows and the candidates have shrunk enough to pay for a smaller one.
"""

import numpy as np

from ....runtime.arrays import Array, members
from ....runtime.jit import hot_kernel, step
from ....runtime.simd import differs, load, lowest, maximum, pointer, popcount, splat, store, where
from .components import Components
from .connected_weighted import is_connected, keep_reachable, narrowest_boundary
from .prices import FOUND, NODES, WORK
from .tiles import (
    above,
    add_activity,
    build_tiles,
    clear_activity,
    compute_loads,
    divide,
    load_shorts,
    padded,
    store_shorts,
)
from .weighted_prices import MOST_ROUNDS, ONE, ZERO, clamp, price_bound, rounds_for
from .weighted_stack import FRAMES, GONE, LANES, TILE, TOP_PRICE, Search

MOST_DEMAND, MOST_ROWS = 1000, 6000  # so that a rounded price keeps a few bits

# Fitted with the constants of weighted_prices.py.
LEAST_PART, SURE_PART, LEAST_COST, LEAST_SCARCITY = map(np.float32, (0.004, 1.3, 0.06, 2.8))
NARROW = 2  # candidates on a boundary
SHRUNK, SMALLEST_FRAME = 0.68, 600  # a new frame pays at this part of the old one's cells


@step
def start(s: Search, prefix: Array, free: Array) -> None:
    """Level 0, in the terms of the whole cover. Frame 0 only names its rows and columns."""
    s.frame[0] = s.cost[0] = s.taken[0] = 0
    s.height[0], s.width[0], s.rate[0] = len(s.demand), len(free), 0
    for row in range(len(s.demand)):
        s.row_name[0, row], s.residual[0, row] = row, s.demand[row]
        s.price[0, row] = clamp(s.first_price[row], TOP_PRICE)
    for column in range(len(free)):
        name = s.order[column]
        s.name[0, column], s.place[0, name] = name, column
        s.part[0, column] = clamp(s.first_part[name], ONE)
        s.scaled_cost[0, column] = s.weight[name] * s.per_weight if free[name] else GONE
    for column in prefix:
        s.cost[0] += s.weight[column]
        s.taken[0] += s.size[column]
        amounts = members(s.amounts, column)
        for i, row in enumerate(members(s.columns, column)):
            s.residual[0, row] = max(s.residual[0, row] - amounts[i], 0)
        for other in members(s.conflicts, column):
            s.scaled_cost[0, s.place[0, other]] = GONE


@step
def shrink(s: Search, level: int) -> None:
    """Move a level to a new frame, of just its open rows and its candidates."""
    old, frame = s.frame[level], s.frame[level] + 1
    residual, price, height = pointer(s.residual, level), pointer(s.price, level), 0
    for row in range(s.height[old]):
        missing = residual[row]
        residual[height], price[height] = missing, price[row]
        s.row_name[frame, height] = s.row_name[old, row]
        height += missing > 0
    for row in range(height, padded(height)):
        residual[row], price[row] = 0, 0
    scaled, part, width = pointer(s.scaled_cost, level), pointer(s.part, level), 0
    for column in range(s.width[old]):
        charged, name = scaled[column], s.name[old, column]
        scaled[width], part[width], s.frame_size[frame, width] = charged, part[column], s.size[name]
        s.name[frame, width], s.place[frame, name] = name, width
        width += charged < GONE
    for column in range(width, padded(width)):
        scaled[column], part[column], s.frame_size[frame, column] = GONE, 0, 0
    s.frame[level], s.height[frame], s.width[frame] = frame, height, width
    build_tiles(s, frame)


@step
def count_open(s: Search, level: int) -> int:
    left = 0
    for at in range(0, s.height[s.frame[level]], TILE):
        left += popcount(differs(load(pointer(s.residual, level), at), 0))
    return left


@step
def keep_affordable(s: Search, level: int, budget: float, room: float) -> int:
    """Drop the candidates that are plainly too heavy or too large, and count the rest."""
    frame, scaled, live = s.frame[level], pointer(s.scaled_cost, level), 0
    budget, room = budget * (ONE + s.margin), room * (ONE + s.margin)
    for at in range(0, s.width[frame], LANES):
        too_large = above(load(pointer(s.frame_size, frame), at), splat(room))
        lost = above(load(scaled, at), splat(budget)) | too_large
        store(scaled, at, where(lost, splat(GONE), load(scaled, at)))
        live += LANES - popcount(lost)
    return live


@step
def rate_scarcity(s: Search, level: int, frame: int) -> bool:
    """Load each column with how scarce its rows are. False if some row can't be met at all."""
    clear_activity(s, frame)
    for at in range(0, s.width[frame], LANES):
        store_shorts(pointer(s.portion, 0), at, splat(ONE))
        live = above(splat(GONE), load(pointer(s.scaled_cost, level), at))
        s.counters[WORK] += add_activity(s, level, frame, at, live)
    for at in range(0, padded(s.height[frame]), LANES):
        residual, activity = (
            load_shorts(pointer(s.residual, level), at),
            load_shorts(pointer(s.activity, 0), at),
        )
        if above(residual, activity) and s.countable:
            return False
        need = divide(residual, maximum(maximum(activity, residual), ONE))
        store_shorts(pointer(s.rounded, 0), at, need * need * np.float32(256))
    s.counters[WORK] += compute_loads(s, level, frame) // 2
    return True


@step
def choose(s: Search, level: int, spare: float) -> int:
    """The column to branch on: one that must be taken, or a dear, undecided one on scarce rows."""
    frame, scaled, score = s.frame[level], pointer(s.scaled_cost, level), pointer(s.reduced, 0)
    for at in range(0, s.width[frame], LANES):
        forced = above(splat(-spare), load(score, at)) & above(splat(GONE), load(scaled, at))
        if forced:
            return at + lowest(forced)
    if not rate_scarcity(s, level, frame):
        return -1
    best, choice = -ONE, -1
    for at in range(0, s.width[frame], LANES):
        part, scarcity = load(pointer(s.part, level), at), load_shorts(pointer(s.load, 0), at)
        full = (
            load(scaled, at) + load(pointer(s.frame_size, frame), at) * s.rate[level] + LEAST_COST
        )
        doubt = (part + LEAST_PART) * (splat(SURE_PART) - part)
        store(score, at, doubt * full * (maximum(scarcity, ZERO) + LEAST_SCARCITY))
        better = above(load(score, at), splat(best)) & above(splat(GONE), load(scaled, at))
        while better:
            column = at + lowest(better)
            better &= better - 1
            if score[column] > best:
                best, choice = score[column], column
    return choice


@step
def take(s: Search, level: int, column: int) -> None:
    """Make the next level this one with a column picked."""
    frame, child = s.frame[level], level + 1
    name, residual, scaled = (
        s.name[frame, column],
        pointer(s.residual, child),
        pointer(s.scaled_cost, child),
    )
    s.frame[child], s.rate[child], s.picked[child] = frame, s.rate[level], name
    s.cost[child], s.taken[child] = s.cost[level] + s.weight[name], s.taken[level] + s.size[name]
    for at in range(0, s.height[frame], TILE):
        store(residual, at, load(pointer(s.residual, level), at))
    for tile in range(s.column_end[frame, column], s.column_end[frame, column + 1]):
        at = s.tile_start[frame, tile]
        store(
            residual, at, maximum(load(residual, at) - load(pointer(s.down, frame), tile * TILE), 0)
        )
    for at in range(0, padded(s.height[frame]), LANES):
        still_open = above(load_shorts(residual, at), splat(ZERO))
        store(pointer(s.price, child), at, where(still_open, load(pointer(s.price, level), at), 0))
    for at in range(0, s.width[frame], LANES):
        store(scaled, at, load(pointer(s.scaled_cost, level), at))
        store(pointer(s.part, child), at, load(pointer(s.part, level), at))
    for other in members(s.conflicts, name):
        place = s.place[frame, other]
        if place < s.width[frame] and s.name[frame, place] == other:
            scaled[place] = GONE


@step
def record(s: Search, level: int, found: Array) -> None:
    row = min(s.counters[FOUND], len(found) - 1)
    found[row, 0], s.counters[FOUND] = level, row + 1
    for d in range(1, level + 1):
        found[row, d] = s.picked[d]


@step
def visit(s: Search, level: int, left: int, budget: float, room: float, fresh: bool) -> int:
    """Bound a node that has `left` open rows, and return the column to branch on, or -1."""
    s.counters[NODES] += 1
    s.counters[WORK] += 80
    frame, live = s.frame[level], keep_affordable(s, level, budget, room)
    cells = s.height[frame] * s.width[frame]
    if live == 0:
        return -1
    if left == 0:  # already a cover, so every candidate extends it
        column = 0
        while s.scaled_cost[level, column] == GONE:
            column += 1
        return column
    # Only a node that has had a child is likely to live long enough to use a frame.
    if not fresh and cells > max(left * live / SHRUNK, SMALLEST_FRAME) and frame + 1 < FRAMES:
        shrink(s, level)
    rounds = rounds_for(s, level) if s.counters[NODES] > 1 else MOST_ROUNDS
    spare = price_bound(s, level, budget, room, rounds)
    return -1 if spare < 0 else choose(s, level, spare)


@hot_kernel
def search(
    s: Search,
    prefix: Array,
    free: Array,
    fresh: bool,
    limit: int,
    work: int,
    found: Array,
    t: Components | None,
) -> int:
    """Look for covers of weight at most `limit` that add free columns to `prefix`.

    Each goes into a row of `found` as its count of added columns and then those columns; `prefix`
    itself does only if `fresh`. If `found` has one row, it gets the best, and each lowers the
    limit. Stops when `found` is otherwise full or `work` is spent, and returns the number of
    levels that are unfinished. Given `t`, it looks only for connected covers.
    """
    s.counters[NODES] = s.counters[WORK] = s.counters[FOUND] = 0
    start(s, prefix, free)
    shrink(s, 0)
    level = 0
    while level >= 0:
        left, room, column = count_open(s, level), s.most_size - s.taken[level], -1
        if fresh and left == 0 and s.cost[level] <= limit and room >= 0:
            if t is None or is_connected(s, t, prefix, level):
                record(s, level, found)
                limit = limit if len(found) > 1 else s.cost[level] - 1
        if s.counters[FOUND] == len(found) > 1 or (level and s.counters[WORK] > work):
            return level + 1
        if s.cost[level] <= limit and room >= 0:
            if t is None or keep_reachable(s, t, prefix, level):
                budget = np.float32(limit - s.cost[level]) * s.per_weight
                column = visit(s, level, left, budget, np.float32(room), fresh)
        if t is not None and column >= 0 and len(prefix) + level > 0:
            fewest, beside = narrowest_boundary(s, t, prefix, level)
            column = beside if fewest <= NARROW or left == 0 else column
        fresh = column >= 0
        if fresh:
            s.scaled_cost[level, column] = GONE
            take(s, level, column)
        level += 1 if fresh else -1
    return 0
