"""Split the rows of a cover into blocks: groups of rows that share many columns."""

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel

LONG = 100  # a column with more rows says little about which are near, and is slow to follow
BLOCK, LINKS, FREE_LINKS, FRINGE, QUEUE = range(5)


def new_blocks(rows: Lists, columns: Lists) -> Array:
    """Working space for `grow_blocks`. Two rows have a link for each column that they share."""
    space, lengths = np.zeros((5, len(rows.starts) - 1), np.int32), np.diff(columns.starts)
    links = np.append(0, np.cumsum(np.where(lengths > LONG, 0, lengths)[rows.items]))
    space[BLOCK], space[FREE_LINKS] = -1, np.diff(links[rows.starts])
    return space


@hot_kernel
def grow_blocks(rows: Lists, columns: Lists, size: int, first: int, space: Array) -> None:
    """Number the blocks in `space[BLOCK]`.

    A block starts beside earlier ones, and takes the row that has the largest part of its remaining
    links with it. That keeps it round, and fills the corners that would be left as scraps.
    """
    block, links, free_links = space[BLOCK], space[LINKS], space[FREE_LINKS]
    fringe, queue, count = space[FRINGE], space[QUEUE], len(block)
    head = tail = number = scanned = 0
    while scanned < count:
        if head < tail:
            row, head = np.int64(queue[head]), head + 1
        else:
            row, scanned = (first + scanned) % count, scanned + 1
        if block[row] >= 0:
            continue
        reached = 0
        for _ in range(size):
            block[row] = number
            for column in members(rows, row):
                if len(members(columns, column)) <= LONG:
                    for other in members(columns, column):
                        if block[other] < 0 and not links[other]:
                            fringe[reached], reached = other, reached + 1
                        links[other] += 1
            most = 0.0
            for other in fringe[: min(reached, 8 * size)]:
                if block[other] < 0 and links[other] > most * free_links[other]:
                    row, most = np.int64(other), links[other] / free_links[other]
            if not most:
                break
        for other in fringe[:reached]:
            free_links[other] -= links[other]
            links[other] = 0
            if block[other] == -1:
                queue[tail], tail, block[other] = other, tail + 1, -2
        number += 1
