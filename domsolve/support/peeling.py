"""Take a forest apart from its leaves."""

import numpy as np

from ..runtime.arrays import Array, Lists, members
from ..runtime.jit import kernel


@kernel
def peel(neighbours: Lists, removed: Array) -> tuple[Array, Array]:
    """Remove leaves while there are any. Returns them in order, and each one's last neighbour."""
    n = len(removed)
    degree, parent = np.zeros(n, np.int32), np.zeros(n, np.int32)
    order, count = np.empty(n, np.int32), 0
    for v in range(n):
        for u in members(neighbours, v):
            if not removed[u]:
                degree[v] += 1
                parent[v] ^= u  # once one neighbour is left, this is it
        if degree[v] <= 1 and not removed[v]:
            order[count] = v
            count += 1
    done = 0
    while done < count:
        v = order[done]
        done += 1
        if degree[v] == 0:
            parent[v] = -1
            continue
        u = parent[v]
        parent[u] ^= v
        degree[u] -= 1
        if degree[u] == 1:
            order[count] = u
            count += 1
    return order[:count], parent
