"""Branch and bound that shows that some rows over 0-1 columns have no solution, and writes why.

A node is refuted by the prices of its linear relaxation, or split: a column is picked, or dropped.
A leaf takes longer to check than its relaxation takes to solve, so each is solved exactly.
"""

import numpy as np

from ...runtime.arrays import members
from ...runtime.jit import hot_kernel, step
from ...runtime.simd import pointer
from .simplex import FREE, WORK, copy_level, read_prices, reoptimise
from .state import Tree
from .steps import FIXED, TOKENS, add_rows, assume, refute, rule_out, unsplit

PAUSED, DONE, ALL_FIXED, FULL = range(4)
OPEN = -1  # the refutation of a node that has none yet
TOP, LEVEL, REFUTED, NODES = range(FIXED + 1, FIXED + 5)  # the last counters
MARK, PICKED, FIRST, DROPPED, BEGAN = range(5)  # the parts of a split

# Fitted on queens, hex rooks, codes, tori and random graphs. They affect only a proof's length.
COARSEST, LEAST_PART, SURE_PART, LEAST_SCARCITY = 8.0, 0.004, 1.3, 0.01


@step
def move(s: Tree, column: int, direction: int) -> None:
    """Make a fixed column count in its rows, or cease to."""
    amounts, rows = members(s.column_amounts, column), members(s.columns, column)
    for i in range(len(rows)):
        s.residual[rows[i]] -= direction * (amounts[i] * s.value[column] - min(amounts[i], 0))
        s.max_activity[rows[i]] -= direction * abs(amounts[i])


@step
def fix(s: Tree, column: int, value: int, reason: int) -> None:
    s.value[column], s.reason[column], s.trail[s.counters[FIXED]] = value, reason, column
    s.counters[FIXED] += 1
    move(s, column, 1)


@step
def choose(s: Tree, level: int) -> int:
    """The column to split on: a dear, undecided one on rows that few others can meet; or -1."""
    n, best, choice, urgency = len(s.value), -1.0, -1, pointer(s.price, 0)
    for c in range(1, s.width[level]):
        variable = s.nonbasic[level, c]
        if variable < n:
            s.part[max(variable, ~variable)] = variable < 0
    for r in range(1, s.height[level]):
        variable, part = s.basic[level, r], min(max(s.pool[s.start[level] + r], 0.0), 1.0)
        if variable < n:
            s.part[max(variable, ~variable)] = part if variable >= 0 else 1 - part
    for row in range(len(s.price)):
        need = max(s.residual[row], 0) / max(s.max_activity[row], 1)
        urgency[row] = need * need if row < len(s.price) - 1 else 0.0
    for column in range(n):
        if s.value[column] == FREE:
            scarcity, part = LEAST_SCARCITY, s.part[column]
            for row in members(s.columns, column):
                scarcity += urgency[row]
            score = (part + LEAST_PART) * (SURE_PART - part) * s.scaled_cost[column] * scarcity
            if score > best or choice < 0:
                best, choice = score, column
    return choice


@step
def pick(s: Tree, column: int) -> None:
    """Open a split with the side on which a column is 1, and so all that conflict with it 0."""
    split, count = pointer(s.splits, s.counters[TOP]), 0
    split[MARK], split[FIRST], split[BEGAN] = s.counters[FIXED], OPEN, s.counters[NODES]
    split[PICKED] = assume(s, column, 1)
    fix(s, column, 1, split[PICKED])
    for at in range(s.conflicts.starts[column], s.conflicts.starts[column + 1]):
        s.kept[count] = at
        count += s.value[s.conflicts.items[at]] == FREE
    reason = -rule_out(s, column, count) if count else 0
    for i in range(count):
        fix(s, s.conflicts.items[s.kept[i]], 0, reason)
    copy_level(s, s.counters[LEVEL])
    s.counters[TOP] += 1
    s.counters[LEVEL] += 1


@step
def visit(s: Tree, level: int, work: int, patient: bool) -> int:
    """Refute the node or split it. Returns DONE unless neither is possible just now."""
    stuck = reoptimise(s, level, s.goal, work)
    if stuck < 0 and patient:
        return PAUSED
    s.counters[NODES] += 1
    s.counters[WORK] += 4 * (len(s.value) + len(s.price))
    if stuck > 0 or s.pool[s.start[level]] > s.limit:
        # The coarsest prices that do are the shortest to write. The cost's own stays exact.
        largest, scale = read_prices(s, level, max(stuck, 0)), s.row_scale[-1] * COARSEST
        while scale * largest < s.finest:
            if add_rows(s, scale) < 0:
                s.counters[REFUTED] = refute(s)
                return DONE
            scale *= 4
    column = choose(s, level)
    if column < 0:
        return ALL_FIXED
    if s.start[level] + 2 * s.width[level] * s.height[level] > len(s.pool):
        return FULL
    pick(s, column)
    return DONE


@step
def back_up(s: Tree) -> None:
    """The node is refuted. Go to the other side of the last split, or close it."""
    split, refutation = pointer(s.splits, s.counters[TOP] - 1), s.counters[REFUTED]
    for at in range(split[MARK], s.counters[FIXED]):
        move(s, s.trail[at], -1)
        s.value[s.trail[at]] = FREE
    column, s.counters[FIXED] = s.trail[split[MARK]], split[MARK]
    s.sizes[np.int64(split[FIRST] != OPEN)] += s.counters[NODES] - split[BEGAN]
    if split[FIRST] == OPEN:
        split[FIRST], split[DROPPED] = refutation, assume(s, column, 0)
        fix(s, column, 0, -split[DROPPED])
        s.counters[REFUTED] = OPEN
        s.counters[LEVEL] -= 1
    else:
        s.counters[REFUTED] = unsplit(s, split[FIRST], split[PICKED], refutation, split[DROPPED])
        s.counters[TOP] -= 1


@hot_kernel
def prove(s: Tree, work: int, patient: bool) -> int:
    """Go on with the proof, into `s.tokens`, until that is full or `work` is spent.

    With ALL_FIXED, the caller must refute the node itself. Unless `patient`, a relaxation that
    takes all the work is left unsolved.
    """
    s.counters[WORK] = s.counters[TOKENS] = 0
    room = len(s.tokens) - 8 * (len(s.value) + len(s.price)) - 100
    while s.counters[WORK] < work and s.counters[TOKENS] < room:
        if s.counters[REFUTED] == OPEN:
            outcome = visit(s, s.counters[LEVEL], work, patient or s.counters[WORK] > 0)
            if outcome != DONE:
                return outcome
        elif s.counters[TOP]:
            back_up(s)
        else:
            return DONE
    return PAUSED
