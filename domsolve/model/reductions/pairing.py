"""Pair rows with columns, in a cover that was given as bare sets.

The DP keeps a row and a column of one site as one item, which about halves its width on a graph.
If the rows are closed neighbourhoods, the entry of a vertex's own row and column makes a rectangle
with that of each neighbour. So entries are matched greedily, by the rectangles that they are in,
and first those whose row and column look alike to colour refinement, as they do in a symmetric
matrix. The reductions would blur both signs. The sites are only a hint, so any matching is sound.
"""

from dataclasses import replace

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import kernel
from ..cover import Cover

MOST_WORK = 20_000_000  # pairs of entries in one column
LONGEST = 12  # the mean length of rows or columns, beyond which no decomposition is narrow
ROUNDS, PRIME = 5, (1 << 31) - 1  # of colour refinement


def with_paired_sites(cover: Cover) -> Cover:
    """The cover itself, if some row has the site of a column already."""
    rows = cover.rows
    if cover.order is not None or not 0 < cover.entries <= LONGEST * min(len(rows), len(cover)):
        return cover
    if cover.separator or np.isin(cover.row_site, cover.column_site).any():
        return cover
    lengths, owners = cover.columns.lengths, rows.owners()
    if lengths @ lengths > MOST_WORK:
        return cover
    of_rows, of_columns = rows.lengths, lengths
    for _ in range(ROUNDS):
        of_rows, of_columns = rows.sums(_hash(of_columns)), cover.columns.sums(_hash(of_rows))
    is_lopsided = of_rows[owners] != of_columns[rows.items]
    order = np.lexsort((-rectangles(rows.arrays, cover.columns.arrays), is_lopsided))
    mate = match(owners[order], rows.items[order], len(rows), len(cover))
    return replace(cover, row_site=np.where(mate < 0, cover.row_site, cover.column_site[mate]))


def _hash(colours: Array) -> Array:
    return (colours % PRIME + 1) ** 2 % PRIME * 48_271 % PRIME


@kernel
def rectangles(rows: Lists, columns: Lists) -> Array:
    """For each entry, how many 2 by 2 submatrices of ones it is in."""
    m = len(rows.starts) - 1
    count, shared = np.zeros(len(rows.items), np.int64), np.zeros(m, np.int64)
    for row in range(m):
        for column in members(rows, row):
            for other in members(columns, column):
                shared[other] += 1
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            for other in members(columns, rows.items[entry]):
                count[entry] += (shared[other] - 1) * (other != row)
        for column in members(rows, row):
            for other in members(columns, column):
                shared[other] = 0
    return count


@kernel
def match(rows: Array, columns: Array, m: int, n: int) -> Array:
    """Each row's column, or -1. An entry is taken if no earlier one took its row or column."""
    mate, is_taken = np.full(m, -1), np.zeros(n, np.bool_)
    for entry in range(len(rows)):
        if mate[rows[entry]] < 0 and not is_taken[columns[entry]]:
            mate[rows[entry]], is_taken[columns[entry]] = columns[entry], True
    return mate
