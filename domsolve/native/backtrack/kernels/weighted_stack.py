"""What the weighted search works on."""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, aligned

FRAMES = 16
TILE, LANES = 32, 16  # short integers to a vector, and floats
GONE = np.float32(1e30)  # the scaled cost of a column that is no candidate
# No price exceeds this, nor does the rate times all sizes. So every sum stays below 1e32: finite.
TOP_PRICE = np.float32(1e24)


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
    per_weight: np.float32  # costs are weights times this
    top_rate: np.float32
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
    residual: Array  # what each row still demands
    price: Array
    scaled_cost: Array  # weight times `per_weight`, or GONE
    part: Array  # the fractional solution
    rate: Array  # the price of a unit of size
    cost: Array
    taken: Array  # the size so far
    picked: Array
    # Scratch space:
    rounded: Array
    activity: Array  # what the fractional solution gives each row
    load: Array
    portion: Array
    reduced: Array  # reduced costs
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
    costs = (weight + 0.1 * weight.mean()) * per_weight + 1e-3
    price, lengths = np.full(m, 1e9), np.diff(starts)
    np.minimum.at(price, rows, np.repeat(costs / np.maximum(lengths, 1), lengths))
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
        top_rate=np.float32(TOP_PRICE / max(size.sum(dtype=float), 1)),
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
        residual=aligned(np.int16, levels, height),
        price=aligned(np.float32, levels, height),
        scaled_cost=aligned(np.float32, levels, width),
        part=aligned(np.float32, levels, width),
        rate=np.zeros(levels, np.float32),
        cost=np.zeros(levels, np.int64),
        taken=np.zeros(levels, np.int64),
        picked=np.zeros(levels, np.int32),
        rounded=aligned(np.int16, height),
        activity=aligned(np.int16, height),
        load=aligned(np.int16, width),
        portion=aligned(np.int16, width),
        reduced=aligned(np.float32, width),
        row_place=np.full(m, -1, np.int32),
        slot=np.zeros(m, np.int64),
        counters=np.zeros(3, np.int64),
    )
