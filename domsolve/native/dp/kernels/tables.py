"""Fill the tables of a dynamic program, trace a solution back, or count the solutions."""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import hot_kernel, step
from ....runtime.simd import pointer
from .items import Items
from .plan import ELIMINATE, FORGET, ITEM, JOIN, LEFT, OPERATION, RIGHT, Plan
from .terms import (
    FLAT,
    OURS,
    PAY,
    PICK,
    RESULT,
    RUN,
    THEIRS,
    Automata,
    Sides,
    Term,
    advance,
    flatten,
    next_term,
    outer_offsets,
    removes_item,
    spell,
)

Part = tuple[int, int, int]  # how many of the highest digits are pinned; its begin and its end
WHOLE = 0, 0, 0


class Program(NamedTuple):
    items: Items
    automata: Automata
    plan: Plan
    costs: Array  # [item][label], none negative; a cover's labels are PICK, PAY and both, less 1
    offset: Array  # where each table starts in the arena
    infinity: int  # the largest entry, which means "impossible"


@step
def choice_of(p: Program, table: int, number: int) -> int:
    """The label that a term gives to its item, or -1."""
    operation, v = p.plan.steps[table, OPERATION], p.plan.steps[table, ITEM]
    if operation == FORGET:
        return np.int64(p.automata.label[p.items.first_state[p.items.kind[v]] + number])
    return (number & (PICK | PAY)) - 1 if operation == ELIMINATE else -1


@step
def cost_of(p: Program, table: int, number: int) -> int:
    label = choice_of(p, table, number)
    return min(p.costs[p.plan.steps[table, ITEM], label], p.infinity) if label >= 0 else 0


@step
def sources(p: Program, table: int) -> tuple[int, int]:
    is_join = p.plan.steps[table, OPERATION] == JOIN
    return p.plan.steps[table, LEFT], p.plan.steps[table, RIGHT] if is_join else 0


@step
def relax(term: Term, arena: Array, starts: Sides, cost: int, infinity: int) -> None:
    """result = min(result, left + right + cost), over every triple of the term."""
    lefts, rights, results = (
        pointer(term.flat, OURS),
        pointer(term.flat, THEIRS),
        pointer(term.flat, RESULT),
    )
    length, run, entry = term.state[FLAT], term.state[RUN], arena.dtype.type
    while True:
        a, b, c = outer_offsets(term)
        left, right = pointer(arena, starts[OURS] + a), pointer(arena, starts[THEIRS] + b)
        result = pointer(arena, starts[RESULT] + c)
        if run == 1:
            for i in range(length):
                total = np.int64(left[lefts[i]]) + np.int64(right[rights[i]]) + cost
                result[results[i]] = min(np.int64(result[results[i]]), total)
        else:
            for i in range(length):
                extra = entry(min(np.int64(right[rights[i]]) + cost, infinity))
                room, source = entry(infinity - extra), pointer(arena, starts[OURS] + a + lefts[i])
                target = pointer(arena, starts[RESULT] + c + results[i])
                for k in range(run):
                    target[k] = min(target[k], entry(min(source[k], room) + extra))
        if not advance(term):
            return


@step
def fill_part(
    p: Program, arena: Array, term: Term, table: int, pinned: int, begin: int, end: int
) -> int:
    """Fill the entries that share their `pinned` highest digits with `begin`; return the least."""
    (left, right), result = sources(p, table), pointer(arena, p.offset[table])
    for i in range(begin, end):
        result[i] = p.infinity
    number = np.int64(0)
    while number >= 0:
        if spell(term, p.items, p.automata, p.plan, table, number, pinned, begin):
            flatten(term, True)
            starts = p.offset[left], p.offset[right], p.offset[table]
            relax(term, arena, starts, cost_of(p, table, number), p.infinity)
        number = next_term(p.items, p.plan, table, number)
    least = result[begin]
    for i in range(begin, end):
        least = min(least, result[i])
    return np.int64(least)


@hot_kernel
def lower(arena: Array, begin: int, end: int, least: int, infinity: int) -> None:
    """Keep entries as differences from their table's least, so that they fit in few bits."""
    entries, entry = pointer(arena, begin), arena.dtype.type
    for i in range(end - begin if least else 0):
        entries[i] = entry(
            entries[i] - (entry(least) if entries[i] != entry(infinity) else entry(0))
        )


