"""Small graph6 graphs as one word for each vertex."""

import numpy as np

from ...runtime.arrays import Array
from ...runtime.jit import kernel


@kernel
def adjacency_masks(data: Array, begins: Array, ends: Array) -> tuple[Array, Array]:
    """Each line's vertex count and neighbour masks; a count of -1 if it isn't such a graph."""
    sizes, masks = np.full(len(begins), -1), np.zeros((len(begins), 64), np.int64)
    for g in range(len(begins)):
        line = data[begins[g] : ends[g] - (ends[g] > begins[g] and data[ends[g] - 1] == 13)]
        n = np.int64(line[0]) - 63 if len(line) else -1
        good = 0 <= n < 63 and len(line) == 1 + (n * (n - 1) // 2 + 5) // 6
        for byte in line:
            good &= 63 <= byte <= 126
        if good:
            sizes[g], place = n, 0
            for v in range(n):
                for u in range(v):
                    bit = (np.int64(line[1 + place // 6]) - 63) >> (5 - place % 6) & 1
                    masks[g, v] |= bit << u
                    masks[g, u] |= bit << v
                    place += 1
    return sizes, masks
