"""Colour refinement, and the test of an automorphism. Nodes of colour 0 are treated as absent."""

import numpy as np

from ...runtime.arrays import Array, Lists, members, mix
from ...runtime.jit import kernel, step

TRACED = 6  # rounds


@step
def table_size(count: int) -> int:
    size = 2
    while size < 2 * count:
        size *= 2
    return size


@kernel
def refine(
    forward: Lists, backward: Lists, colour: Array, singled: int, expected: Array
) -> tuple[Array, Array, int]:
    """Give node `singled` a colour of its own, then split colours until neighbours can't.

    Returns the new colours; hashes of the first rounds and of the last, which ignore the numbering;
    and the colour of a largest class, or 0 if every class is a single node. That is -1 instead as
    soon as a hash is not the `expected` one, if those are given.
    """
    n = len(colour)
    colour, following = colour.copy(), np.zeros(n, np.int64)
    if singled >= 0:
        colour[singled] = mix(colour[singled] + 1) | 1
    size, traces, rounds = table_size(n), np.zeros(TRACED + 1, np.int64), 0
    keys, counts, classes = np.zeros(size, np.int64), np.zeros(size, np.int64), 0
    while True:
        for slot in range(size):
            keys[slot] = counts[slot] = 0
        before, classes, trace, target, largest = classes, 0, 0, 0, 1
        for v in range(n):
            if colour[v] == 0:
                continue
            ahead = behind = 0
            for u in members(forward, v):
                ahead += colour[np.uint32(u)]
            for u in members(backward, v):
                behind += colour[np.uint32(u)]
            key = following[v] = mix(mix(mix(colour[v]) + ahead) + behind) | 1
            slot = (key >> 1) & (size - 1)
            while keys[slot] != key and counts[slot]:
                slot = (slot + 1) & (size - 1)
            keys[slot], classes, trace = key, classes + (counts[slot] == 0), trace + key
            counts[slot] += 1
            if counts[slot] > largest or (counts[slot] == largest and key < target):
                target, largest = key, counts[slot]
        colour, following = following, colour
        over = classes == before or target == 0
        if over or rounds < TRACED:
            place = TRACED if over else rounds
            if len(expected) and expected[place] != trace:
                return colour, traces, -1
            traces[place], rounds = trace, rounds + 1
        if over:
            return colour, traces, target


@kernel
def pair_off(ours: Array, theirs: Array) -> Array:
    """Map the nodes of each colour, in order, to those of that colour in `theirs`.

    The map is empty if they don't come out even.
    """
    n, size = len(ours), table_size(len(ours))
    keys, first = np.zeros(size, np.int64), np.full(size, -2)  # -1 once a colour is used up
    after, image = np.empty(n, np.int64), np.empty(n, np.int64)
    for turn in range(2 * n):
        v = n - 1 - turn if turn < n else turn - n
        key = theirs[v] if turn < n else ours[v]
        slot = (key >> 1) & (size - 1)
        while keys[slot] != key and first[slot] > -2:
            slot = (slot + 1) & (size - 1)
        if turn < n:
            keys[slot], after[v], first[slot] = key, max(first[slot], -1), v
        elif first[slot] < 0:
            return image[:0]
        else:
            image[v] = first[slot]
            first[slot] = after[image[v]]
    return image


@kernel
def merge_orbits(orbit: Array, image: Array) -> Array:
    """Add a permutation to the group, in place. `orbit` has the first node of each node's."""
    for v in range(len(orbit)):
        one, other = np.int64(v), image[v]
        while orbit[one] != orbit[other]:
            if orbit[one] < orbit[other]:
                one, other = other, one
            above, orbit[one] = orbit[one], orbit[other]
            one = above
    for v in range(len(orbit)):
        orbit[v] = orbit[orbit[v]]
    return orbit


@kernel
def preserves(forward: Lists, colour: Array, image: Array) -> bool:
    """Whether the permutation keeps every colour, and maps each arc to an arc."""
    seen = np.full(len(colour), -1)
    for v in range(len(colour)):
        if colour[image[v]] != colour[v]:
            return False
        if colour[v]:
            for u in members(forward, image[v]):
                seen[u] = v
            for u in members(forward, v):
                if colour[u] and seen[image[u]] != v:
                    return False
    return True
