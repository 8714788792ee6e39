"""Breadth-first search: distance balls, existing facilities and components."""

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import kernel


@kernel
def walk_balls(
    graph: Lists, radii: Array, centre: int, seen: Array, queue: Array, balls: Lists, work: int
) -> int:
    """Find the balls of `centre` and the next vertices, for about `work` steps; return the next.

    A ball leaves out its centre. Fills in the starts of `balls`, and its items if they have room.
    """
    starts, items = balls
    while centre < len(radii) and work > 0:
        seen[centre], queue[0] = centre, centre
        head, tail, depth = 0, 1, 0
        while head < tail and depth < radii[centre]:
            for v in queue[head:tail]:
                head += 1
                for u in members(graph, v):
                    work -= 1
                    if seen[u] != centre:
                        seen[u], queue[tail] = centre, u
                        tail += 1
            depth += 1
        starts[centre + 1] = starts[centre] + tail - 1
        if len(items):
            for i in range(1, tail):
                items[starts[centre] + i - 1] = queue[i]
        centre += 1
    return centre


@kernel
def spread_supply(successors: Lists, supply: Array, by_supply: Array) -> Array:
    """The least of supply[u] + distance(u, v), for each v. `by_supply` sorts the vertices."""
    best = supply.copy()
    done, queue = np.zeros(len(best), np.bool_), np.empty(len(best), np.int32)
    head = tail = waiting = 0
    while head < tail or waiting < len(best):
        if waiting < len(best) and (head == tail or supply[by_supply[waiting]] < best[queue[head]]):
            v = by_supply[waiting]
            waiting += 1
        else:
            v = queue[head]
            head += 1
        if not done[v]:
            done[v] = True
            for u in members(successors, v):
                if best[v] + 1 < best[u]:
                    best[u], queue[tail] = best[v] + 1, u
                    tail += 1
    return best


@kernel
def link_columns(lists: Lists, with_owner: bool, root: Array) -> None:
    """Union-find: merge the members of each list, and perhaps its owner. Leaves `root` flat."""
    for owner in range(len(lists.starts) - 1):
        previous = owner if with_owner else -1
        for member in members(lists, owner):
            a, b = member, member if previous < 0 else previous
            while root[a] != a:
                root[a] = root[root[a]]
                a = root[a]
            while root[b] != b:
                root[b] = root[root[b]]
                b = root[b]
            root[max(a, b)] = previous = min(a, b)
    for v in range(len(root)):
        root[v] = root[root[v]]
