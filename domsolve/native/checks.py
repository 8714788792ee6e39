"""The checker's own kernels. No engine uses them."""

import numpy as np

from .arrays import Array, Lists
from .jit import kernel


@kernel
def two_nearest(successors: Lists, start: Array, far: int) -> tuple[Array, Array]:
    """Each vertex's distance from its nearest source, and from its second nearest.

    Vertex v is a source if `start[v] < far`, and sets out with that distance behind it.
    """
    starts, heads = successors
    n = len(start)
    sources = np.flatnonzero(start < far)
    sources = sources[np.argsort(start[sources], kind="mergesort")]
    nearest, second, origin = np.full(n, far), np.full(n, far), np.full(n, -1, np.int32)
    queue = np.empty((2 * n, 2), np.int32)  # a vertex, and the source that reached it
    head = tail = waiting = 0
    while head < tail or waiting < len(sources):
        distance, source, first, last = far, 0, 0, 0
        if head < tail:
            v, source = queue[head, 0], queue[head, 1]
            distance = 1 + (nearest[v] if origin[v] == source else second[v])
            first, last = starts[v], starts[v + 1]
        reached = heads[first:last]
        if waiting < len(sources) and (head == tail or start[sources[waiting]] <= distance):
            source = sources[waiting]
            distance, reached = start[source], np.full(1, source, np.int32)
            waiting += 1
        else:
            head += 1
        for u in reached:
            if origin[u] < 0:
                nearest[u], origin[u] = distance, source
            elif origin[u] != source and second[u] == far and distance < far:
                second[u] = distance
            else:
                continue
            queue[tail, 0], queue[tail, 1] = u, source
            tail += 1
    return nearest, second


@kernel
def count_within(predecessors: Lists, radii: Array, chosen: Array) -> tuple[Array, Array]:
    """For each vertex: the other chosen vertices within its radius; and whose radius it is in."""
    starts, tails = predecessors
    n = len(radii)
    counts, reach = np.zeros(n, np.int64), np.zeros(n, np.int64)
    seen, depth, queue = np.full(n, -1), np.zeros(n, np.int64), np.empty(n, np.int64)
    for centre in range(n):
        seen[centre], depth[centre], queue[0] = centre, 0, centre
        head, tail = 0, 1
        while head < tail and depth[queue[head]] < radii[centre]:
            v = queue[head]
            head += 1
            for u in tails[starts[v] : starts[v + 1]]:
                if seen[u] != centre:
                    seen[u], depth[u], queue[tail] = centre, depth[v] + 1, u
                    tail += 1
                    counts[centre] += chosen[u]
                    reach[u] += 1
    return counts, reach