@hot_kernel
def fill(
    p: Program, arena: Array, term: Term, first: int, last: int, part: Part, lowered: Array
) -> int:
    """Fill and lower the tables from `first` up to `last`, or just fill a part of the first.

    Returns the least of what was filled last, which is infinity if that has no solution.
    """
    (pinned, begin, end), least = part, 0
    for table in range(first, last):
        size = p.offset[table + 1] - p.offset[table]
        least = fill_part(p, arena, term, table, pinned, begin, end or size) if size else 0
        if end or least == p.infinity:
            break
        lower(arena, p.offset[table], p.offset[table] + size, least, p.infinity)
        lowered[0] += least
    return least


@step
def read(octets: Array, at: int) -> int:
    value = 0
    for place in range(octets.shape[1]):
        value |= np.int64(octets[at, place]) << 8 * place
    return value


@hot_kernel
def trace(p: Program, octets: Array, term: Term, entry: Array, choices: Array) -> None:
    """Walk back from the last table, noting each item's best term. `entry` starts as zeros.

    `octets` has the bytes of each entry of the arena, so that one kernel serves all their types.
    """
    for table in range(len(entry) - 1, 0, -1):
        (left, right), best = sources(p, table), 3 * p.infinity
        number = np.int64(0 if p.offset[table + 1] > p.offset[table] else -1)
        while number >= 0:
            more = spell(term, p.items, p.automata, p.plan, table, number, 1 << 30, entry[table])
            if more:
                flatten(term, False)
            while more:
                a, b, _ = outer_offsets(term)
                for i in range(term.state[FLAT]):
                    x, y = a + term.flat[OURS, i], b + term.flat[THEIRS, i]
                    total = read(octets, p.offset[left] + x) + read(octets, p.offset[right] + y)
                    if total + cost_of(p, table, number) < best:
                        best, entry[left], entry[right] = total + cost_of(p, table, number), x, y
                        if removes_item(p.plan.steps[table, OPERATION]):
                            choices[p.plan.steps[table, ITEM]] = choice_of(p, table, number)
                more = advance(term)
            number = next_term(p.items, p.plan, table, number)


class Tallies(NamedTuple):
    """Counts modulo several primes, each at a point of the size polynomial: one lane for each."""

    ways: Array  # [arena entry][lane]
    prime: Array
    point: Array
    is_member: Array  # by label
    total: Array  # [lane]: the product over the finished components


@step
def add_ways(t: Tallies, x: int, y: int, z: int, is_join: bool, is_member: bool) -> None:
    left, result, prime = pointer(t.ways, x), pointer(t.ways, z), pointer(t.prime, 0)
    if is_join or is_member:
        factor = pointer(t.ways, y) if is_join else pointer(t.point, 0)
        for lane in range(len(t.prime)):
            product = np.int64(left[lane]) * factor[lane] + result[lane]
            rest = product - np.int64(np.float64(product) / prime[lane]) * prime[lane]
            result[lane] = rest + prime[lane] * (np.int64(rest < 0) - np.int64(rest >= prime[lane]))
    else:
        for lane in range(len(t.prime)):
            total = np.int32(result[lane] + left[lane])
            result[lane] = np.int32(total - prime[lane]) if total >= prime[lane] else total


@hot_kernel
def count(p: Program, arena: Array, term: Term, t: Tallies, first: int, last: int) -> None:
    """Like `fill`, and also count the ways to each entry's least cost. For labellings only."""
    for table in range(first, last):
        (left, right), start = sources(p, table), p.offset[table]
        for z in range(start, start + int(p.plan.size[table])):
            arena[z] = p.infinity
        number = np.int64(0)
        while number >= 0:
            more = spell(term, p.items, p.automata, p.plan, table, number, 0, 0)
            if more:
                flatten(term, False)
            cost, label = cost_of(p, table, number), choice_of(p, table, number)
            while more:
                a, b, c = outer_offsets(term)
                for i in range(term.state[FLAT]):
                    x, y = (
                        p.offset[left] + a + term.flat[OURS, i],
                        p.offset[right] + b + term.flat[THEIRS, i],
                    )
                    z, total = start + c + term.flat[RESULT, i], arena[x] + arena[y] + cost
                    if total < arena[z]:
                        arena[z] = total
                        for lane in range(len(t.prime)):
                            t.ways[z, lane] = 0
                    if total == arena[z] and total < p.infinity:
                        add_ways(t, x, y, z, right > 0, label >= 0 and t.is_member[label])
                more = advance(term)
            number = next_term(p.items, p.plan, table, number)
        if (
            p.plan.scopes.starts[table] == p.plan.scopes.starts[table + 1]
        ):  # no scope: a component is done
            for lane in range(len(t.prime)):
                ways = t.ways[start, lane] if arena[start] < p.infinity else 0
                t.total[lane] = t.total[lane] * ways % t.prime[lane]
