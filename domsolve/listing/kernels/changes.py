"""Lists of sets, each given by the vertices in which it differs from the one before."""

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import kernel


@kernel
def sizes_after(changes: Lists, present: Array, size: int) -> Array:
    """The size of each set. `present` holds the set before the first, and has `size` vertices."""
    sizes = np.empty(len(changes.starts) - 1, np.int64)
    for number in range(len(sizes)):
        for v in members(changes, number):
            present[v] = not present[v]
            size += 1 if present[v] else -1
        sizes[number] = size
    return sizes


@kernel
def write_sets(
    changes: Lists, present: Array, names: Lists, only_changes: bool, first: int, out: Array
) -> tuple[int, int]:
    """Write a line for each set from `first` on, while `out` has room for the longest.

    `present` holds the set before. Returns the next set and the bytes written.
    """
    longest, size = len(names.items) + 2 * len(present) + 1, 0
    while first < len(changes.starts) - 1 and size + longest <= len(out):
        toggled, start = members(changes, first), size
        for v in toggled:
            present[v] = not present[v]
        for i in range(len(toggled) if only_changes else len(present)):
            v = toggled[i] if only_changes else i
            if only_changes or present[v]:
                out[size] = 43 if present[v] else 45
                size += only_changes
                for byte in members(names, v):
                    out[size], size = byte, size + 1
                out[size], size = 32, size + 1
        size += size == start
        out[size - 1], first = 10, first + 1
    return first, size
