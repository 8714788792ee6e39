"""Slater's Algorithm RB: R-domination of a forest in linear time."""

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import kernel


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


@kernel
def hand_up(
    order: Array, parent: Array, up: Array, need: Array, supply: Array, picked: Array
) -> None:
    """Each leaf hands its parent either its unmet need or its supply (Lemmas 10.1 and 10.2).

    `up` is the length of the edge to the parent. This also runs on Python's integers.
    """
    for v in order:
        u = parent[v]
        if supply[v] > need[v] and (u < 0 or need[v] < up[v]):  # nobody else can serve v
            picked[v], supply[v] = True, 0
        if u < 0:
            continue
        if supply[v] <= need[v]:
            supply[u] = min(supply[u], supply[v] + up[v])
        else:
            need[u] = min(need[u], need[v] - up[v])
