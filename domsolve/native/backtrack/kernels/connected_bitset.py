"""What the bitset search does besides, if the cover must be connected.

The boundary of each component is a row of the node's matrix, so the price bound counts what it
takes to join the components, and the branching may choose a boundary. A pick closes the boundaries
that it lies on and makes one new component. Each level keeps its last row spare for that one, and
level 0 keeps a row for each column of the prefix.
"""

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import step
from ....runtime.simd import load, lowest, pointer, store, where
from .bitset_stack import BLOCK, CHUNK, Search
from .components import Components, first_unvisited, flood, has, mark_picked
from .loads import prepare_level
from .prices import MEAN_PRICE

BOUNDARY_PRICE = 0.5 * MEAN_PRICE  # fitted


@step
def open_boundary(s: Search, boundary: Array, level: int, row: int) -> None:
    """Write the candidates on a boundary into a spare row, and open it."""
    chunks, name, bit = s.chunks[level], pointer(s.name, level), 1 << (row & 15)
    by_row, by_column = pointer(s.by_row, level), pointer(s.by_column, level)
    for b in range(s.blocks[level]):
        bits, beside, tile = np.int64(s.candidates[b]), 0, b * chunks + (row >> 4)
        while bits:
            beside |= has(boundary, np.int64(name[b * BLOCK + lowest(bits)])) << lowest(bits)
            bits &= bits - 1
        by_row[tile * CHUNK + (row & 15)] = beside
        words = load(by_column, tile * BLOCK) & ~bit
        store(by_column, tile * BLOCK, where(beside, words | bit, words))
    s.open_rows[row >> 4] |= bit
    s.level_price[level, row] = BOUNDARY_PRICE if level else 1


@step
def close_spare_rows(s: Search, t: Components, level: int) -> int:
    """Returns the first of them."""
    spare = s.rows[level] - 1 if level else t.cover_rows
    for row in range(spare, s.rows[level]):
        s.open_rows[row >> 4] &= ~(1 << (row & 15))
    return spare


@step
def open_boundaries(s: Search, t: Components, prefix: Array, level: int, spare: int) -> bool:
    """Of the newest component, or at the root of all. Returns whether there is at most one."""
    mark_picked(t, prefix, s.picked, level)
    start, size = np.int64(s.picked[level]) if level else first_unvisited(t), 0
    written = level == 0
    while start >= 0:
        size = flood(t, start)
        if size > 1 or not t.has_boundary_row[start]:
            open_boundary(s, t.boundary, level, spare)
            spare, written = spare + 1, True
        start = -1 if level else first_unvisited(t)
    if written:
        prepare_level(s, level)
    return size == len(prefix) + level
