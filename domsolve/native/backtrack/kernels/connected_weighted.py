"""The search for covers with weights or demands, for connected ones.

A node keeps only the candidates that its picked columns can reach, and branches on a shore when
that has few candidates, or when no row is left to guide it.
"""

from typing import Any

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import hot_kernel, step
from .components import Islands, first_unvisited, flood, has, include, mark_picked
from .prices import FOUND, NODES, WORK
from .tiles import GONE
from .weighted import Search, count_open, record, shrink, start, take, visit

NARROW = 2  # candidates on a shore; fitted


@step
def is_connected(s: Any, t: Any, prefix: Array, level: int) -> bool:
    mark_picked(t, prefix, s.picked, level)
    first = first_unvisited(t)
    return first < 0 or flood(t, first) == len(prefix) + level


@step
def keep_reachable(s: Any, t: Any, prefix: Array, level: int) -> bool:
    """Drop the candidates that no picked column can reach. False if one can't reach another."""
    frame, fee = s.frame[level], s.fee[level]
    mark_picked(t, prefix, s.picked, level)
    first = first_unvisited(t)
    for column in range(s.width[frame]):
        if fee[column] < GONE:
            include(t.unvisited, np.int64(s.name[frame, column]))
    s.counters[WORK] += flood(t, first) * len(t.shore) // 4
    for column in range(s.width[frame]):
        name = np.int64(s.name[frame, column])
        if fee[column] < GONE and has(t.unvisited, name):
            fee[column] = GONE
            t.unvisited[name >> 6] ^= 1 << (name & 63)
    return first_unvisited(t) < 0


@step
def narrowest_shore(s: Any, t: Any, prefix: Array, level: int) -> tuple[int, int]:
    """The fewest candidates on any shore, and the one of them that the bound likes best."""
    frame, fee, part = s.frame[level], s.fee[level], s.part[level]
    fewest, choice = s.width[frame] + 1, -1
    mark_picked(t, prefix, s.picked, level)
    while first_unvisited(t) >= 0:
        flood(t, first_unvisited(t))
        count, best = 0, -1
        for column in range(s.width[frame]):
            if fee[column] < GONE and has(t.shore, np.int64(s.name[frame, column])):
                count += 1
                if best < 0 or (part[column], -fee[column]) > (part[best], -fee[best]):
                    best = column
        s.counters[WORK] += s.width[frame] // 4
        if count < fewest:
            fewest, choice = count, best
    return fewest, choice


@hot_kernel
def search(
    s: Search,
    t: Islands,
    prefix: Array,
    free: Array,
    fresh: bool,
    limit: int,
    work: int,
    found: Array,
) -> int:
    """As the search for weights and demands does."""
    s.counters[NODES] = s.counters[WORK] = s.counters[FOUND] = 0
    start(s, prefix, free)
    shrink(s, np.int64(0))
    level = np.int64(0)
    while level >= 0:
        left, room, column = count_open(s, level), s.most_size - s.taken[level], -1
        if fresh and left == 0 and s.cost[level] <= limit and room >= 0:
            if is_connected(s, t, prefix, level):
                record(s, level, found)
                limit = limit if len(found) > 1 else s.cost[level] - 1
        if s.counters[FOUND] == len(found) > 1 or (level and s.counters[WORK] > work):
            return level + 1
        rooted = len(prefix) + level > 0
        if s.cost[level] <= limit and room >= 0:
            if not rooted or keep_reachable(s, t, prefix, level):
                budget = np.float32(limit - s.cost[level]) * s.per_weight
                column = visit(s, level, left, budget, np.float32(room), fresh)
        if column >= 0 and rooted:
            fewest, ashore = narrowest_shore(s, t, prefix, level)
            column = ashore if fewest <= NARROW or left == 0 else column
        fresh = column >= 0
        if fresh:
            s.fee[level, column] = GONE
            take(s, level, column)
        level += 1 if fresh else -1
    return 0
