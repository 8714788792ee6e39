"""What the weighted search does besides, if the cover must be connected.

A node keeps only the candidates that its picked columns can reach, and branches on a boundary when
that has few candidates, or when no row is left to guide it.
"""

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import step
from .components import Components, first_unvisited, flood, has, include, mark_picked
from .prices import WORK
from .weighted_stack import GONE, Search


@step
def is_connected(s: Search, t: Components, prefix: Array, level: int) -> bool:
    mark_picked(t, prefix, s.picked, level)
    first = first_unvisited(t)
    return first < 0 or flood(t, first) == len(prefix) + level


@step
def keep_reachable(s: Search, t: Components, prefix: Array, level: int) -> bool:
    """Drop the candidates that no picked column can reach. False if one can't reach another."""
    if len(prefix) + level == 0:
        return True
    frame, scaled = s.frame[level], s.scaled_cost[level]
    mark_picked(t, prefix, s.picked, level)
    first = first_unvisited(t)
    for column in range(s.width[frame]):
        if scaled[column] < GONE:
            include(t.unvisited, np.int64(s.name[frame, column]))
    s.counters[WORK] += flood(t, first) * len(t.boundary) // 4
    for column in range(s.width[frame]):
        name = np.int64(s.name[frame, column])
        if scaled[column] < GONE and has(t.unvisited, name):
            scaled[column] = GONE
            t.unvisited[name >> 6] ^= 1 << (name & 63)
    return first_unvisited(t) < 0


@step
def narrowest_boundary(s: Search, t: Components, prefix: Array, level: int) -> tuple[int, int]:
    """The fewest candidates on any boundary, and the one of them that the bound likes best."""
    frame, scaled, part = s.frame[level], s.scaled_cost[level], s.part[level]
    fewest, choice = s.width[frame] + 1, -1
    mark_picked(t, prefix, s.picked, level)
    while first_unvisited(t) >= 0:
        flood(t, first_unvisited(t))
        count, best = 0, -1
        for column in range(s.width[frame]):
            if scaled[column] < GONE and has(t.boundary, np.int64(s.name[frame, column])):
                count += 1
                if best < 0 or (part[column], -scaled[column]) > (part[best], -scaled[best]):
                    best = column
        s.counters[WORK] += s.width[frame] // 4
        if count < fewest:
            fewest, choice = count, best
    return fewest, choice
