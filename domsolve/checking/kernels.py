"""The checker's own kernels. No engine uses them."""

from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np

from ..runtime.arrays import Array, Lists, members
from ..runtime.jit import hot_kernel, kernel, step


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


@kernel
def nearest_sources(
    starts: Array,
    heads: Array,
    lengths: Array,
    radii: Array,
    start: Array,
    limit: int,
    most: int,
    heeded: Array,
    distance: Array,
    origin: Array,
    others: Array,
    reach: Array,
) -> None:
    """Let each source spread up to `limit`, until each vertex has heeded its `most` nearest.

    This only indexes its arguments, so it also runs on Python's integers.
    """
    n, done, heap = len(start), {-1}, [(limit + 1, 0, 0)]
    for v in range(n):
        if start[v] <= limit:
            heappush(heap, (start[v], v, v))
    while len(heap) > 1:
        reached, source, v = heappop(heap)
        if heeded[v] == most or source * n + v in done:
            continue
        done.add(source * n + v)
        if not heeded[v]:
            distance[v], origin[v] = reached, source
        heeded[v] += 1
        if source != v and reached <= radii[v]:
            others[v] += 1
            reach[source] += 1
        for arc in range(starts[v], starts[v + 1]):
            if reached + lengths[arc] <= limit and heeded[heads[arc]] < most:
                heappush(heap, (reached + lengths[arc], source, heads[arc] + 0))  # + 0: as int64


@kernel
def propagate(successors: Lists, predecessors: Lists, propagating: Array, seen: Array) -> None:
    """While a seen, propagating vertex has just one unseen successor, that one is seen too."""
    n = len(seen)
    unseen, pending, top = np.zeros(n, np.int64), np.empty(2 * n, np.int64), 0
    for v in range(n):
        for u in members(successors, v):
            unseen[v] += not seen[u]
        if seen[v]:
            pending[top] = v
            top += 1
    while top:  # a vertex comes up once when it is seen, and once when one successor is left
        top -= 1
        v = pending[top]
        if not (seen[v] and propagating[v] and unseen[v] == 1):
            continue
        last = 0
        for u in members(successors, v):
            last = last if seen[u] else np.int64(u)
        seen[last], pending[top] = True, last
        top += 1
        for w in members(predecessors, last):
            unseen[w] -= 1
            if unseen[w] == 1:
                pending[top] = w
                top += 1


class Watch(NamedTuple):
    """A set that changes a few vertices at a time, and how many vertices are unhappy with it."""

    successors: Lists
    fine: Array  # [2 * role + chosen][count, capped]
    role: Array
    weight: Array
    limits: Array  # least and most size, least and most weight, minimal, maximal
    chosen: Array
    count: Array
    totals: Array  # unhappy vertices, size, weight


@step
def is_unhappy(w: Any, v: int) -> int:
    return 1 - w.fine[2 * w.role[v] + w.chosen[v], min(w.count[v], w.fine.shape[1] - 1)]


@step
def toggle(w: Any, v: int) -> None:
    sign, unhappy = 1 - 2 * np.int64(w.chosen[v]), -is_unhappy(w, v)
    w.chosen[v] = sign > 0
    unhappy += is_unhappy(w, v)
    for u in members(w.successors, v):
        unhappy -= is_unhappy(w, np.uint32(u))
        w.count[np.uint32(u)] += sign
        unhappy += is_unhappy(w, np.uint32(u))
    w.totals[0] += unhappy
    w.totals[1] += sign
    w.totals[2] += sign * w.weight[v]


@hot_kernel
def all_valid(w: Watch, changes: Lists) -> bool:
    """Whether the set is a solution after each list of changes."""
    for number in range(len(changes[0]) - 1):
        for v in members(changes, number):
            toggle(w, np.int64(v))
        if w.totals[0] or not (
            w.limits[0] <= w.totals[1] <= w.limits[1] and w.limits[2] <= w.totals[2] <= w.limits[3]
        ):
            return False
        for v in range(len(w.chosen) if w.limits[4] or w.limits[5] else 0):
            if w.limits[5 - w.chosen[v]]:
                toggle(w, v)
                still_fine = w.totals[0] == 0
                toggle(w, v)
                if still_fine:
                    return False
    return True
