"""First covers."""

import numpy as np

from ...model.cover import Cover
from ...support.sparse import Array
from .kernels import covers
from .parameters import Tuning

ALIKE = 0.4  # with this part of the columns tied for the best gain, the order of choice matters


def greedy_walk(cover: Cover, weight: Array, seed: int, first: Array | None = None) -> covers.Walk:
    """A walk that stands at a greedy cover, unless conflicts got in the way.

    It takes the `first` columns before any others, as far as they are of use.
    """
    lists = cover.rows.arrays, cover.columns.arrays, cover.conflicts.arrays
    amounts = (cover.coefficients, cover.column_coefficients) if cover.has_demands else None
    walk = covers.new_walk(*lists, weight, cover.demands, amounts, seed)
    first = _tiling(cover, weight) if first is None else first
    covers.start_greedily(walk, first.astype(np.int32))
    return walk


def _tiling(cover: Cover, weight: Array) -> Array:
    if len(cover) > Tuning.tiled and not cover.has_demands:
        gain = cover.columns.lengths / (weight + 1e-9)
        if (best := gain >= np.quantile(gain, 0.99, method="lower")).mean() >= ALIKE:
            from .kernels.tiling import tile

            return tile(cover.rows.arrays, cover.columns.arrays, best)
    return np.zeros(0, np.int32)
