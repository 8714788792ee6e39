"""Maximum-weight clique by bitset branch and bound, with a colouring bound."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, aligned
from ...runtime.jit import hot_kernel, step
from ...runtime.simd import lowest, pointer

NODES, WORK, FOUND = range(3)


class Cliques(NamedTuple):
    adjacent: Array  # a bitset for each vertex
    weight: Array
    candidates: Array  # [depth]
    branches: Array  # [depth]: the vertices that the bound can't dismiss, worst first
    untried: Array  # [depth]: how many of those are left
    tried: Array
    picked: Array
    uncoloured: Array
    colourable: Array
    members: Array
    unpaid: Array  # the part of a vertex's weight that no colour class has paid for
    counters: Array


def new_cliques(adjacent: Array, weight: Array) -> Cliques:
    n, words = len(weight), len(weight) // 64 + 1
    padded = np.zeros((n, 64 * words), np.bool_)
    padded[:, :n] = adjacent
    return Cliques(
        np.packbits(padded, axis=1, bitorder="little").view(np.int64),
        weight,
        candidates=np.zeros((n + 2, words), np.int64),
        branches=np.zeros((n + 2, n), np.int16),
        untried=aligned(np.int64, n + 2),
        tried=aligned(np.int64, n + 2),
        picked=aligned(np.int64, n + 2),
        uncoloured=aligned(np.int64, words),
        colourable=aligned(np.int64, words),
        members=aligned(np.int64, n),
        unpaid=aligned(np.int64, n),
        counters=aligned(np.int64, 3),
    )


@step
def colour(s: Cliques, depth: int, needed: int) -> int:
    """List the branches, and return the number of candidates.

    A clique has at most one vertex of each class, so vertices that are paid for by classes worth
    less than `needed` in all can't make up `needed` by themselves.
    """
    words, uncoloured, colourable = (
        len(s.uncoloured),
        pointer(s.uncoloured, 0),
        pointer(s.colourable, 0),
    )
    members, unpaid, branches = (
        pointer(s.members, 0),
        pointer(s.unpaid, 0),
        pointer(s.branches, depth),
    )
    left = 0
    for w in range(words):
        bits = uncoloured[w] = s.candidates[depth, w]
        while bits:
            unpaid[64 * w + lowest(bits)] = pointer(s.weight, 0)[64 * w + lowest(bits)]
            bits, left = bits & (bits - 1), left + 1
    candidates, bound, listed = left, 0, 0
    while left:
        size, worth = 0, 1 << 62
        for w in range(words):
            colourable[w] = uncoloured[w]
        for w in range(words):
            bits = colourable[w]
            while bits:
                v = members[size] = 64 * w + lowest(bits)
                size, worth, near = size + 1, min(worth, unpaid[v]), pointer(s.adjacent, v)
                bits &= (bits - 1) & ~near[w]
                for later in range(w + 1, words):
                    colourable[later] &= ~near[later]
        bound += worth
        s.counters[WORK] += size
        for i in range(size):
            v = members[i]
            unpaid[v] -= worth
            if unpaid[v] == 0:
                uncoloured[v >> 6] ^= 1 << (v & 63)
                branches[listed], listed, left = v, listed + (bound >= needed), left - 1
    s.untried[depth], s.tried[depth] = listed, 0
    return candidates


@hot_kernel
def search(s: Cliques, needed: int, work: int) -> int:
    """Look among `candidates[0]` for a clique of weight `needed` or more.

    Stops at the first, which is `picked[:depth]`, or when `work` is spent. Returns the depth, or -1
    if the search is over.
    """
    s.counters[NODES] = s.counters[WORK] = s.counters[FOUND] = depth = 0
    while True:
        s.counters[NODES] += 1
        s.counters[WORK] += 8
        s.counters[FOUND] = colour(s, depth, needed) == 0 and needed <= 0
        if s.counters[FOUND] or (depth and s.counters[WORK] > work):
            return depth
        while s.untried[depth] == 0:
            if depth == 0:
                return -1
            depth -= 1
            needed += s.weight[s.picked[depth]]
        s.untried[depth] -= 1
        s.tried[depth] += 1
        v = s.picked[depth] = np.int64(s.branches[depth, s.untried[depth]])
        s.candidates[depth, v >> 6] ^= 1 << (v & 63)
        for w in range(len(s.uncoloured)):
            s.candidates[depth + 1, w] = s.candidates[depth, w] & s.adjacent[v, w]
        depth, needed = depth + 1, needed - s.weight[v]
