"""The steps of a VIPR proof, in exact integers.

A constraint is named by its index in the file, which is negated if it is written as "at most".
Each fixed column has a reason: an assumption, or a constraint that a group of columns sums to 0.
"""

import numpy as np

from ...runtime.arrays import members
from ...runtime.jit import step
from ...runtime.simd import Pointer, pointer
from .simplex import FREE, WORK
from .state import Tree
from .text import ASSUME, AT_LEAST, AT_MOST, COMBINE, END, NAME, UNSPLIT

TOKENS, INDEX, FIXED = range(WORK + 1, WORK + 4)  # more counters


@step
def begin(s: Tree, sense: int, right: int) -> Pointer:
    """Start a line, and return the address of its further tokens."""
    tokens = pointer(s.tokens, s.counters[TOKENS])
    tokens[0], tokens[1], tokens[2], tokens[3] = NAME, s.counters[INDEX], sense, right
    return pointer(s.tokens, s.counters[TOKENS] + 4)


@step
def finish(s: Tree, length: int) -> int:
    """End a line that has so many further tokens, and return its index."""
    s.tokens[s.counters[TOKENS] + 4 + length] = END
    s.counters[TOKENS] += 5 + length
    s.counters[INDEX] += 1
    return s.counters[INDEX] - 1


@step
def put_multiple(tokens: Pointer, at: int, constraint: int, multiplier: int) -> int:
    tokens[at], tokens[at + 1] = abs(constraint), multiplier if constraint >= 0 else -multiplier
    return at + 2


@step
def assume(s: Tree, column: int, value: int) -> int:
    tokens = begin(s, AT_LEAST if value else AT_MOST, value)
    tokens[0], tokens[1], tokens[2], tokens[3] = 1, s.name[column], 1, ASSUME
    return finish(s, 4)


@step
def unsplit(s: Tree, one: int, one_case: int, other: int, other_case: int) -> int:
    """Both cases are absurd, so 0 >= 1."""
    tokens = begin(s, np.int64(AT_LEAST), 1)
    tokens[0], tokens[1] = 0, UNSPLIT
    tokens[2], tokens[3], tokens[4], tokens[5] = one, one_case, other, other_case
    return finish(s, 6)


@step
def rule_out(s: Tree, column: int, count: int) -> int:
    """The first `count` of `s.kept`, which are conflicts of a picked column, sum to 0."""
    tokens, at = begin(s, np.int64(AT_MOST), 0), 2 * count + 5
    tokens[0], tokens[at - 4], tokens[at - 3] = count, COMBINE, count + 1
    tokens[at - 2], tokens[at - 1] = s.reason[column], -count
    for i in range(count):
        tokens[2 * i + 1], tokens[2 * i + 2] = s.name[s.conflicts.items[s.kept[i]]], 1
        at = put_multiple(tokens, at, s.conflict_index[s.kept[i]], -1)
    return finish(s, at)


@step
def add_rows(s: Tree, scale: float) -> int:
    """Add up the rows at their scaled and rounded prices, into `s.load`.

    Returns by how much the sum can exceed its right side. Below 0, the node has no solution.
    """
    loads, spare = pointer(s.load, 0), 0
    for column in range(len(s.value)):
        loads[column] = 0
    for row in range(len(s.price)):
        amounts, scaled = members(s.row_amounts, row), s.price[row] * scale / s.row_scale[row]
        multiplier = s.multiplier[row] = np.int64(scaled + 0.5) if len(amounts) else 0
        if multiplier:
            spare -= multiplier * s.least[row]
            columns = members(s.rows, row)
            for i in range(len(amounts)):
                loads[columns[i]] += multiplier * amounts[i]
            s.counters[WORK] += len(amounts)
    for column in range(len(s.value)):
        value = s.value[column]
        spare += max(loads[column], 0) if value == FREE else loads[column] * value
    return spare


@step
def refute(s: Tree) -> int:
    """Write the absurdity that the rows of `add_rows` give.

    Each reason comes in as often as its neediest column needs. Bounds cancel what is then left.
    """
    tokens, loads, at = begin(s, np.int64(AT_LEAST), 1), pointer(s.load, 0), 3
    for row in range(len(s.price)):
        if s.multiplier[row]:
            at = put_multiple(tokens, at, s.row_index[row], s.multiplier[row])
    first, trail = 0, pointer(s.trail, 0)
    while first < s.counters[FIXED]:
        reason, sign, last, need = s.reason[trail[first]], 1 - 2 * s.value[trail[first]], first, 0
        while last < s.counters[FIXED] and s.reason[trail[last]] == reason:
            need, last = max(need, sign * loads[trail[last]]), last + 1
        for place in range(first, last):
            loads[trail[place]] -= sign * need
        at, first = put_multiple(tokens, at, reason, need) if need else at, last
    for column in range(len(s.value)):
        if loads[column]:  # the two bounds of variable v are constraints 2v and 2v + 1
            at = put_multiple(tokens, at, 2 * s.name[column] + (loads[column] > 0), -loads[column])
    tokens[0], tokens[1], tokens[2] = 0, COMBINE, (at - 3) // 2
    return finish(s, at)
