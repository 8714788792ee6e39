"""Spell out one step of a dynamic program as offsets.

Every step is a minimum over terms. A term is a product of groups, one for each item in scope, and
a group lists triples of offsets (left table, right table, result). So one loop serves every step
of every problem.

A term that eliminates a cover's item says whether its column is picked, and which of its later
neighbours are the first to be chosen, as far as its row needs them. If those fall short, the rest
comes from the table, or the penalty is paid. So each entry is reached by only a few terms.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, members
from ....runtime.jit import step
from .items import (
    COLUMN,
    CONFLICT,
    EITHER,
    MODE,
    PENALTY,
    SHIFT,
    Items,
    Needs,
    first_digit,
    gives,
    levels,
    needs_of,
    radix,
    shares,
    takes,
)
from .plan import EDGE, ELIMINATE, FORGET, ITEM, JOIN, LEFT, OPERATION, RIGHT, Plan

PICK, PAY, FIRST_LINK = 1, 2, 4  # the bits of the number of a term of an ELIMINATE
GROUPS, TRIPLES, BASE, FLAT, RUN, FIRST_OUTER = range(6)
OURS, THEIRS, RESULT = range(3)  # the left table, the right one, and the one that is made
Sides = tuple[int, int, int]
End = tuple[int, int, int, int]  # a vertex, its strides in and out, and the state that is wanted
FLAT_LIMIT = 768
SHORTEST_RUN = 16


class Automata(NamedTuple):
    """The states of a labelling's vertices. A next state is counted from its automaton's first."""

    label: Array
    initial: Array
    final: Array
    after: Array  # [state][relations in which it counts a vertex][that vertex's label], or -1
    merged: Array  # [state][other state], or -1


class Term(NamedTuple):
    triples: Array
    ends: Array  # of each group, after a leading 0; the lowest digit comes first
    flat: Array  # the product of the first groups
    at: Array  # the place reached in each other group
    state: Array


def new_term(widest: int, states: int) -> Term:
    triples = np.zeros(((widest + 1) * max(states * states, 4), 3), np.int64)
    flat = np.zeros((3, max(FLAT_LIMIT, states * states)), np.int64)
    ends, at, state = np.zeros((3, widest + 9), np.int64)
    return Term(triples, ends, flat, at, state)


@step
def add(term: Term, left: int, right: int, result: int) -> None:
    at = term.state[TRIPLES]
    term.triples[at, OURS], term.triples[at, THEIRS], term.triples[at, RESULT] = left, right, result
    term.state[TRIPLES] += 1


@step
def matches(wanted: int, value: int) -> bool:
    return wanted < 0 or wanted == value


@step
def removes_item(operation: int) -> bool:
    return operation != JOIN and operation != EDGE


@step
def cover_group(
    term: Term, needs: Needs, modes: Sides, strides: Sides, chosen: int, given: int, wanted: int
) -> None:
    """The ways to each level of an item, whose row gets `given` from a newly picked column."""
    left, right = levels(needs, modes[OURS], chosen), levels(needs, modes[THEIRS], chosen)
    low, high = levels(needs, modes[RESULT], chosen)
    ours, theirs = (
        first_digit(needs, modes[OURS], chosen),
        first_digit(needs, modes[THEIRS], chosen),
    )
    first = first_digit(needs, modes[RESULT], chosen)
    for level in range(low, high + 1):
        if matches(wanted, first + level):
            begin, end = shares(level - given, left, right)
            for share in range(begin, end):
                rest = max(level - given - share, right[0])
                add(
                    term,
                    (ours + share) * strides[OURS],
                    (theirs + rest) * strides[THEIRS],
                    (first + level) * strides[RESULT],
                )


@step
def edge_group(
    term: Term, items: Items, automata: Automata, link: int, one: End, other: End
) -> None:
    """Two vertices count each other. One that is new to the table has a stride of 0."""
    (u, u_in, u_out, u_wanted), (v, v_in, v_out, v_wanted) = one, other
    u_first, v_first = items.first_state[items.kind[u]], items.first_state[items.kind[v]]
    bits = items.link_bits[link]
    for a in range(radix(items, u << SHIFT)):
        for b in range(radix(items, v << SHIFT)):
            s, t = u_first + a, v_first + b
            if (u_in or automata.initial[s]) and (v_in or automata.initial[t]):
                c = automata.after[s, bits & 15, automata.label[t]]
                d = automata.after[t, bits >> 4, automata.label[s]]
                if min(c, d) >= 0 and matches(u_wanted, c) and matches(v_wanted, d):
                    add(term, a * u_in + b * v_in, 0, c * u_out + d * v_out)


@step
def label_group(
    term: Term,
    items: Items,
    automata: Automata,
    entry: int,
    modes: Sides,
    strides: Sides,
    wanted: int,
) -> None:
    first, states = items.first_state[items.kind[entry >> SHIFT]], radix(items, entry)
    for a in range(states if modes[OURS] else 1):
        for b in range(states if modes[THEIRS] else 1):
            state = (
                np.int64(automata.merged[first + a, b]) if modes[OURS] and modes[THEIRS] else a + b
            )
            if state >= 0 and matches(wanted, state):
                add(term, a * strides[OURS], b * strides[THEIRS], state * strides[RESULT])


@step
def shortfall(items: Items, v: int, number: int) -> tuple[int, int]:
    """What a term leaves its item's row lacking, and the bit after those of the item's links."""
    demand, own, _ = needs_of(items, v)
    residual, bit = demand - own * (number & PICK), FIRST_LINK
    for link in range(items.links.starts[v], items.links.starts[v + 1]):
        if takes(items.link_bits[link]):
            residual, bit = (
                residual - (takes(items.link_bits[link]) if number & bit else 0),
                2 * bit,
            )
    return residual, bit


@step
def last_link(number: int) -> int:
    """The bit of the last link that a term chooses; if there is none, the bit before the first."""
    bit = FIRST_LINK >> 1
    while 2 * bit <= number:
        bit *= 2
    return bit


@step
def next_term(items: Items, plan: Plan, table: int, number: int) -> int:
    """The first term is 0, and after the last comes -1."""
    operation, v = plan.steps[table, OPERATION], plan.steps[table, ITEM]
    if operation != ELIMINATE:
        return number + 1 if operation == FORGET and number + 1 < radix(items, v << SHIFT) else -1
    residual, end = shortfall(items, v, number)
    if residual > 0 and items.kind[v] & PENALTY and not number & PAY:
        return number | PAY
    number &= ~PAY
    if residual > 0 and 2 * last_link(number) < end:
        return number | 2 * last_link(number)
    while number >= FIRST_LINK:
        bit = last_link(number)
        number -= bit
        if 2 * bit < end:
            return number | 2 * bit
    return PICK if items.kind[v] & COLUMN and not number else -1


@step
def leaving_digit(
    items: Items, automata: Automata, operation: int, v: int, mode: int, number: int
) -> int:
    """The digit that term `number` reads for the item that leaves, or -1 if it is impossible."""
    if operation == FORGET:
        if number >= radix(items, v << SHIFT):  # a vertex that allows no label has no state
            return -1
        state = items.first_state[items.kind[v]] + number
        return (
            (number if mode else 0)
            if automata.final[state] and (mode or automata.initial[state])
            else -1
        )
    low, high = levels(needs_of(items, v), mode, number & PICK)
    level = low if number & PAY else max(shortfall(items, v, number)[0], low)
    return first_digit(needs_of(items, v), mode, number & PICK) + level if level <= high else -1


@step
def spell(
    term: Term,
    items: Items,
    automata: Automata,
    plan: Plan,
    table: int,
    number: int,
    pinned: int,
    target: int,
) -> bool:
    """Fill in the groups of one term, with the `pinned` highest digits as in entry `target`."""
    operation, v = plan.steps[table, OPERATION], plan.steps[table, ITEM]
    result, left = members(plan.scopes, table), members(plan.scopes, plan.steps[table, LEFT])
    right = members(plan.scopes, plan.steps[table, RIGHT] if operation == JOIN else 0)
    own_mode = left[0] & MODE if len(left) and left[0] >> SHIFT == v else 0
    own_stride = int(plan.size[plan.steps[table, LEFT]]) // radix(items, left[0]) if own_mode else 0
    term.state[GROUPS] = term.state[TRIPLES] = term.state[BASE] = 0
    if removes_item(operation):
        leaving = leaving_digit(items, automata, operation, v, own_mode, number)
        if leaving < 0:
            return False
        term.state[BASE] = leaving * own_stride

    (starts, heads), i, j = items.links, len(left) - 1, len(right) - 1
    link, bit, undecided = starts[v + 1] - 1, 0, 0
    if operation == ELIMINATE:
        residual, bit = shortfall(items, v, number)
        undecided = bit if residual > 0 else 2 * last_link(number)
    strides = (1, 1, 1)
    for place in range(len(result) - 1, 0 if operation == EDGE else -1, -1):
        entry, item = result[place], result[place] >> SHIFT
        ours = left[i] & MODE if i >= 0 and left[i] >> SHIFT == item else 0
        theirs = right[j] & MODE if j >= 0 and right[j] >> SHIFT == item else 0
        modes, states = (ours, theirs, entry & MODE), radix(items, entry)
        wanted = target // strides[RESULT] % states if place < pinned else -1
        if operation == EDGE and item == heads[plan.steps[table, RIGHT]]:
            top = int(plan.size[table]) // radix(items, v << SHIFT)
            one = v, own_stride, top, target // top if pinned else -1
            other = item, strides[OURS] if ours else 0, strides[RESULT], wanted
            edge_group(term, items, automata, plan.steps[table, RIGHT], one, other)
        elif len(items.first_state):
            label_group(term, items, automata, entry, modes, strides, wanted)
        else:
            linked = operation == ELIMINATE and link >= starts[v] and heads[link] == item
            bits = np.int64(items.link_bits[link]) if linked else 0
            first, last = (0, 1) if entry & COLUMN else (EITHER, EITHER)
            if takes(bits):
                bit >>= 1
                if bit < undecided:
                    first = last = np.int64(number & bit > 0)
            if number & PICK and bits & CONFLICT:
                last = 0
            given = gives(bits) if number & PICK else 0
            for chosen in range(first, last + 1):
                cover_group(term, needs_of(items, item), modes, strides, chosen, given, wanted)
            link -= linked
        if term.state[TRIPLES] == term.ends[term.state[GROUPS]]:
            return False
        term.state[GROUPS] += 1
        term.ends[term.state[GROUPS]] = term.state[TRIPLES]
        strides = (
            strides[OURS] * (radix(items, left[i]) if ours else 1),
            strides[THEIRS] * (radix(items, right[j]) if theirs else 1),
            strides[RESULT] * states,
        )
        i, j = i - (ours > 0), j - (theirs > 0)
    return True


@step
def flatten(term: Term, with_runs: bool) -> None:
    """Turn the first groups into a contiguous run if they just copy, and the next into one list."""
    run, group = 1, 0
    while with_runs and group < term.state[GROUPS]:
        start, count, copies = term.ends[group], term.ends[group + 1] - term.ends[group], True
        for k in range(count):
            left, right, result = term.triples[start + k]
            copies &= left == k * run and result == k * run and right == 0
        if not copies:
            break
        run, group = run * count, group + 1
    if run < SHORTEST_RUN:
        run, group = 1, 0
    term.flat[OURS, 0], term.flat[THEIRS, 0], term.flat[RESULT, 0], length = (
        term.state[BASE],
        0,
        0,
        1,
    )
    while group < term.state[GROUPS]:
        start, count = term.ends[group], term.ends[group + 1] - term.ends[group]
        if length > 1 and length * count > FLAT_LIMIT:
            break
        for side in range(3):
            for k in range(count - 1, -1, -1):
                for i in range(length):
                    term.flat[side, k * length + i] = (
                        term.flat[side, i] + term.triples[start + k, side]
                    )
        length, group = length * count, group + 1
    term.state[FLAT], term.state[RUN], term.state[FIRST_OUTER] = length, run, group
    for outer in range(group, term.state[GROUPS]):
        term.at[outer] = term.ends[outer]


@step
def outer_offsets(term: Term) -> tuple[int, int, int]:
    left = right = result = 0
    for at in term.at[term.state[FIRST_OUTER] : term.state[GROUPS]]:
        left, right = left + term.triples[at, OURS], right + term.triples[at, THEIRS]
        result += term.triples[at, RESULT]
    return left, right, result


@step
def advance(term: Term) -> bool:
    """Move to the next combination of the outer groups, if there is one."""
    for group in range(term.state[FIRST_OUTER], term.state[GROUPS]):
        term.at[group] += 1
        if term.at[group] < term.ends[group + 1]:
            return True
        term.at[group] = term.ends[group]
    return False
