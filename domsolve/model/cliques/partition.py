"""Disjoint cliques of columns that are pairwise in rows of two. All but one of each are picked."""

import heapq

import numpy as np

from ..cover import Cover
from .regroup import as_cliques


def clique_partition(cover: Cover) -> list[list[int]]:
    """The largest cliques first, and then a matching of what is left. Lone columns are left out."""
    cover = as_cliques(cover)
    rows = cover.rows
    plain = rows.lengths == np.add.reduceat(np.append(cover.coefficients, 0), rows.starts[:-1])
    cliques = rows.take(np.flatnonzero(plain & (rows.lengths == cover.demands + 1)))
    lists, free, parts = list(cliques), [True] * len(cover), []
    crowding = np.bincount(cliques.owners(), cliques.transposed.lengths[cliques.items], len(lists))
    queue = [(-len(q), crowding[i], i) for i, q in enumerate(lists) if len(q) > 2]
    heapq.heapify(queue)
    while queue:
        size, crowd, index = heapq.heappop(queue)
        lists[index] = part = [column for column in lists[index] if free[column]]
        if len(part) == -size:
            parts.append(part)
            for column in part:
                free[column] = False
        elif len(part) > 2:
            heapq.heappush(queue, (-len(part), crowd, index))
    edges = ([column for column in clique if free[column]] for clique in lists)
    return parts + _matching([edge for edge in edges if len(edge) == 2])


def _matching(edges: list[list[int]]) -> list[list[int]]:
    """Always from a vertex of least degree, which is exact on a forest (Karp and Sipser)."""
    near: dict[int, set[int]] = {}
    for a, b in edges:
        near.setdefault(a, set()).add(b)
        near.setdefault(b, set()).add(a)
    queue, pairs = sorted((len(others), v) for v, others in near.items()), []
    while queue:
        _, v = heapq.heappop(queue)
        if near.get(v):
            pairs.append([v, min(near[v], key=lambda u: (len(near[u]), u))])
            for end in pairs[-1]:
                for other in near.pop(end):
                    near[other].remove(end)
                    heapq.heappush(queue, (len(near[other]), other))
    return pairs
