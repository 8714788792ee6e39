"""What a dynamic program eliminates, and the states that an item has in a table.

A cover's item is a column, a row, or a column with its own row. Its states are monotone: whether
the column is chosen, and a level, which is the least that the eliminated columns give the row. A
table leaves out the levels that those columns can't reach, and those that are too low for the other
columns to make up. It leaves out the choice if no eliminated item depends on it.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel, step

COLUMN, PENALTY = 1, 2  # the bits of a cover's kinds; its row may stay open at a penalty
DEMAND, OWN, MAX_ACTIVITY = range(3)  # of an item's row; MAX_ACTIVITY is from all its links
# A cover's link: what the item's column gives the other's row, what it takes from the other's
# column, and whether the columns conflict.
GIVES, TAKES, CONFLICT, LARGEST_AMOUNT = 0, 8, 1 << 16, 63
# An entry of a scope is the item, what its row can get from eliminated columns, and COLUMN.
SHIFT, MODE = 32, (1 << 32) - 1
EITHER = 2  # beside 0 and 1, for "chosen"
Needs = tuple[int, int, int]  # by those three
Levels = tuple[int, int]  # the lowest and the highest


class Items(NamedTuple):
    links: Lists  # to later items only
    link_bits: Array
    kind: Array  # cover: COLUMN and PENALTY. Labelling: which automaton
    needs: Array  # cover: [item][DEMAND, OWN or MAX_ACTIVITY]
    first_state: Array  # of each automaton; empty for a cover
    pairs: Array  # for each automaton, the pairs of states that a join can merge


@hot_kernel
def merge_links(graph: Lists, tails: Array, heads: Array, bits: Array, merged: Array) -> None:
    """Add each link's bits to those of its arc."""
    for i in range(len(tails)):
        low, high = graph.starts[tails[i]], graph.starts[tails[i] + 1]
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if graph.items[middle] <= heads[i] else (low, middle)
        merged[low] |= bits[i]


@hot_kernel
def direct_links(
    graph: Lists, bits: Array, order: Array, rank: Array, links: Lists, link_bits: Array
) -> None:
    """List the later neighbours, by rank. `bits` has each link as its head sees it."""
    starts, end = links.starts, 0
    for v in range(len(order)):
        starts[v + 1] = end  # moves on to the list's end as that is filled
        for u in members(graph, order[v]):
            end += rank[u] > v
    for v in range(len(order)):
        for arc in range(graph.starts[order[v]], graph.starts[order[v] + 1]):
            u = rank[graph.items[arc]]
            if u < v:
                links.items[starts[u + 1]], link_bits[starts[u + 1]] = v, bits[arc]
                starts[u + 1] += 1


@step
def gives(bits: int) -> int:
    return np.int64(bits) >> GIVES & LARGEST_AMOUNT


@step
def takes(bits: int) -> int:
    return np.int64(bits) >> TAKES & LARGEST_AMOUNT


@step
def needs_of(items: Items, item: int) -> Needs:
    return items.needs[item, DEMAND], items.needs[item, OWN], items.needs[item, MAX_ACTIVITY]


@step
def levels(needs: Needs, mode: int, chosen: int) -> Levels:
    inside = mode >> 1
    high = min(needs[DEMAND] - needs[OWN] * (chosen == 1), inside)
    low = needs[DEMAND] - needs[OWN] * (chosen != 0) - (needs[MAX_ACTIVITY] - inside)
    return min(max(low, 0), high), high


@step
def first_digit(needs: Needs, mode: int, chosen: int) -> int:
    """The digit that level 0 would have. The states of an unchosen column come first."""
    if not mode & COLUMN:
        return -levels(needs, mode, EITHER)[0]
    low, high = levels(needs, mode, 0)
    return high - low + 1 - levels(needs, mode, np.int64(1))[0] if chosen else -low


@step
def cover_radix(needs: Needs, mode: int) -> int:
    chosen = np.int64(1 if mode & COLUMN else EITHER)
    return first_digit(needs, mode, chosen) + levels(needs, mode, chosen)[1] + 1


@step
def radix(items: Items, entry: int) -> int:
    if len(items.first_state) == 0:
        return cover_radix(needs_of(items, entry >> SHIFT), entry & MODE)
    kind = items.kind[entry >> SHIFT]
    return items.first_state[kind + 1] - items.first_state[kind]


@step
def shares(level: int, left: Levels, right: Levels) -> tuple[int, int]:
    """The range of left levels in the least ways for two tables to reach a level together."""
    (low, high), (their_low, their_high) = left, right
    return max(low, level - their_high), min(high, max(level - their_low, low)) + 1


@step
def ways_to_join(needs: Needs, ours: int, theirs: int, mode: int) -> int:
    ways = 0
    for chosen in range(0 if mode & COLUMN else EITHER, 2 if mode & COLUMN else EITHER + 1):
        low, high = levels(needs, mode, chosen)
        for level in range(low, high + 1):
            begin, end = shares(level, levels(needs, ours, chosen), levels(needs, theirs, chosen))
            ways += max(end - begin, 0)
    return ways


@hot_kernel
def radix_of(items: Items, entry: int) -> int:
    return radix(items, entry)
