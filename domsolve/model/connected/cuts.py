"""Components of an induced subgraph, and the minimal vertex cuts between them."""

import numpy as np

from ...runtime.arrays import Array, Lists, grown, members
from ...runtime.jit import hot_kernel, kernel, step

OUTSIDE, UNSEEN = -2, -1


@step
def flood(graph: Lists, label: Array, start: int, name: int, queue: Array) -> int:
    """Name the unseen vertices that `start` reaches. They fill the queue; returns how many."""
    label[start], queue[0], done, end = name, start, 0, 1
    while done < end:
        for u in members(graph, queue[done]):
            if label[u] == UNSEEN:
                label[u], queue[end] = name, u
                end += 1
        done += 1
    return end


@hot_kernel
def count_components(graph: Lists, sets: Array, label: Array, queue: Array, counts: Array) -> None:
    """The number of components of each row of `sets`. `label` is left with those of the last."""
    for i in range(len(sets)):
        for v in range(len(label)):
            label[v] = UNSEEN if sets[i, v] else OUTSIDE
        counts[i] = 0
        for v in range(len(label)):
            if label[v] == UNSEEN:
                flood(graph, label, v, counts[i], queue)
                counts[i] += 1


@kernel
def find_cuts(
    graph: Lists, columns: Lists, row_size: Array, component: Array, seeds: Array
) -> tuple[Array, Array]:
    """For the component of each seed, a minimal cut from each part beyond its neighbours.

    A connected set that avoids a cut lies within that part or wholly outside it. A row that avoids
    the part rules out the first, or else a picked seed does. A row within the part and its cut
    rules out the second, or else a picked vertex of the part does.

    Returns the cuts end to end; and for each, its end and those two vertices, or -1 if not needed.
    """
    n = len(component)
    label, queue, seen = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    met, hits = np.empty(len(row_size), np.int64), np.empty(len(row_size), np.int64)
    items, heads, filled, count, part = np.empty(0, np.int64), np.empty(0, np.int64), 0, 0, 0
    for row in range(len(row_size)):
        met[row] = 0
    for seed in seeds:
        for v in range(n):
            label[v], seen[v] = UNSEEN, 0
        for v in range(n):
            if component[v] == component[seed]:
                label[v] = OUTSIDE
                for u in members(graph, v):
                    label[u] = OUTSIDE
        for start in range(n):
            if label[start] != UNSEEN:
                continue
            part += 1
            size = end = flood(graph, label, start, part, queue)
            inner, rows_met, holds_a_row = -1, 0, False
            for i in range(size):
                inner = queue[i] if component[queue[i]] >= 0 else inner
                for u in members(graph, queue[i]):
                    if label[u] == OUTSIDE and seen[u] != part:
                        seen[u], queue[end] = part, u
                        end += 1
            for i in range(end):
                for row in members(columns, queue[i]):
                    if met[row] != part:
                        met[row], hits[row] = part, 0
                        rows_met += i < size
                    hits[row] += 1
                    holds_a_row |= hits[row] == row_size[row]
            if holds_a_row or inner >= 0:
                items, heads = grown(items, filled + end - size), grown(heads, count + 3)
                for i in range(size, end):
                    items[filled + i - size] = queue[i]
                filled += end - size
                heads[count] = filled
                heads[count + 1] = seed if rows_met == len(row_size) else -1
                heads[count + 2] = -1 if holds_a_row else inner
                count += 3
    return items[:filled], heads[:count]


@hot_kernel
def compare_with_neighbours(
    graph: Lists, rows: Lists, owner: Array, near: Array, own: Array
) -> None:
    """Count in each row the neighbours of its owner, and the owner. That is -1 if it has none."""
    for row in range(len(owner)):
        if owner[row] >= 0:
            at, end = graph.starts[owner[row]], graph.starts[owner[row] + 1]
            for column in members(rows, row):
                while at < end and graph.items[at] < column:
                    at += 1
                near[row] += at < end and graph.items[at] == column
                own[row] += column == owner[row]
