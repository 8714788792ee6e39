"""Two ways to say "at most one of these columns is left out": as one row, or one for each pair.

Both have the same columns and the same solutions, so an engine may restate a cover for itself.
Pairs suit the reductions, the DP and logic. Cliques have the far tighter linear relaxation.
"""

from dataclasses import replace

import numpy as np

from ...support.sparse import Array, Csr, offsets, spans
from ..cover import Cover
from .kernels import cover_by_cliques, list_pairs

MOST_PAIRS = 1_000_000
MOST_WORK = 200_000_000  # about half a second


def as_pairs(cover: Cover) -> Cover:
    """The cover with pairs for the rows that say no more than pairs can, unless those are too many.

    A row's slack is what it can do without. Call a column large if it gives over half of that. If
    the row can do without any one column, or all the small ones, but not without a large one and
    another, then it says just that. So 2x + a + b >= 2 becomes {x, a} and {x, b}.
    """
    rows, n = cover.rows, len(cover)
    if not cover.has_demands or not rows.lengths.all():
        return cover
    if cover.coefficient is None:
        chosen = np.flatnonzero((rows.lengths == cover.demands + 1) & (rows.lengths > 2))
        large = np.ones(rows.lengths[chosen].sum(), np.bool_)
    else:
        chosen, large = _rows_of_pairs(cover)
    lists = rows.take(chosen)
    if not len(chosen) or np.add.reduceat(large, lists.starts[:-1]) @ lists.lengths > MOST_WORK:
        return cover
    hubs = Csr.from_pairs(lists.items[large], lists.owners()[large], n, len(lists))
    keys = list_pairs(lists.arrays, hubs.arrays, 2 * MOST_PAIRS)
    if len(keys) > 2 * MOST_PAIRS:
        return cover
    ends = keys >> 32, keys.astype(np.int32)
    edges = Csr.from_pairs(np.minimum(*ends), np.maximum(*ends), n, n)
    items = np.column_stack((edges.owners(), edges.items)).ravel()
    pairs = Csr(np.arange(0, len(items) + 1, 2), items, n)
    return _exchange(cover, chosen, pairs)


def as_cliques(cover: Cover) -> Cover:
    """The cover with its rows of two regrouped into greedy maximal cliques."""
    rows, n = cover.rows, len(cover)
    chosen = np.flatnonzero((rows.lengths == 2) & (cover.demands == 1))
    if len(chosen) < 3:
        return cover
    ends = rows.items[rows.starts[chosen]], rows.items[rows.starts[chosen] + 1]
    cliques = cliques_of(Csr.from_pairs(np.concatenate(ends), np.concatenate(ends[::-1]), n, n))
    return _exchange(cover, chosen, cliques) if cliques.lengths.max() > 2 else cover


def cliques_of(graph: Csr) -> Csr:
    """Cliques that between them hold every edge."""
    keys = cover_by_cliques(graph.arrays, np.argsort(graph.lengths, kind="stable"), MOST_WORK)
    return Csr.from_pairs(keys >> 32, keys.astype(np.int32), int(keys[-1] >> 32) + 1, len(graph))


def _rows_of_pairs(cover: Cover) -> tuple[Array, Array]:
    """The rows that `as_pairs` describes, and which of their entries are large."""
    amounts, firsts = cover.coefficients, cover.rows.starts[:-1]
    slack = np.add.reduceat(amounts, firsts, dtype=np.int64) - cover.demands
    most, least = np.maximum.reduceat(amounts, firsts), np.minimum.reduceat(amounts, firsts)
    rows = np.flatnonzero((most <= slack) & (most > slack - least) & (cover.demands > 1))
    lengths, slack, least = cover.rows.lengths[rows], slack[rows], least[rows]
    amounts = amounts[spans(firsts[rows], lengths)].astype(np.int64)
    large = 2 * amounts > np.repeat(slack, lengths)
    misfit = large & (amounts <= np.repeat(slack - least, lengths))
    misfits, small = (np.diff(offsets(x)[offsets(lengths)]) for x in (misfit, amounts * ~large))
    fits = (misfits == 0) & (small <= slack)
    return rows[fits], large[np.repeat(fits, lengths)]


def _exchange(cover: Cover, old: Array, cliques: Csr) -> Cover:
    """The cover without the rows `old`, and with a row for each clique."""
    others = np.delete(np.arange(len(cover.rows)), old)
    kept = cover.rows.take(others)
    demand = np.concatenate((cover.demands[others], cliques.lengths - 1), dtype=np.int32)
    amounts = None
    if cover.coefficient is not None:
        amounts = cover.coefficient[spans(cover.rows.starts[others], kept.lengths)]
        amounts = np.concatenate((amounts, np.ones_like(cliques.items)))
    return replace(
        cover,
        rows=Csr(
            np.concatenate((kept.starts[:-1], kept.starts[-1] + cliques.starts)),
            np.concatenate((kept.items, cliques.items)),
            len(cover),
        ),
        row_site=np.concatenate((cover.row_site[others], np.full(len(cliques), -1))),
        demand=demand if (demand > 1).any() else None,
        coefficient=amounts if amounts is not None and (amounts > 1).any() else None,
    )
