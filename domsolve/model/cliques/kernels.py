"""The graph of partners: two columns of which at least one must be picked."""

import numpy as np

from ...runtime.arrays import Array, Lists, grown, members
from ...runtime.jit import kernel
from ..reductions.state import look_up


@kernel
def list_pairs(rows: Lists, columns: Lists, most: int) -> Array:
    """Each a << 32 | b once, where a has a row that holds b. Stops beyond `most`."""
    n = len(columns.starts) - 1
    pairs, count, seen = np.empty(16, np.int64), 0, np.full(n, -1, np.int32)
    for a in range(n):
        for row in members(columns, a):
            pairs = grown(pairs, count + len(members(rows, row)))
            for b in members(rows, row):
                if b != a and seen[b] != a:
                    seen[b], pairs[count], count = a, a << 32 | b, count + 1
        if count > most:
            break
    return pairs[:count]


@kernel
def cover_by_cliques(graph: Lists, order: Array, work: int) -> Array:
    """Cliques that hold every edge, as clique << 32 | vertex. They are maximal while `work` lasts.

    Each grows from an edge that is in none yet, by the common neighbours that are best connected
    to the others.
    """
    n, (starts, heads) = len(order), graph
    places = np.arange(1, len(heads) + 1).astype(np.int32)
    covered, mark = np.zeros(len(heads), np.bool_), np.zeros(n, np.int64)
    common, score, clique = np.empty(n, np.int32), np.zeros(n, np.int64), np.empty(n, np.int32)
    entries, count, cliques, stamp = np.empty(16, np.int64), 0, 0, 0
    for u in order:
        for edge in range(starts[u], starts[u + 1]):
            if covered[edge]:
                continue
            clique[0], clique[1], size, left = u, heads[edge], 2, 0
            for w in members(graph, u) if work > 0 else heads[:0]:
                if look_up(graph, places, clique[1], w):
                    common[left], left = w, left + 1
            work -= 4 * len(members(graph, u))
            stamp += 1
            for w in common[:left]:
                mark[w] = stamp
            for w in common[:left]:
                score[w], work = 0, work - len(members(graph, w))
                for x in members(graph, w):
                    score[w] += mark[x] == stamp
            while left:
                best, kept = common[0], 0
                for w in common[:left]:
                    best = w if score[w] > score[best] else best
                for w in common[:left]:
                    if look_up(graph, places, best, w):
                        common[kept], kept = w, kept + 1
                clique[size], size, left, work = best, size + 1, kept, work - 4 * left
            entries = grown(entries, count + size)
            for a in clique[:size]:
                entries[count], count = cliques << 32 | a, count + 1
                for b in clique[:size]:
                    if a != b:
                        covered[look_up(graph, places, a, b) - 1] = True
            cliques += 1
    return entries[:count]
