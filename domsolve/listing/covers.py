"""All covers, and all minimal covers."""

from collections.abc import Iterator

import numpy as np

from ..model.cover import Cover
from ..runtime.clock import Clock
from ..runtime.lists import Lists
from ..support.sparse import Csr

BATCH = 1 << 16


def every_cover(cover: Cover, graph: Csr, clock: Clock) -> Iterator[Csr]:
    """The columns in which each cover differs from the last. It honours only `min_size`."""
    from .kernels.reverse_search import Reverse, degeneracy_ranks, next_sets

    n, slack = len(cover), int(cover.size.sum()) - cover.min_size
    column_at = np.argsort(degeneracy_ranks(graph.arrays)[cover.column_site]).astype(np.int32)
    rows = cover.rows.rename(np.argsort(column_at), n)
    first, longer = rows.items[rows.starts[:-1]], rows.lengths > 1
    second = rows.items[rows.starts[:-1] + longer]
    own = longer & (cover.row_site == cover.column_site[column_at[first]])
    own_row, own_second = np.zeros(n, np.int32), np.full(n, -1, np.int32)
    own_row[first[own]], own_second[first[own]] = np.flatnonzero(own), second[own]
    watchers = Csr.from_pairs(second[longer & ~own], np.flatnonzero(longer & ~own), n, len(rows))

    listed = np.bincount(first[~longer], minlength=n) == 0
    chain = np.append(np.flatnonzero(listed), n)
    following, preceding, dropped, marks, unlinked = np.full((5, n + 1), n)
    following[chain], preceding[chain] = np.roll(chain, -1), np.roll(chain, 1)
    lists = (
        rows.arrays,
        watchers.arrays,
        own_row,
        own_second,
        cover.size[column_at],
        np.ones(n, np.bool_),
    )
    search = Reverse(
        *lists,
        listed,
        following,
        preceding,
        dropped,
        marks,
        unlinked,
        np.array([0, chain[0], 0, slack]),
    )

    yield Csr(np.array([0, n]), np.arange(n, dtype=np.int32), n)
    starts, toggled = np.zeros(BATCH + 1, np.int64), np.zeros(2 * BATCH + 2 * n, np.int32)
    while sets := next_sets(search, Lists(starts, toggled)):
        yield Csr(starts[: sets + 1].copy(), column_at[toggled[: starts[sets]]], n)
        clock.check()


def minimal_covers(cover: Cover, clock: Clock) -> Iterator[np.ndarray]:
    """Matrices with a minimal cover in each row."""
    from .kernels.minimal import DEPTH, new_minimal, next_sets

    if not len(cover.rows):
        yield np.zeros((int(not cover.min_size), len(cover)), np.bool_)
        return
    most = int(min(cover.size.sum(), np.inf if cover.max_size is None else cover.max_size))
    search = new_minimal(
        cover.rows.arrays, cover.columns.arrays, cover.conflicts.arrays, cover.size, most
    )
    found = np.zeros(((1 << 19) // len(cover) + 1, len(cover)), np.bool_)
    while search.state[DEPTH]:
        clock.check()
        batch = found[: next_sets(search, found, 200_000)]
        yield batch[batch @ cover.size >= cover.min_size] if cover.min_size else batch.copy()
