"""What the bitset search does besides, if the cover must be connected.

The shore of each island is a row of the node's matrix, so the price bound counts what it takes to
join the islands, and the branching may choose a shore. A pick closes the shores that it lies on and
makes one new island. Each level keeps its last row spare for that one, and level 0 keeps a row for
each column of the prefix.
"""

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import step
from ....runtime.simd import load, lowest, pointer, store, where
from .bitset_stack import BLOCK, CHUNK, Search
from .components import Islands, first_unvisited, flood, has, mark_picked
from .loads import prepare_level
from .prices import MEAN_PRICE

SHORE_PRICE = 0.5 * MEAN_PRICE  # fitted


@step
def open_shore(s: Search, shore: Array, level: int, row: int) -> None:
    """Write the candidates on a shore into a spare row, and open it."""
    chunks, name, bit = s.chunks[level], pointer(s.name, level), 1 << (row & 15)
    by_row, by_column = pointer(s.by_row, level), pointer(s.by_column, level)
    for b in range(s.blocks[level]):
        bits, ashore, tile = np.int64(s.candidates[b]), 0, b * chunks + (row >> 4)
        while bits:
            ashore |= has(shore, np.int64(name[b * BLOCK + lowest(bits)])) << lowest(bits)
            bits &= bits - 1
        by_row[tile * CHUNK + (row & 15)] = ashore
        words = load(by_column, tile * BLOCK) & ~bit
        store(by_column, tile * BLOCK, where(ashore, words | bit, words))
    s.open_rows[row >> 4] |= bit
    s.level_price[level, row] = SHORE_PRICE if level else 1


@step
def close_spare_rows(s: Search, t: Islands, level: int) -> int:
    """Returns the first of them."""
    spare = s.rows[level] - 1 if level else t.cover_rows
    for row in range(spare, s.rows[level]):
        s.open_rows[row >> 4] &= ~(1 << (row & 15))
    return spare


@step
def open_shores(s: Search, t: Islands, prefix: Array, level: int, spare: int) -> bool:
    """Of the newest island, or at the root of all. Returns whether there is at most one."""
    mark_picked(t, prefix, s.picked, level)
    start, size = np.int64(s.picked[level]) if level else first_unvisited(t), 0
    written = level == 0
    while start >= 0:
        size = flood(t, start)
        if size > 1 or not t.has_shore_row[start]:
            open_shore(s, t.shore, level, spare)
            spare, written = spare + 1, True
        start = -1 if level else first_unvisited(t)
    if written:
        prepare_level(s, level)
    return size == len(prefix) + level
