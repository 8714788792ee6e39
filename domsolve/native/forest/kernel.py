"""Slater's Algorithm RB: R-domination of a forest in linear time."""

from ...runtime.arrays import Array
from ...runtime.jit import kernel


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
