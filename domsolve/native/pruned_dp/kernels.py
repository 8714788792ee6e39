"""Tables that list only the states worth having, for covers with no demands or conflicts.

A state has a cost and two sets of the items in scope: the columns that it needs to be picked later,
and the rows that it has covered. A row that a needed column will cover is left out of the latter.
Under prices, a state's value is its cost, plus what it needs, less what it has covered.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members, mix
from ...runtime.jit import hot_kernel, step
from ...runtime.simd import Pointer, lowest, pointer, popcount
from ..dp.kernels.items import (
    COLUMN,
    EITHER,
    MODE,
    SHIFT,
    Items,
    first_digit,
    levels,
    needs_of,
    radix,
)

RENTS, PRICES = range(2)
COST, NEEDED, COVERED, FIRST, SECOND, FIELDS = range(6)  # the last two say where a state came from
CHUNK = 32  # states that are compared with another at once


class Side(NamedTuple):
    """One table of a join, in the scope of the result, and in order of value."""

    states: Array
    value: Array
    reach: Array  # the rows of each state's needed columns
    rent: Array  # the table's price for needing each column


@step
def total(bits: int, prices: Array) -> float:
    result = 0.0
    while bits:
        result, bits = result + prices[lowest(bits)], bits & bits - 1
    return result


@hot_kernel
def describe_entries(items: Items, scope: Array, states: Array) -> None:
    """The sets of each entry of a dense table. `states` starts as zeros."""
    stride = 1
    for place in range(len(scope) - 1, -1, -1):
        needs, mode = needs_of(items, scope[place] >> SHIFT), scope[place] & MODE
        for chosen in range(1 if mode & COLUMN else EITHER, -1 if mode & COLUMN else 1, -1):
            low, high = levels(needs, mode, chosen)
            for level in range(high, low - 1, -1):  # the digit 0 comes last, as it is the source
                first = (first_digit(needs, mode, chosen) + level) * stride
                for i in range(stride):
                    states[first + i, NEEDED] = states[i, NEEDED] | np.int64(chosen == 1) << place
                    states[first + i, COVERED] = states[i, COVERED] | level << place
        stride *= radix(items, scope[place])


@hot_kernel
def unions(states: Array, field: int, images: Array, out: Array) -> None:
    """For each state, the union of the images of one of its sets."""
    for state in range(len(states)):
        bits, union = states[state, field], 0
        while bits:
            union, bits = union | images[lowest(bits)], bits & bits - 1
        out[state] = union


@hot_kernel
def appraise(states: Array, rent: Array, price: Array, value: Array) -> None:
    for i in range(len(states)):
        value[i] = (
            states[i, COST] + total(states[i, NEEDED], rent) - total(states[i, COVERED], price)
        )


@step
def spread(bits: int, share: float, slots: Array, slope: Array) -> None:
    while bits:
        slope[slots[lowest(bits)]] += share
        bits &= bits - 1


@hot_kernel
def soft_least(
    states: Array, starts: Array, slots: Array, x: Array, heat: float, scratch: Array, slope: Array
) -> float:
    """The sum over tables of a smooth least value. Adds its slope in the prices `x` to `slope`.

    `slots[table]` has the places in `x` of the table's rents, and of its rows' prices.
    """
    result, rent, price, value = 0.0, scratch[:64], scratch[64:128], scratch[128:]
    for table in range(len(starts) - 1):
        own, least, weight = states[starts[table] : starts[table + 1]], np.inf, 0.0
        for place in range(64):
            rent[place], price[place] = (
                x[slots[table, RENTS, place]],
                x[slots[table, PRICES, place]],
            )
        appraise(own, rent, price, value)
        for i in range(len(own)):
            least = min(least, value[i])
        for i in range(len(own)):
            value[i] = np.exp((least - value[i]) / heat) if value[i] < least + 16 * heat else 0.0
            weight += value[i]
        for i in range(len(own)):
            if value[i]:
                spread(own[i, NEEDED], value[i] / weight, slots[table, RENTS], slope)
                spread(own[i, COVERED], -value[i] / weight, slots[table, PRICES], slope)
        result += least - heat * np.log(weight)
    return result


@step
def admit(states: Array, count: int, slots: Array) -> int:
    """Keep state `count`, unless one with its sets is known. Returns the new count."""
    new, mask = pointer(states, count), len(slots) - 1
    code = mix(mix(new[NEEDED]) + new[COVERED])
    while slots[code & mask] >= 0:
        old = pointer(states, slots[code & mask])
        if old[NEEDED] == new[NEEDED] and old[COVERED] == new[COVERED]:
            if new[COST] < old[COST]:
                old[COST], old[FIRST], old[SECOND] = new[COST], new[FIRST], new[SECOND]
            return count
        code += 1
    slots[code & mask] = count
    return count + 1


@step
def merge(
    left: Side, i: int, right: Side, j: int, price: Array, spare: float, new: Pointer
) -> bool:
    """Write the union of two states, unless its value exceeds their sum by more than `spare`."""
    a, b, reach = pointer(left.states, i), pointer(right.states, j), left.reach[i] | right.reach[j]
    spare -= total(a[COVERED] & (b[COVERED] | reach), price)
    if spare < 0:
        return False
    spare -= total(b[COVERED] & reach & ~a[COVERED], price)
    spare -= total(a[NEEDED] & ~b[NEEDED], right.rent) + total(b[NEEDED] & ~a[NEEDED], left.rent)
    new[COST], new[NEEDED] = a[COST] + b[COST], a[NEEDED] | b[NEEDED]
    new[COVERED], new[FIRST], new[SECOND] = (a[COVERED] | b[COVERED]) & ~reach, a[FIRST], b[FIRST]
    return spare >= 0


@hot_kernel
def join(
    left: Side,
    right: Side,
    price: Array,
    ceiling: float,
    first: int,
    out: Array,
    count: int,
    slots: Array,
    work: int,
) -> tuple[int, int]:
    """Add the unions of value at most `ceiling` to the `count` states in `out`.

    Goes on from left state `first` while there is work and room. Returns the next, and the count.
    """
    for i in range(first, len(left.states)):
        if work < 0 or count + len(right.states) >= len(out):
            return i, count
        for j in range(len(right.states)):
            spare, work = ceiling - left.value[i] - right.value[j], work - 4
            if spare < 0:
                break
            if merge(left, i, right, j, price, spare, pointer(out, count)):
                count = admit(out, count, slots)
    return len(left.states), count


@hot_kernel
def group(states: Array, alive: Array, fixed: int, starts: Array, out: Array) -> None:
    """Sort states stably by a hash of the items in `fixed`. `starts` begins as zeros."""
    mask = len(starts) - 3
    for placing in range(2):
        for i in alive:
            code = mix((states[i, NEEDED] & fixed) * 3 + (states[i, COVERED] & fixed) * 5) & mask
            if placing:
                out[starts[code + 1]] = i
            starts[code + 2 - placing] += 1
        for code in range(0 if placing else mask + 1):
            starts[code + 2] += starts[code + 1]


@step
def is_dominated(state: Pointer, kept: Array, count: int, repair: int, beyond_repair: int) -> bool:
    """Whether a kept one costs no more, even with `repair` paid for each item where it is worse."""
    costs, neededs, covereds = pointer(kept, COST), pointer(kept, NEEDED), pointer(kept, COVERED)
    cost, needed, covered = state[COST], state[NEEDED], state[COVERED]
    for begin in range((count - 1) // CHUNK * CHUNK, -1, -CHUNK):
        dominated = False
        for k in range(CHUNK):
            worse = neededs[begin + k] & ~needed | covered & ~covereds[begin + k]
            mended = costs[begin + k] + np.int64(np.uint32(popcount(worse))) * np.uint32(repair)
            dominated |= (mended <= cost) & (worse & beyond_repair == 0)
        if dominated:
            return True
    return False


@hot_kernel
def mark_dominated(
    states: Array,
    groups: Lists,
    first: int,
    repairs: tuple[int, int],
    kept: Array,
    dominated: Array,
    work: int,
) -> int:
    """Compare each state with the last few before it in its group that are not dominated.

    Goes on from group `first` while there is work, and returns the next.
    """
    for number in range(first, len(groups.starts) - 2):
        if work < 0:
            return number
        count = 0
        for i in members(groups, number):
            work -= 8 + count // 8
            dominated[i] = is_dominated(pointer(states, i), kept, count, *repairs)
            if not dominated[i]:
                count *= count < kept.shape[1]
                for k in range(count, count + CHUNK if count % CHUNK == 0 else 0):
                    kept[COST, k] = 1 << 62
                for field in range(COVERED + 1):
                    kept[field, count] = states[i, field]
                count += 1
    return len(groups.starts) - 2
