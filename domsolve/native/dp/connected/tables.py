"""Hashed tables of the dynamic program for connected covers.

Each item in a table's scope has a slot. A state says of each slot that its row is open, or that
its column is picked, and then in which component; or neither. Only states that occur are stored.
The one operation is the product of two tables, which may then forget a slot.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, mix
from ....runtime.jit import hot_kernel, step
from ....runtime.simd import lowest

SLOTS = 17
MET, OPEN, COMPONENT = range(3)  # a picked slot holds COMPONENT plus its component's lowest slot
_WIDTHS = np.array([(COMPONENT + slot).bit_length() for slot in range(SLOTS)])
SHIFT, FIELD = np.cumsum(_WIDTHS) - _WIDTHS, (1 << _WIDTHS) - 1
SEALED = -1 << 63  # the one component has left the scope, so nothing more may be picked
HALF = 9
_BITS = np.arange(1 << HALF)[:, None] >> np.arange(HALF) & 1
SPREAD = np.stack((_BITS @ (1 << SHIFT[:HALF]), _BITS[:, : SLOTS - HALF] @ (1 << SHIFT[HALF:])))
SLOT, NEIGHBOURS, MEETS, MET_BY = range(4)  # of a link; the last three are sets of slots
NEXT, COUNT = range(2)


class Table(NamedTuple):
    scope: int  # a bit for each slot
    key: Array
    cost: Array  # of the columns that have been forgotten
    ways: Array  # [state][lane]: how many sets have that cost, as a polynomial's value


class Product(NamedTuple):
    links: Array  # [link][field]: a slot MEETS the rows of some, and is MET_BY the columns of some
    forgotten: int  # a bit, or 0
    weight: int  # of that slot's column
    limit: int
    prime: Array  # for each lane
    point: Array
    first: Array  # for each state on the left, the range on the right that picks alike
    last: Array


@step
def spread(slots: int) -> int:
    """A 1 in the field of each of these slots."""
    return SPREAD[0, slots & ((1 << HALF) - 1)] | SPREAD[1, slots >> HALF]


@step
def unpack(key: int, scope: int, components: Array) -> tuple[int, int, int]:
    """Fill in `components` by lowest slot. Returns those slots, the picked and the open ones."""
    leaders = picked = unmet = 0
    while scope:
        slot = lowest(scope)
        scope &= scope - 1
        value, bit = (key >> SHIFT[slot]) & FIELD[slot], 1 << slot
        components[COMPONENT + slot] = 0
        components[value] |= bit
        leaders |= bit * (value == COMPONENT + slot)
        picked |= bit * (value >= COMPONENT)
        unmet |= bit * (value == OPEN)
    return leaders, picked, unmet


@step
def merge(components: Array, count: int, slots: int) -> int:
    """Make one component of these slots and the listed ones that they meet. Returns the count."""
    kept, merged = 0, slots
    for i in range(count):
        component = components[kept] = components[i]
        meets = (component & slots) != 0
        merged |= component * meets
        kept += not meets
    components[kept] = merged
    return kept + 1


@step
def place_of(index: Array, keys: Array, key: int) -> int:
    """Where the index holds one more than the key's number, or else 0."""
    at = mix(key) & (len(index) - 1)
    while index[at] and keys[index[at] - 1] != key:
        at = (at + 1) & (len(index) - 1)
    return at


@step
def add_ways(p: Product, left: Array, right: Array, total: Array, paying: bool) -> None:
    for lane in range(len(total)):
        prime, ways = np.int64(p.prime[lane]), np.int64(left[lane])
        if right[lane] != 1:
            ways = ways * right[lane] % prime
        if paying and p.point[lane] != 1:
            ways = ways * p.point[lane] % prime
        ways += total[lane]
        total[lane] = ways - prime * (ways >= prime)


@hot_kernel
def multiply(
    left: Table,
    right: Table,
    p: Product,
    out: Table,
    source: Array,
    index: Array,
    scratch: Array,
    state: Array,
    work: int,
) -> None:
    """Go on from the left state NEXT, until `work` is spent or `out` may be too small.

    `source` gets the pair that each state came from, as one number. `index` is a hash table.
    """
    ours, theirs, components = scratch[0], scratch[1], scratch[2]
    common, count, a = left.scope & right.scope, state[COUNT], state[NEXT]
    while a < len(left.key) and work > 0:
        first, last = (p.first[a], p.last[a]) if len(p.first) else (0, len(right.key))
        if count + last - first > len(out.key):
            break
        leaders, our_picks, our_open = unpack(left.key[a], left.scope, ours)
        for b in range(first, last):
            more, picked, unmet = unpack(right.key[b], right.scope, theirs)
            picked |= our_picks
            sealed = (left.key[a] | right.key[b]) & SEALED
            if sealed and (picked or (left.key[a] & right.key[b] & SEALED)):
                continue
            unmet = (unmet & our_open) | ((unmet | our_open) & ~common)
            size, rest = 0, leaders
            while rest:
                components[size] = ours[COMPONENT + lowest(rest)]
                size, rest = size + 1, rest & (rest - 1)
            while more:
                size = merge(components, size, theirs[COMPONENT + lowest(more)])
                more &= more - 1
            for link in range(len(p.links)):
                bit = 1 << p.links[link, SLOT]
                if picked & bit:
                    size = merge(components, size, bit | (p.links[link, NEIGHBOURS] & picked))
                    unmet &= ~p.links[link, MEETS]
                if picked & p.links[link, MET_BY]:
                    unmet &= ~bit

            paying, key, lost = (picked & p.forgotten) != 0, sealed | spread(unmet), False
            for i in range(size):
                component = components[i] & ~p.forgotten
                if component:
                    key |= spread(component) * (COMPONENT + lowest(component))
                else:
                    key, lost = key | SEALED, size > 1
            cost = left.cost[a] + right.cost[b] + p.weight * paying
            if lost or (unmet & p.forgotten) or cost > p.limit:
                continue
            at = place_of(index, out.key, key)
            if not index[at]:
                out.key[count], out.cost[count] = key, cost + 1
                count += 1
                index[at] = count
            entry = index[at] - 1
            if cost < out.cost[entry]:
                out.cost[entry], source[entry] = cost, a * len(right.key) + b
                for lane in range(len(p.prime)):
                    out.ways[entry, lane] = 0
            if len(p.prime) and cost == out.cost[entry]:
                add_ways(p, left.ways[a], right.ways[b], out.ways[entry], paying)
        work -= (1 + last - first) * (16 + len(p.prime))
        a += 1
    state[NEXT], state[COUNT] = a, count


@hot_kernel
def fill_index(keys: Array, index: Array) -> None:
    for entry in range(len(keys)):
        index[place_of(index, keys, keys[entry])] = entry + 1


@hot_kernel
def mark_needed(table: Table, index: Array, margin: int, needed: Array) -> None:
    """A state is not needed if one with a row fewer open costs at least `margin` less."""
    for entry in range(len(needed)):
        key, scope = table.key[entry], table.scope
        needed[entry] = True
        while scope and needed[entry]:
            slot = lowest(scope)
            scope &= scope - 1
            if (key >> SHIFT[slot]) & FIELD[slot] == OPEN:
                rival = index[place_of(index, table.key, key - (OPEN << SHIFT[slot]))]
                needed[entry] = not rival or table.cost[rival - 1] + margin > table.cost[entry]
