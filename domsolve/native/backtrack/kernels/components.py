"""The components of a search node's picked columns, and their boundaries, as bitsets.

A component's boundary is its other neighbours. A larger connected set has a column on each.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import step
from ....runtime.simd import lowest, pointer
from ....support.sparse import Csr


class Components(NamedTuple):
    adjacent: Array  # [column][word]
    cover_rows: int  # at least one; any further rows of a bit matrix are spare
    has_boundary_row: Array  # [column]: whether its neighbours are one of the cover's rows
    unvisited: Array  # the columns that a flood may still enter
    boundary: Array  # of the last flood, with the flooded columns perhaps among it
    queue: Array


def new_components(graph: Csr, rows: Csr) -> Components:
    n, known = len(graph), {rows[row].tobytes() for row in range(len(rows))}
    has_row = np.array([graph[column].tobytes() in known for column in range(n)], np.bool_)
    words = np.zeros((n, -(-n // 64) * 8), np.uint8)
    words[:, : -(-n // 8)] = np.packbits(graph.dense(), axis=1, bitorder="little")
    unvisited, boundary = np.zeros((2, words.shape[1] // 8), np.int64)
    return Components(
        words.view(np.int64), len(rows), has_row, unvisited, boundary, np.zeros(n, np.int64)
    )


@step
def has(bits: Array, column: int) -> int:
    return (bits[column >> 6] >> (column & 63)) & 1


@step
def include(bits: Array, column: int) -> None:
    bits[column >> 6] |= 1 << (column & 63)


@step
def mark_picked(t: Components, prefix: Array, picked: Array, level: int) -> None:
    """Make the prefix and `picked[1 : level + 1]` the unvisited columns."""
    for word in range(len(t.unvisited)):
        t.unvisited[word] = 0
    for i in range(len(prefix) + level):
        column = prefix[i] if i < len(prefix) else picked[i - len(prefix) + 1]
        include(t.unvisited, np.int64(column))


@step
def first_unvisited(t: Components) -> int:
    for word in range(len(t.unvisited)):
        if t.unvisited[word]:
            return word * 64 + lowest(t.unvisited[word])
    return -1


@step
def flood(t: Components, start: int) -> int:
    """Visit the component of `start`, find its boundary, and return its size."""
    words, done, end = len(t.boundary), 0, 1
    t.queue[0] = start
    t.unvisited[start >> 6] &= ~(1 << (start & 63))
    for word in range(words):
        t.boundary[word] = 0
    while done < end:
        near = pointer(t.adjacent, t.queue[done])
        for word in range(words):
            new = near[word] & t.unvisited[word]
            t.boundary[word] |= near[word]
            t.unvisited[word] ^= new
            while new:
                t.queue[end] = word * 64 + lowest(new)
                end += 1
                new &= new - 1
        done += 1
    return end
