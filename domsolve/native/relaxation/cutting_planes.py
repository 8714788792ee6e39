"""Covers with the same solutions as a given one, and ever tighter linear relaxations."""

from collections.abc import Iterator

import numpy as np

from ...model.cover import Cover
from ...support.sparse import Array, Csr
from .kernels.zero_half import new_separation, separate
from .lagrangian import relaxation_of

FIRST_PASSES, PASSES = 150, 60  # of the relaxation, before the first cuts and between rounds
LARGEST_DEMAND = 60  # of a row that cuts are made from, since theirs grow from round to round


def rounds_of_cuts(cover: Cover) -> Iterator[tuple[Cover, float]]:
    """Each cover with a bound on its cost. A cut that loses its price is dropped again."""
    own, relaxation = len(cover.rows), relaxation_of(cover)
    relaxation.advance(FIRST_PASSES)
    while True:
        yield cover, relaxation.prices().bound
        parts, prices = relaxation.parts, relaxation.current[: len(cover.rows)]
        cuts, amounts, demands = broken_cuts(cover, parts)
        if not len(cuts):
            return
        priced = (np.arange(len(prices)) < own) | (prices > 0)
        kept = np.concatenate((priced, _firsts(cuts, amounts)))
        lengths = np.concatenate((cover.rows.lengths, cuts.lengths))
        owners, wanted = np.repeat(np.arange(kept.sum()), lengths[kept]), np.repeat(kept, lengths)
        items = np.concatenate((cover.rows.items, cuts.items))[wanted]
        amounts = np.concatenate((cover.coefficients, amounts))[wanted]
        demands = np.concatenate((cover.demands, demands))[kept]
        sites = np.concatenate((cover.row_site[:own], np.full(len(demands) - own, -1)))
        cover = cover.with_rows((owners, items, amounts), demands, len(cover), row_site=sites)
        relaxation = relaxation_of(cover)
        relaxation.resume(parts, prices[priced])
        relaxation.advance(PASSES)


def broken_cuts(cover: Cover, parts: Array) -> tuple[Csr, Array, Array]:
    """Their columns, in any order, their coefficients and their demands."""
    rows, amounts = cover.rows, cover.coefficients
    slack = _row_sums(rows, parts[rows.items] * amounts) - cover.demands
    slack[cover.demands > LARGEST_DEMAND] = np.inf
    found = new_separation(rows.arrays, amounts, cover.columns.arrays, cover.demands, parts, slack)
    count = separate(found)
    starts = found.cuts[0][: count + 1]
    cuts = Csr(starts, found.cuts[1][: starts[-1]], len(cover))
    return cuts, found.cut_amounts[: starts[-1]], found.cut_demand[:count]


def _row_sums(rows: Csr, values: Array) -> Array:
    return np.diff(np.append(0, np.cumsum(values))[rows.starts])


def _firsts(cuts: Csr, amounts: Array) -> Array:
    """Which cuts are not repeats, going by a hash."""
    keys = _row_sums(cuts, (cuts.items * np.int64(0x9E3779B1) % 1_000_003) ** 2 * amounts)
    return np.bincount(np.unique(keys, return_index=True)[1], minlength=len(cuts)) > 0
