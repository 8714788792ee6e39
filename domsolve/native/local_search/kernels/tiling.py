"""Choose columns that share no row, each as snug as can be against those chosen before.

On a lattice this grows one perfect pattern, where choices in any other order leave many small ones
with waste along their borders.
"""

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel

LEVELS = 12  # of how hemmed in a row is


def tile(rows: Lists, columns: Lists, candidates: Array) -> Array:
    """The chosen ones among the marked columns, in order."""
    m, chosen = len(rows.starts) - 1, np.empty(len(candidates), np.int32)
    queues, ends = np.empty((LEVELS, m), np.int32), np.zeros((2, LEVELS), np.int64)
    count = grow(rows, columns, candidates.copy(), np.zeros(m, np.int32), queues, ends, chosen)
    return chosen[:count]


@hot_kernel
def grow(
    rows: Lists, columns: Lists, free: Array, lost: Array, queues: Array, ends: Array, chosen: Array
) -> int:
    """Serve next the row that has lost the most candidates. Returns how many it chose.

    Counting those lost, not those left, keeps a lattice's border from starting rival patterns.
    """
    count = scanned = 0
    while scanned < len(lost):
        level = LEVELS - 1
        while level and ends[0, level] == ends[1, level]:
            level -= 1
        if level:
            row = np.int64(queues[level, ends[0, level]])
            ends[0, level] += 1
        else:
            row, scanned = (scanned + len(lost) // 2) % len(lost), scanned + 1
        choice, most = -1, -1
        for column in members(rows, row):
            if free[column]:
                snugness = 0
                for other in members(columns, column):
                    snugness += lost[other] ** 2
                if snugness > most:
                    choice, most = np.int64(column), snugness
        if choice < 0:
            continue
        chosen[count], count = choice, count + 1
        for closed in members(columns, choice):
            for column in members(rows, closed):
                if free[column]:
                    free[column] = False
                    for other in members(columns, column):
                        level = lost[other] = lost[other] + 1
                        if level < LEVELS:
                            queues[level, ends[1, level]] = other
                            ends[1, level] += 1
    return count
