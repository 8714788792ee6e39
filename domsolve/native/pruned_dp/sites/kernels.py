"""Tables whose states have a cost, and a digit for each vertex in scope.

A table has a *slot* at each of its vertices, with a price for each digit. It earns that price, and
the vertex pays it. So a solution costs the sum of the tables' values, which are costs less prices,
and of the vertices' values, which are the prices paid plus the cheapest label that the merged
digits accept. A digit that the table lacks has an infinite price. An empty slot has only digit 0.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, mix
from ....runtime.jit import hot_kernel, kernel, step

KEY, COST, FIRST, SECOND, FIELDS = range(5)  # of a union; the last two say where it came from
DIGIT, CHILD, SIBLING, STATE = range(4)  # of a trie's node; STATE is the first to pass through it
DIGITS, WEIGHTS, COUNT = range(3)  # where a slot's table is, among all
TINY = 1e-40


class Vertices(NamedTuple):
    starts: Array  # of each one's slots
    kind: Array
    merge: Array  # by kind, and two digits
    radix: Array  # how many digits each vertex has
    finish: Array  # vertex by digit: the cheapest label; infinite for the digit after the last


class Trie(NamedTuple):
    """States go in by rising value, so a node is no cheaper than its parent and elder siblings."""

    nodes: Array  # node 0 is the root; its DIGIT is the number of other nodes
    least: Array  # of each node
    stack: Array  # of a search: the node, its depth, a key and a cost
    spent: Array  # for each on the stack


class Side(NamedTuple):
    """One table of a join, in order of excess."""

    digits: Array  # at the vertices that the tables share
    excess: Array  # its own, and that of the other vertices
    states: Array  # KEY and COST are without the shared vertices


class Shared(NamedTuple):
    """For each vertex that both sides have, by their two digits."""

    excess: Array
    key: Array  # what it adds to the union's key, if it stays in scope
    cost: Array  # and to its cost, if it is forgotten


@step
def combine(merge: Array, a: Array, b: Array, out: Array) -> None:
    """The least sum of prices for each merged digit. `out` has room for the digit that is none."""
    for x in range(len(out)):
        out[x] = np.inf
    for x in range(len(merge)):
        if b[x] < np.inf:
            for y in range(len(merge)):
                out[merge[x, y]] = min(out[merge[x, y]], b[x] + a[y])


@kernel
def look_around(vertices: Vertices, price: Array, scope: Array, slots: Array) -> Array:
    """For each vertex and digit: the least that the other slots pay for it, the least that the two
    given slots pay, and the vertex's least value without those two if they make that digit.
    """
    size = vertices.merge.shape[1]
    views, spare = np.full((3, len(scope), size + 1), np.inf), np.empty(size + 1)
    for place, v in enumerate(scope):
        rest, ahead, merge = views[0, place], views[2, place], vertices.merge[vertices.kind[v]]
        rest[0] = 0
        for slot in range(vertices.starts[v], vertices.starts[v + 1]):
            if slot != slots[0, place] and slot != slots[1, place]:
                combine(merge, rest, price[slot], spare)
                for x in range(size):
                    rest[x] = spare[x]
        combine(merge, price[slots[0, place]], price[slots[1, place]], views[1, place])
        for x in range(size):
            for y in range(size):
                ahead[x] = min(ahead[x], rest[y] + vertices.finish[v, merge[x, y]])
    return views


@kernel
def totals(digits: Array, amounts: Array) -> Array:
    """For each state, the sum of what its digits amount to."""
    sums = np.zeros(len(digits))
    for state in range(len(digits)):
        for place in range(digits.shape[1]):
            sums[state] += amounts[place, digits[state, place]]
    return sums


@kernel
def digits_of(keys: Array, radix: Array) -> Array:
    digits = np.empty((len(keys), len(radix)), np.uint8)
    for state in range(len(keys)):
        key = np.uint64(keys[state])
        for place, size in enumerate(radix):
            digits[state, place], key = key % np.uint64(size), key // np.uint64(size)
    return digits


@hot_kernel
def bar_absent(digits: Array, slots: Array, price: Array) -> None:
    for place in range(len(slots)):
        present = 0
        for state in range(len(digits)):
            present |= 1 << np.int64(digits[state, place])
        for x in range(price.shape[1]):
            if not present >> x & 1:
                price[slots[place], x] = np.inf


@step
def insert(trie: Trie, digits: Array, state: int, value: float) -> int:
    """Returns the leaf."""
    nodes, node = trie.nodes, np.int64(0)
    for depth in range(digits.shape[1]):
        field = np.int64(CHILD)
        while nodes[node, field] and nodes[nodes[node, field], DIGIT] != digits[state, depth]:
            node, field = np.int64(nodes[node, field]), np.int64(SIBLING)
        if not nodes[node, field]:
            new = nodes[node, field] = nodes[0, DIGIT] = nodes[0, DIGIT] + 1
            nodes[new, DIGIT], nodes[new, STATE] = digits[state, depth], state
            nodes[new, CHILD], nodes[new, SIBLING], trie.least[new] = 0, 0, value
        node = np.int64(nodes[node, field])
    return node


@hot_kernel
def describe_side(digits: Array, places: Array, alone: Shared, excess: Array, out: Array) -> None:
    """Add up what the vertices with a place bring to each state."""
    for state in range(len(digits)):
        key = cost = 0
        for own, place in enumerate(places):
            if place >= 0:
                at = place, digits[state, own]
                key, cost = key + alone.key[at], cost + alone.cost[at]
                excess[state] += alone.excess[at]
        out[state, KEY], out[state, COST], out[state, FIRST] = key, cost, state


@hot_kernel
def plant(trie: Trie, side: Side, following: Array) -> None:
    """Put a side in a trie. The states of a leaf are chained, and its CHILD is the last."""
    for state in range(len(following)):
        leaf = insert(trie, side.digits, state, side.excess[state])
        following[trie.nodes[leaf, CHILD] if trie.nodes[leaf, STATE] < state else state] = state
        trie.nodes[leaf, CHILD], following[state] = state, -1


@hot_kernel
def join(
    left: Side,
    right: Side,
    trie: Trie,
    following: Array,
    shared: Shared,
    window: float,
    out: Array,
    slots: Array,
    progress: tuple[int, ...],
) -> tuple[int, int, int]:
    """Add the unions whose excess is within the window to those in `out`.

    `progress` is the next left state, the unions so far and the work, and so is the result.
    """
    (first, count, most), work = progress, 0
    nodes, stack, spent, mask = trie.nodes, trie.stack, trie.spent, len(slots) - 1
    for i in range(first, len(left.excess)):
        if work > most or count + len(following) > len(out):
            return i, count, work
        stack[0, 0], stack[0, 1], stack[0, 2], top = 0, 0, left.states[i, KEY], 1
        spent[0], stack[0, 3] = left.excess[i], left.states[i, COST]
        while top:
            top, work = top - 1, work + 1
            node, depth, before = stack[top, 0], stack[top, 1], spent[top]
            key, paid = stack[top, 2], stack[top, 3]
            if depth < len(shared.key):
                node, own = nodes[node, CHILD], left.digits[i, depth]
                while node and before + trie.least[node] <= window:
                    at = depth, own, nodes[node, DIGIT]
                    stack[top, 0], stack[top, 1] = node, depth + 1
                    stack[top, 2], stack[top, 3] = key + shared.key[at], paid + shared.cost[at]
                    spent[top] = before + shared.excess[at]
                    top += spent[top] + trie.least[node] <= window
                    node = nodes[node, SIBLING]
                continue
            j = nodes[node, STATE]
            while j >= 0 and before + right.excess[j] <= window:
                whole, cost = key + right.states[j, KEY], paid + right.states[j, COST]
                slot = mix(whole) & mask
                while slots[slot] >= 0 and out[slots[slot], KEY] != whole:
                    slot = slot + 1 & mask
                if slots[slot] < 0:
                    slots[slot], out[count, KEY], out[count, COST] = count, whole, cost + 1
                    count += 1
                if cost < out[slots[slot], COST]:
                    new = out[slots[slot]]
                    new[COST] = cost
                    new[FIRST], new[SECOND] = left.states[i, FIRST], right.states[j, FIRST]
                j, work = following[j], work + 1
    return len(left.excess), count, work


@step
def likelihoods(values: Array, heat: float, out: Array) -> None:
    least = np.inf
    for x in range(len(values)):
        least = min(least, values[x])
    for x in range(len(values)):
        out[x] = np.exp((least - values[x]) / heat) if values[x] < np.inf else 0.0


@step
def normalise(shares: Array) -> float:
    total = 1e-300
    for x in range(len(shares)):
        total += shares[x]
    for x in range(len(shares)):
        shares[x] /= total
    return total


@hot_kernel
def balance(
    vertices: Vertices,
    live: Array,
    price: Array,
    spans: Array,
    digits: Array,
    weight: Array,
    heat: float,
    scratch: Array,
) -> None:
    """Move each slot's prices until its table and its vertex agree on how likely each digit is.

    A state's `weight` is exp(-value / heat). Each move is the best one for the smoothed bound.
    """
    size = vertices.merge.shape[1]
    before, after, ours, theirs, paid = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for v in live:
        first, last = vertices.starts[v], vertices.starts[v + 1]
        merge = vertices.merge[vertices.kind[v]]
        likelihoods(vertices.finish[v], heat, scratch[5])
        later = 5  # each row from here has the likelihoods of digits, given one more slot to come
        for slot in range(last - 1, first - 1, -1):
            if spans[slot, COUNT]:
                likelihoods(price[slot], heat, paid)
                for x in range(size):
                    total = 0.0
                    for y in range(size):
                        total += paid[y] * scratch[later, merge[x, y]]
                    scratch[later + 1, x] = total
                later += 1
                normalise(scratch[later])
        for x in range(size + 1):
            before[x] = x == 0
        for slot in range(first, last):
            if not spans[slot, COUNT]:
                continue
            later, begin, count = later - 1, spans[slot, WEIGHTS], spans[slot, COUNT]
            own, weights = digits[spans[slot, DIGITS] :][:count], weight[begin : begin + count]
            likelihoods(price[slot], heat, paid)
            for y in range(size + 1):
                ours[y] = theirs[y] = after[y] = 0.0
            for y in range(size):
                for x in range(size):
                    ours[y] += before[x] * scratch[later, merge[x, y]] * paid[y]
            for state in range(count):
                theirs[own[state]] += weights[state]
            normalise(ours)
            total = normalise(theirs)
            for y in range(size):
                ratio = np.sqrt((theirs[y] + TINY) / (ours[y] + TINY))
                price[slot, y] -= heat * np.log(ratio)
                theirs[y] = 1 / max(ratio * total, 1e-300)
                for x in range(size):
                    after[merge[x, y]] += before[x] * paid[y] * ratio
            for state in range(count):
                weights[state] *= theirs[own[state]]
            after[size] = 0.0
            normalise(after)
            for x in range(size):
                before[x] = after[x]
