"""The islands of a search node's picked columns, and their shores, as bitsets.

An island is a component of the picked columns, and its shore is their other neighbours. Any larger
connected set has a column on every shore.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import step
from ....runtime.simd import lowest, pointer
from ....support.sparse import Csr


class Islands(NamedTuple):
    adjacent: Array  # [column][word]
    cover_rows: int  # at least one; any further rows of a bit matrix are spare
    has_shore_row: Array  # [column]: whether its neighbours are one of the cover's rows
    unvisited: Array  # the columns that a flood may still enter
    shore: Array  # of the last flood, with the flooded columns perhaps among it
    queue: Array


def new_islands(graph: Csr, rows: Csr) -> Islands:
    n, known = len(graph), {rows[row].tobytes() for row in range(len(rows))}
    has_row = np.array([graph[column].tobytes() in known for column in range(n)], np.bool_)
    words = np.zeros((n, -(-n // 64) * 8), np.uint8)
    words[:, : -(-n // 8)] = np.packbits(graph.dense(), axis=1, bitorder="little")
    unvisited, shore = np.zeros((2, words.shape[1] // 8), np.int64)
    return Islands(
        words.view(np.int64), len(rows), has_row, unvisited, shore, np.zeros(n, np.int64)
    )


@step
def has(bits: Array, column: int) -> int:
    return (bits[column >> 6] >> (column & 63)) & 1


@step
def include(bits: Array, column: int) -> None:
    bits[column >> 6] |= 1 << (column & 63)


@step
def mark_picked(t: Islands, prefix: Array, picked: Array, level: int) -> None:
    """Make the prefix and `picked[1 : level + 1]` the unvisited columns."""
    for word in range(len(t.unvisited)):
        t.unvisited[word] = 0
    for i in range(len(prefix) + level):
        column = prefix[i] if i < len(prefix) else picked[i - len(prefix) + 1]
        include(t.unvisited, np.int64(column))


@step
def first_unvisited(t: Islands) -> int:
    for word in range(len(t.unvisited)):
        if t.unvisited[word]:
            return word * 64 + lowest(t.unvisited[word])
    return -1


@step
def flood(t: Islands, start: int) -> int:
    """Visit the island of `start`, find its shore, and return its size."""
    words, done, end = len(t.shore), 0, 1
    t.queue[0] = start
    t.unvisited[start >> 6] &= ~(1 << (start & 63))
    for word in range(words):
        t.shore[word] = 0
    while done < end:
        near = pointer(t.adjacent, t.queue[done])
        for word in range(words):
            new = near[word] & t.unvisited[word]
            t.shore[word] |= near[word]
            t.unvisited[word] ^= new
            while new:
                t.queue[end] = word * 64 + lowest(new)
                end += 1
                new &= new - 1
        done += 1
    return end
