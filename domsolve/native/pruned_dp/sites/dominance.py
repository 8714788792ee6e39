"""Drop the states for which another is no dearer, whatever the other tables do.

States come by rising value, and those that are kept go into a trie. A search for one that dominates
adds up the repairs on its way down, and turns back where even the cheapest state below is too dear.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import hot_kernel, kernel, step
from .kernels import Vertices

LEAST, CHILD = range(2)  # of a node's branch for one digit
UPWARDS = 1 + 2.0**-22  # makes a value no smaller as a float32
MOST_NODES = 1 << 24  # a float32 holds their numbers


class Kept(NamedTuple):
    branches: Array  # by node and digit. A node fills about one cache line.
    used: Array  # how many nodes
    stack: Array  # of a search: a node, its depth, and the repairs on the way there


def no_states(digits: Array, radix: int) -> Kept:
    """With room for three nodes to a state. Most states are dominated, and the rest share nodes."""
    count, width = digits.shape
    branches = np.empty((min(3 * count + width, MOST_NODES), radix, 2), np.float32)
    branches[:1] = np.inf
    return Kept(branches, np.ones(1, np.int64), np.empty((width * radix + 2, 3)))


@kernel
def repairs(vertices: Vertices, scope: Array, views: Array) -> tuple[Array, Array]:
    """For each vertex and two digits, the most by which the second can cost more than the first.

    Each digit gets a potential, and the repairs are given net of those. That makes them more even,
    so a search for a dominating state can turn back sooner.
    """
    room = vertices.merge.shape[1]
    repair, potential = np.zeros((len(scope), room, room)), np.zeros((len(scope), room))
    for place, v in enumerate(scope):
        merge, size = vertices.merge[vertices.kind[v]], vertices.radix[v]
        finish, own, most = vertices.finish[v], repair[place], 0.0
        for x in range(size):
            most = max(most, finish[x] if finish[x] < np.inf else 0.0)
            for z in range(size):
                if views[0, place, z] < np.inf and finish[merge[x, z]] < np.inf:
                    for y in range(size):
                        own[x, y] = max(own[x, y], finish[merge[y, z]] - finish[merge[x, z]])
        for x in range(size):
            for y in range(size):
                potential[place, y] += (min(own[x, y], most) - min(own[y, x], most)) / size / 2
        for x in range(size):
            for y in range(size):
                own[x, y] = max(own[x, y] + potential[place, x] - potential[place, y], 0.0)
    return repair, potential


@step
def keep(kept: Kept, digits: Array, value: float) -> None:
    branches, node = kept.branches, np.int64(0)
    for depth, digit in enumerate(digits):
        if branches[node, digit, LEAST] == np.inf:
            branches[node, digit, LEAST], branches[node, digit, CHILD] = value, kept.used[0]
            if depth + 1 < len(digits):
                for other in range(branches.shape[1]):
                    branches[kept.used[0], other, LEAST] = np.inf
                kept.used[0] += 1
        node = np.int64(branches[node, digit, CHILD])


@step
def search(kept: Kept, digits: Array, repair: Array, most: float, nodes: int) -> int:
    """Look at so many nodes, the most alike first. Returns how many; negated if one dominates."""
    branches, stack = kept.branches, kept.stack
    stack[0, 0], stack[0, 1], stack[0, 2], top, seen = 0, 0, 0, 1, 0
    while top and seen < nodes:
        top, seen = top - 1, seen + 1
        node, depth, spent = np.int64(stack[top, 0]), np.int64(stack[top, 1]), stack[top, 2]
        if depth == len(digits):
            return -seen
        own = np.int64(digits[depth])
        for turn in range(1, branches.shape[1] + 1):
            digit = own + turn - branches.shape[1] * (own + turn >= branches.shape[1])
            repaired = spent + repair[depth, own, digit]
            stack[top, 0], stack[top, 1] = branches[node, digit, CHILD], depth + 1
            stack[top, 2] = repaired
            top += repaired + branches[node, digit, LEAST] <= most
    return seen


@hot_kernel
def mark_undominated(
    kept: Kept, digits: Array, value: Array, repair: Array, marks: Array, effort: tuple[int, ...]
) -> tuple[int, int]:
    """Go on from one state, with so many nodes for each and in all. Returns the next, and the work.

    Costs are whole, so a quarter more allows for rounding and for nothing else.
    """
    (first, nodes, most), work = effort, 0
    for state in range(first, len(value)):
        if work > most:
            return state, work
        above = value[state] - value[0]
        seen = search(kept, digits[state], repair, above + 0.25, nodes)
        marks[state], work = seen > 0 or state == 0, work + abs(seen)
        if marks[state] and kept.used[0] + digits.shape[1] <= len(kept.branches):
            keep(kept, digits[state], above * UPWARDS)
    return len(value), work
