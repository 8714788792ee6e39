"""Renumber a large cover breadth first. On a network with any geometry, every engine then finds
its neighbours in the cache, and runs several times as fast."""

from dataclasses import replace

import numpy as np

from ...support.sparse import Array, Csr, numbering, offsets
from ..cover import Cover
from .kernels import breadth_first, transpose

LARGE = 1_000_000  # entries: fewer fit in the cache in any order
NO_VALUES = np.zeros(0, np.int32)


def renumbered(cover: Cover) -> tuple[Cover, Array]:
    """The same cover, which must have no separator, and the new number of each column."""
    n, m = len(cover), len(cover.rows)
    row_order, names = np.empty(m, np.int32), np.full(n, -1, np.int32)
    breadth_first(cover.rows.arrays, cover.columns.arrays, row_order, np.zeros(m, np.bool_), names)
    names[names < 0] = np.arange(np.count_nonzero(names >= 0), n)
    order = np.empty_like(names)
    order[names] = np.arange(n)
    amounts = NO_VALUES if cover.coefficient is None else cover.coefficient.astype(np.int32)
    columns, down = _transposed(cover.rows, amounts, row_order, names, cover.columns.lengths[order])
    same = np.arange(max(n, m), dtype=np.int32)
    rows, across = _transposed(columns, down, same[:n], same, cover.rows.lengths[row_order])
    apart = cover.conflicts  # symmetric, so its own transpose
    result = replace(
        cover,
        rows=rows,
        weight=cover.weight[order],
        size=cover.size[order],
        conflicts=_transposed(apart, NO_VALUES, order, names, apart.lengths[order])[0],
        column_site=cover.column_site[order],
        row_site=cover.row_site[row_order],
        demand=None if cover.demand is None else cover.demand[row_order],
        coefficient=across if len(across) else None,
    )
    vars(rows)["transposed"] = columns  # cached properties, which are known already
    if len(down):
        vars(result)["column_coefficients"] = down
    return result, names


def leading_part(cover: Cover, count: int) -> Cover:
    """The first rows, with their columns. After `renumbered`, that is one region of the network."""
    rows, used = np.arange(min(count, len(cover.rows))), np.zeros(len(cover), np.bool_)
    used[cover.rows.take(rows).items] = True
    return cover.part(rows, np.flatnonzero(used), numbering(used))


def _transposed(
    lists: Csr, values: Array, order: Array, names: Array, lengths: Array
) -> tuple[Csr, Array]:
    starts, items, moved = offsets(lengths), np.empty_like(lists.items), np.empty_like(values)
    transpose(lists.arrays, values, order, names, starts.copy(), items, moved)
    return Csr(starts, items, len(lists)), moved
