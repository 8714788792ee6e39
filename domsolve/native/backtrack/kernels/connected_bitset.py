"""The bitset search, for connected covers.

The shore of each island is a row of the node's matrix, so the price bound counts what it takes to
join the islands, and the branching may choose a shore. A pick closes the shores that it lies on and
makes one new island. Each level keeps its last row spare for that one, and level 0 keeps a row for
each column of the prefix.
"""

from typing import Any

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import hot_kernel, step
from ....runtime.simd import load, lowest, pointer, popcount, store, where
from .bitset import MOST_ROUNDS, Search, expand, next_branch, open_all, pick
from .components import Islands, first_unvisited, flood, has, mark_picked
from .loads import BLOCK, CHUNK, prepare_level
from .prices import FOUND, MEAN_PRICE, NODES, WORK

SHORE_PRICE = 0.5 * MEAN_PRICE  # fitted


@step
def close_row(s: Any, row: int) -> None:
    s.open_rows[row >> 4] &= ~(1 << (row & 15))


@step
def open_shore(s: Any, shore: Array, level: int, row: int) -> None:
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
def count_open(s: Any, level: int) -> int:
    left = 0
    for c in range(s.chunks[level]):
        left += popcount(s.open_rows[c])
    return left


@hot_kernel
def search(
    s: Search,
    t: Islands,
    known: int,
    has_shore_row: Array,
    prefix: Array,
    free: Array,
    fresh: bool,
    picks: int,
    work: int,
    found: Array,
) -> int:
    """As the plain search does. The cover has `known` rows, at least one; the rest are spare."""
    s.counters[NODES] = s.counters[WORK] = s.counters[FOUND] = 0
    for b in range(s.blocks[0]):
        s.candidates[b] = 0
    for column in range(len(free)):
        s.candidates[column >> 5] |= np.int64(free[column]) << (column & 31)
    level = np.int64(0)
    open_all(s, level)
    for column in prefix:
        pick(s, level, np.int64(column))
    while True:
        s.counters[NODES] += 1
        s.counters[WORK] += 40
        spare = s.rows[level] - 1 if level else known
        for row in range(spare, s.rows[level]):
            close_row(s, row)
        left, k = count_open(s, level), int(picks - level)
        if k or not left:
            mark_picked(t, prefix, s.picked, level)
            start, size = np.int64(s.picked[level]) if level else first_unvisited(t), 0
            written = level == 0
            while start >= 0:
                size = flood(t, start)
                if size > 1 or not has_shore_row[start]:
                    open_shore(s, t.shore, level, spare)
                    spare, written = spare + 1, True
                start = -1 if level else first_unvisited(t)
            if written:
                prepare_level(s, level)
            if left == 0 and size == len(prefix) + level and (fresh or level > 0):
                found[s.counters[FOUND], 0] = level
                for d in range(1, level + 1):
                    found[s.counters[FOUND], d] = s.picked[d]
                s.counters[FOUND] += 1
        rounds = 1 if k <= 2 else min(2 * k - 1, MOST_ROUNDS)
        # One row more than are open gives the next level its spare one.
        if expand(s, level, count_open(s, level) + 1, k, rounds if level else rounds * 2):
            level += 1
        if s.counters[FOUND] == len(found) or (s.counters[WORK] > work and s.counters[NODES] > 1):
            return level

        column = -1
        while level > 0 and column < 0:
            column = next_branch(s, level, picks - level + 1)
            level -= column < 0
        if column < 0:
            return 0
        s.picked[level] = s.name[level, column]
        for b in range(s.blocks[level]):
            s.candidates[b] = s.level_candidates[level, b]
        open_all(s, level)
        pick(s, level, column)
