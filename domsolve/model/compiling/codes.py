"""Locating-dominating sets and identifying codes: a row for each pair that must be told apart."""

import numpy as np

from ...support.sparse import Array, Csr, spans
from .reach import Reach, check_entries

TELLS_CHOSEN_APART = {"locating": False, "identifying": True}  # the shapes that are codes


def separating_rows(reach: Reach) -> Csr:
    """For each two targets, the vertices that dominate just one of them.

    A pair with no common dominator needs no row, since both are dominated. A locating set need
    not tell a chosen vertex from anything, so there the pair itself joins its row.
    """
    (closed, _), n = reach.closed, len(reach.targets)
    targets = np.flatnonzero(reach.targets)
    around = closed.take(targets).transposed  # for each vertex, the targets that it dominates
    later = np.repeat(around.starts[1:], around.lengths) - np.arange(len(around.items)) - 1
    check_entries(int(later.sum()), "the pairs of vertices to tell apart")
    firsts = np.repeat(around.items, later)
    seconds = around.items[spans(np.arange(len(later)) + 1, later)]
    pairs = Csr.from_pairs(targets[firsts], targets[seconds], n, n)
    ends = pairs.owners(), pairs.items
    check_entries(sum(int(closed.lengths[end].sum()) for end in ends), "the rows for the pairs")
    reach.clock.check()
    keys = np.concatenate([_keys(closed.take(end)) for end in ends])
    keys.sort()
    fresh = np.concatenate(([True], keys[1:] != keys[:-1], [True]))
    keys = keys[(fresh[1:] & fresh[:-1])[: len(keys)]]
    if not TELLS_CHOSEN_APART[reach.problem.kind.shape]:
        keys = np.concatenate((keys, *(np.arange(len(end)) << 32 | end for end in ends)))
    return Csr.from_pairs(keys >> 32, keys.astype(np.int32), len(pairs.items), n)


def _keys(lists: Csr) -> Array:
    return np.asarray(lists.owners().astype(np.int64) << 32 | lists.items)
