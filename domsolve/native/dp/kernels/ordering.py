"""Elimination orders: each one stands for a tree decomposition."""

import numpy as np

from ....runtime.arrays import Array, Lists, grown, members, mix
from ....runtime.jit import kernel, step

ROOT, ELIMINATED = 1, (1 << 63) - 1


@step
def insert(table: Array, key: int) -> bool:
    """Add a nonzero key to a hash set; return whether it is new."""
    slot = mix(key) & (len(table) - 1)
    while table[slot] and table[slot] != key:
        slot = (slot + 1) & (len(table) - 1)
    new, table[slot] = table[slot] == 0, key
    return bool(new)


@kernel
def rehashed(table: Array, entries: int) -> Array:
    size = len(table)
    while size < 2 * entries:
        size *= 2
    if size == len(table):
        return table
    larger = np.zeros(size, np.int64)
    for key in table:
        if key:
            insert(larger, key)
    return larger


@step
def set_key(tree: Array, leaf: int, key: int) -> None:
    """A tournament tree has the keys in its second half, and at i the least of 2i and 2i + 1."""
    node = len(tree) // 2 + leaf
    while node and tree[node] != key:
        tree[node], key, node = key, min(key, tree[node ^ 1]), node >> 1


@kernel
def least_degree_order(graph: Lists, widest: int) -> Array:
    """Eliminate a vertex of least degree while that and the fill stay small; the rest come last."""
    n, arcs = len(graph.starts) - 1, len(graph.items)
    degree = np.empty(n, np.int64)
    edges = rehashed(np.zeros(2, np.int64), arcs // 2 + 1)
    for v in range(n):
        for u in members(graph, v):
            if v < u:
                insert(edges, v << 32 | u)
    first_fill, fill, filled = np.full(n, -1), np.empty(16, np.int64), 0  # linked: (vertex, next)
    tree = np.full(2 * n + 2, ELIMINATED)
    for v in range(n):
        degree[v] = len(members(graph, v))
        set_key(tree, v, degree[v] << 32 | v)
    order, count, bag = np.empty(n, np.int64), 0, np.empty(widest + 1, np.int64)
    while tree[ROOT] >> 32 <= widest and filled < 6 * arcs + 4_000_000:
        v, size = tree[ROOT] & 0xFFFFFFFF, 0
        set_key(tree, v, ELIMINATED)
        order[count], count, degree[v], link = v, count + 1, -1, first_fill[v]
        for u in members(graph, v):
            bag[size], size = u, size + (degree[u] >= 0)
        while link >= 0:
            bag[size], size, link = fill[link], size + (degree[fill[link]] >= 0), fill[link + 1]
        fill = grown(fill, filled + 2 * size * size)
        edges = rehashed(edges, arcs // 2 + filled // 4 + size * size + 1)
        for a in bag[:size]:
            for b in bag[:size]:
                if a < b and insert(edges, a << 32 | b):
                    for end, other in ((a, b), (b, a)):
                        fill[filled], fill[filled + 1], first_fill[end] = (
                            other,
                            first_fill[end],
                            filled,
                        )
                        degree[end], filled = degree[end] + 1, filled + 2
        for a in bag[:size]:
            degree[a] -= 1
            set_key(tree, a, degree[a] << 32 | a)
    for v in range(n):
        if degree[v] >= 0:
            order[count], count = v, count + 1
    return order


@kernel
def breadth_first_order(graph: Lists) -> Array:
    """Breadth first from a far corner of each component. Number the vertices by degree first."""
    n = len(graph.starts) - 1
    order, visit, begin, stamp = np.empty(n, np.int64), np.zeros(n, np.int64), 0, 0
    for start in range(n):
        if visit[start]:
            continue
        root, end = start, begin
        for _ in range(3):
            stamp += 1
            order[begin], visit[root], done, end = root, stamp, begin, begin + 1
            while done < end:
                root = n
                for v in order[done:end]:
                    done, root = done + 1, min(root, v)
                    for u in members(graph, v):
                        if visit[u] != stamp:
                            order[end], visit[u], end = u, stamp, end + 1
        begin = end
    return order
