"""Decide the columns one at a time, keeping one state for each way to leave the open rows.

Under any prices, a solution costs the prices' bound plus its excess: the price of what rows get
beyond their demands, and the reduced cost of each choice that goes against that cost's sign. It
only grows, so a state goes once it is above the gap. With good prices few are left.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, mix
from ...runtime.jit import hot_kernel, step
from ...runtime.simd import Pointer, differs, load, pointer, popcount
from .route import IF_PICKED, IF_SKIPPED, MASK, ROW, SHIFT, TOP, Route

COST, EXCESS, TRAIL, KEY = range(4)  # of a state; TRAIL is an earlier state and the choices since
LONGEST_LEG = 32  # choices that a TRAIL holds
BLOCK = 512  # states that are compared with another at once


class Tariff(NamedTuple):
    """Prices and reduced costs are whole multiples of a small unit, so excess is exact."""

    weight: Array
    reduced: Array
    price: Array


@step
def admit(states: Array, count: int, slots: Array, mask: int, words: int) -> int:
    """Keep state `count`, unless one with its key is known. Returns the new count."""
    new, code = pointer(states, count), 0
    for word in range(KEY, KEY + words):
        code = mix(code + new[word])
    while slots[code & mask] >= 0:
        old, unlike = pointer(states, slots[code & mask]), 0
        for word in range(KEY, KEY + words):
            unlike |= old[word] ^ new[word]
        if not unlike:
            if new[COST] < old[COST]:
                old[COST], old[EXCESS], old[TRAIL] = new[COST], new[EXCESS], new[TRAIL]
            return count
        code += 1
    slots[code & mask] = count
    return count + 1


@step
def decide(route: Route, price: Array, at: int, old: Pointer, new: Pointer, picked: int) -> int:
    """Write the next key. Returns the excess in the rows, or -1 if one of them is lost."""
    excess = 0
    for word in range(route.words):
        key, first = old[KEY + word], at * route.words + word
        changed = key
        for number in range(route.starts[first], route.starts[first + 1]):
            move = pointer(route.moves, number)
            field = key >> move[SHIFT] & move[MASK]
            level = popcount(field) + move[IF_PICKED if picked else IF_SKIPPED]
            if max(level, 0) > move[TOP]:
                return -1
            excess += max(-level, 0) * price[np.uint64(move[ROW])]
            changed ^= (field ^ (1 << max(level, 0)) - 1) << move[SHIFT]
        new[KEY + word] = changed
    return excess


@hot_kernel
def take_step(
    route: Route, tariff: Tariff, at: int, allowance: int, before: Array, after: Array, slots: Array
) -> tuple[int, int]:
    """Both choices for each state. Returns how many states that leaves, and their least excess."""
    column, count, least, mask = route.order[at], 0, allowance + 1, 15
    while mask < 4 * len(before):
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        slots[slot] = -1
    for picked in range(2):
        regret = max(tariff.reduced[column] * (2 * picked - 1), 0)
        for state in range(len(before)):
            old, new = pointer(before, state), pointer(after, count)
            if old[EXCESS] + regret > allowance:
                continue
            new[COST] = old[COST] + picked * tariff.weight[column]
            excess = decide(route, tariff.price, at, old, new, picked)
            new[EXCESS] = old[EXCESS] + regret + excess
            if excess >= 0 and new[EXCESS] <= allowance:
                new[TRAIL], least = 2 * old[TRAIL] + picked, min(least, new[EXCESS])
                count = admit(after, count, slots, mask, route.words)
    return count, least


@hot_kernel
def advance(
    route: Route,
    tariff: Tariff,
    at: int,
    allowance: Array,
    least: Array,
    count: int,
    most: int,
    states: Array,
    slots: Array,
) -> tuple[int, int]:
    """Take steps until there are over `most` states, or none. Returns the steps and the states.

    They alternate between `states[0]` and `states[1]`. `allowance` and `least` are the excesses
    allowed and found after each number of steps.
    """
    for state in range(count):
        states[at & 1, state, TRAIL] = state
    end = min(at + LONGEST_LEG, len(route.order))
    while True:
        before, after = states[at & 1][:count], states[~at & 1]
        count, least[at + 1] = take_step(route, tariff, at, allowance[at + 1], before, after, slots)
        at += 1
        if at == end or count == 0 or count > most:
            return at, count


@hot_kernel
def rank_states(states: Array, ranks: Array) -> None:
    """A state that dominates another has a lower rank."""
    for state in range(len(states)):
        ranks[state] = states[state, COST] << 8
        for word in range(KEY, states.shape[1]):
            ranks[state] += popcount(states[state, word])


@step
def bit_of(state: Pointer, bit: int) -> int:
    return state[KEY + (bit >> 6)] >> (bit & 63) & 1


@step
def telling_bits(states: Array, bits: Array, tally: Array) -> int:
    """List the bits in which states differ, those that a sample has most often first."""
    count = 0
    for word in range(states.shape[1] - KEY):
        varying = 0
        for state in range(len(states)):
            varying |= states[state, KEY + word] ^ states[0, KEY + word]
        for bit in range(64 * word, 64 * word + 64):
            if varying >> (bit & 63) & 1:
                often, place = 0, count
                for state in range(0, len(states), len(states) // 32 + 1):
                    often += bit_of(pointer(states, state), bit)
                while place and tally[place - 1] < often:
                    bits[place], tally[place], place = bits[place - 1], tally[place - 1], place - 1
                bits[place], tally[place], count = bit, often, count + 1
    return count


@hot_kernel
def drop_dominated(states: Array, order: Array, without: Array, scratch: Array) -> int:
    """Keep in `order`, which is by rank, the states that no earlier one has a subset of the key of.

    `without[block]` has a set of kept states for each bit: those that don't have it. Its last is
    the set of them all. It starts as zeros.
    """
    bits, clear, everyone = scratch[0], scratch[1], without.shape[1] - 1
    varying, kept = telling_bits(states, bits, clear), 0
    for state in order:
        key, count, dominated = pointer(states, state), 0, False
        for place in range(varying):
            clear[count] = 8 * place
            count += 1 - bit_of(key, bits[place])
        for place in range(count, count + 4):
            clear[place] = 8 * everyone
        for block in range(-(-kept // BLOCK) - 1, -1, -1):
            sets, place = pointer(without, block), 0
            left = load(sets, 8 * everyone)
            while place < count and differs(left, 0):
                left = left & load(sets, clear[place]) & load(sets, clear[place + 1])
                left = left & load(sets, clear[place + 2]) & load(sets, clear[place + 3])
                place += 4
            if differs(left, 0):
                dominated = True
                break
        if not dominated:
            sets, lane = pointer(without, kept // BLOCK), kept % BLOCK >> 6
            for place in range(count + 1):
                sets[clear[place] + lane] |= 1 << (kept & 63)
            order[kept], kept = state, kept + 1
    return kept
