"""Reduction rules for covers. Each keeps the optimum, though not every optimal set.

Only the rule of implied rows is sound under size limits. A column "meets" a row if it alone gives
the row all that it lacks. Two columns are partners if some row can't do without both.
"""

import numpy as np

from ...runtime.arrays import Array, members
from ...runtime.jit import hot_kernel, step
from .state import (
    COLUMN_COUNT,
    DROPPED,
    FOLDED,
    FREE,
    LIGHTEST,
    ROW_COUNT,
    STAMP,
    TAKEN,
    WORK,
    Remains,
    amount,
    dequeue,
    enqueue,
    lessen,
    look_up,
    note_fold,
    settle,
)

NOTHING = 1 << 62  # the weight of a column that does not exist


@step
def implies(k: Remains, row: int, other: int) -> bool:
    """Whether `other` is satisfied whenever `row` is.

    What `other` gets is at least what `row` gets, less the most by which its coefficients can fall
    short. That holds as the rows stand, and when both are scaled to one demand.
    """
    ours: int = np.int64(k.residual[row])
    theirs: int = np.int64(k.residual[other])
    margin, scaled_margin = ours - theirs + 1, ours
    for entry in range(k.rows.starts[row], k.rows.starts[row + 1]):
        k.state[WORK] += 1
        if k.status[k.rows.items[entry]] == FREE:
            here = min(amount(k.row_amounts, entry), ours)
            there = look_up(k.rows, k.row_amounts, other, k.rows.items[entry])
            margin -= max(here - there, 0)
            scaled_margin = max(scaled_margin - max(here * theirs - there * ours, 0), 0)
            if margin <= 0 and scaled_margin == 0:
                return False
    return True


@step
def drop_implied_rows(k: Remains, row: int) -> None:
    """A row that lacks less may be implied without the rarest column, so two are looked at."""
    rarest = second = np.int32(-1)
    for column in members(k.rows, row):
        if k.status[column] == FREE:
            if rarest < 0 or k.column_size[column] < k.column_size[rarest]:
                rarest, second = column, rarest
            elif second < 0 or k.column_size[column] < k.column_size[second]:
                second = column
    shortest = k.row_size[row] - k.residual[row] + 1
    for turn in range(1 + (k.residual[row] > 1 and second >= 0)):
        for other in members(k.columns, second if turn else rarest):
            k.state[WORK] += 1
            if other != row and k.residual[other] and k.row_size[other] >= shortest:
                if (not turn or k.residual[other] < k.residual[row]) and implies(k, row, other):
                    lessen(k, other, np.int64(k.residual[other]))


@step
def take_needed_columns(k: Remains, row: int) -> None:
    for entry in range(k.rows.starts[row], k.rows.starts[row + 1]):
        if k.status[k.rows.items[entry]] == FREE:
            if (
                k.residual[row]
                and k.max_activity[row] - amount(k.row_amounts, entry) < k.residual[row]
            ):
                settle(k, np.int64(k.rows.items[entry]), TAKEN)


@step
def largest_amount(k: Remains, row: int) -> int:
    """At least what any one column gives the row."""
    return k.max_activity[row] - k.row_size[row] + 1


@step
def can_stand_in(k: Remains, other: int, column: int) -> bool:
    """Whether `other` conflicts with nothing that can be picked with `column`."""
    for third in members(k.conflicts, other):
        k.state[WORK] += 1
        if third != column and k.status[third] == FREE:
            if not look_up(k.conflicts, k.row_amounts[:0], column, third):
                return False
    return True


@step
def has_conflicts(k: Remains, column: int, besides: int) -> bool:
    for other in members(k.conflicts, column):
        if other != besides and k.status[other] == FREE:
            return True
    return False


@step
def is_marked(k: Remains, column: int) -> bool:
    return k.column_mark[column] == k.state[STAMP]


@step
def marked_activity(k: Remains, row: int, besides: int) -> int:
    total = 0
    for entry in range(k.rows.starts[row], k.rows.starts[row + 1]):
        k.state[WORK] += 1
        if k.rows.items[entry] != besides and is_marked(k, k.rows.items[entry]):
            total += amount(k.row_amounts, entry)
            if total >= k.residual[row]:
                break
    return total


@step
def buy_for(k: Remains, row: int, column: int) -> int:
    """Mark the lightest other column that meets the row and has no conflicts; return its price."""
    best, price = -1, NOTHING
    for entry in range(k.rows.starts[row], k.rows.starts[row + 1]):
        k.state[WORK] += 1
        other = k.rows.items[entry]
        if other != column and k.status[other] == FREE:
            if amount(k.row_amounts, entry) >= k.residual[row]:
                if is_marked(k, other):
                    return 0
                if k.weight[other] < price and not has_conflicts(k, other, column):
                    best, price = other, k.weight[other]
    if best >= 0:
        k.column_mark[best] = k.state[STAMP]
    return price


@step
def scarcest_row(k: Remains, column: int) -> int:
    scarcest = np.int32(-1)
    for row in members(k.columns, column):
        if k.residual[row] and (scarcest < 0 or k.row_size[row] < k.row_size[scarcest]):
            scarcest = row
    return scarcest


@step
def is_outdone(k: Remains, column: int, scarcest: int, adding: bool) -> bool:
    """Whether columns that weigh no more in all meet each of its rows."""
    for other in members(k.rows, scarcest):
        k.state[WORK] += 1
        if other == column or k.status[other] != FREE or k.weight[other] > k.weight[column]:
            continue
        budget = k.weight[column] - k.weight[other] if adding else 0
        if budget < k.state[LIGHTEST] and k.column_size[other] < k.column_size[column]:
            continue
        buying = budget >= k.state[LIGHTEST]
        k.state[STAMP] += 1
        for row in members(k.columns, column):
            k.state[WORK] += 1
            if (
                k.residual[row]
                and look_up(k.columns, k.column_amounts, other, row) < k.residual[row]
            ):
                budget -= buy_for(k, row, column) if buying else NOTHING
                if budget < 0:
                    break
        if budget >= 0 and can_stand_in(k, other, column):
            return True
    return False


@step
def has_enough_rivals(k: Remains, column: int, scarcest: int) -> bool:
    """A rival is no heavier, and gives each of the column's rows as much.

    A rival that is not picked can take the column's place. And if they all are, and together they
    satisfy its rows, then the column is not needed.
    """
    k.state[STAMP] += 1
    rivals = 0
    for other in members(k.rows, scarcest):
        k.state[WORK] += 1
        rival = other != column and k.status[other] == FREE and k.weight[other] <= k.weight[column]
        if rival and k.column_size[other] >= k.column_size[column]:
            for entry in range(k.columns.starts[column], k.columns.starts[column + 1]):
                k.state[WORK] += 1
                row = k.columns.items[entry]
                given = min(amount(k.column_amounts, entry), k.residual[row])
                if given and look_up(k.columns, k.column_amounts, other, row) < given:
                    break
            else:
                if can_stand_in(k, other, column):
                    k.column_mark[other], rivals = k.state[STAMP], rivals + 1
    if rivals < 2:  # one that is enough outdoes the column
        return False
    for row in members(k.columns, column):
        if k.residual[row] and marked_activity(k, row, column) < k.residual[row]:
            return False
    return True


@step
def can_replace_partner(k: Remains, column: int, scratch: Array) -> bool:
    """Whether some optimum has this column, which has no conflicts.

    A cover without it has all its partners. One that is no lighter can be swapped for it, if each
    of that one's rows gets as much from this column, or enough from this and the other partners.
    """
    k.state[STAMP] += 1
    k.column_mark[column], partners = k.state[STAMP], 0
    for own in range(k.columns.starts[column], k.columns.starts[column + 1]):
        row = k.columns.items[own]
        spare = k.max_activity[row] - amount(k.column_amounts, own) - k.residual[row]
        if k.residual[row] and spare < largest_amount(k, row):
            for entry in range(k.rows.starts[row], k.rows.starts[row + 1]):
                k.state[WORK] += 1
                mate = k.rows.items[entry]
                if k.status[mate] == FREE and amount(k.row_amounts, entry) > spare:
                    if not is_marked(k, mate):
                        k.column_mark[mate], scratch[partners] = k.state[STAMP], mate
                        partners += 1
    for mate in scratch[:partners]:
        if k.weight[mate] < k.weight[column]:
            continue
        for entry in range(k.columns.starts[mate], k.columns.starts[mate + 1]):
            row, given = k.columns.items[entry], amount(k.column_amounts, entry)
            if k.residual[row] and marked_activity(k, row, mate) < k.residual[row]:
                if (
                    k.residual[row] == 1
                    or look_up(k.columns, k.column_amounts, column, row) < given
                ):
                    break
        else:
            return True
    return False


@step
def alternative(k: Remains, row: int, column: int) -> int:
    """The other column of a live row of two, if each of them meets it; or else -1."""
    found = -1
    if k.residual[row] and k.row_size[row] == 2:
        for entry in range(k.rows.starts[row], k.rows.starts[row + 1]):
            if k.status[k.rows.items[entry]] == FREE:
                if amount(k.row_amounts, entry) < k.residual[row]:
                    return -1
                found = found if k.rows.items[entry] == column else k.rows.items[entry]
    return found


@step
def fold_pendant(k: Remains, column: int, row: int) -> bool:
    """A column whose one row has one alternative is picked exactly when that is not.

    So it is paid for now, and the alternative refunds it. That must leave a positive weight.
    """
    other = alternative(k, row, column)
    if (
        other < 0
        or k.weight[other] <= k.weight[column]
        or has_conflicts(k, column, np.int32(other))
    ):
        return False
    k.weight[other] -= k.weight[column]
    k.state[LIGHTEST] = min(k.state[LIGHTEST], k.weight[other])
    note_fold(k, np.int64(column), other)
    for shared in members(k.columns, other):  # it may outdo its neighbours now
        k.state[WORK] += 1
        if k.residual[shared] and k.row_size[shared] <= 4:
            for neighbour in members(k.rows, shared):
                enqueue(k.column_queue, k.state, COLUMN_COUNT, neighbour)
    return True


@step
def judge(k: Remains, column: int, adding: bool, scratch: Array) -> int:
    scarcest = scarcest_row(k, column)
    if scarcest < 0 or is_outdone(k, column, scarcest, adding):
        return DROPPED
    for row in members(k.columns, column):
        if k.residual[row] > 1:
            if has_enough_rivals(k, column, scarcest):
                return DROPPED
            break
    if not has_conflicts(k, column, column):
        if k.weight[column] == 0 or can_replace_partner(k, column, scratch):
            return TAKEN
    if adding and k.column_size[column] == 1 and fold_pendant(k, column, scarcest):
        return FOLDED
    return FREE


@hot_kernel
def apply_rules(k: Remains, settling: bool, adding: bool, scratch: Array, work: int) -> bool:
    """Apply the rules until none applies, and return True; or False once `work` is spent.

    Without `settling`, only rows go. Without `adding`, weights are only compared.
    """
    k.state[WORK] = 0
    while k.state[WORK] < work:
        k.state[WORK] += 4
        if k.state[ROW_COUNT]:
            row = dequeue(k.row_queue, k.state, ROW_COUNT)
            if settling and k.max_activity[row] - largest_amount(k, row) < k.residual[row]:
                take_needed_columns(k, row)
            if k.residual[row] and k.row_size[row]:
                drop_implied_rows(k, row)
        elif k.state[COLUMN_COUNT] and settling:
            column = dequeue(k.column_queue, k.state, COLUMN_COUNT)
            status = judge(k, column, adding, scratch) if k.status[column] == FREE else FREE
            if status != FREE:
                settle(k, np.int64(column), np.int64(status))
        else:
            return True
    return False


@hot_kernel
def fold_paths(k: Remains, adding: bool, merges: Array) -> int:
    """Fold columns v that are only in the rows {v, a} and {v, b}; list the pairs (a, b).

    If v weighs no less than a or b, and none of them has conflicts, then some optimum takes v alone
    or a and b alone. So v is paid for now, and a stands for "a and b instead of v".
    """
    k.state[STAMP] += 1
    count = 0
    for v in range(len(k.weight)):
        if k.status[v] != FREE or k.column_size[v] != 2 or is_marked(k, v):
            continue
        a = b = -1
        for row in members(k.columns, v):
            mate = alternative(k, row, np.int32(v))
            if mate >= 0 and not is_marked(k, mate) and k.weight[mate] <= k.weight[v]:
                if adding or k.weight[mate] == k.weight[v]:
                    a, b = b, mate
        if a < 0 or a == b or k.weight[a] + k.weight[b] < k.weight[v]:
            continue
        if (
            len(members(k.conflicts, v))
            + len(members(k.conflicts, a))
            + len(members(k.conflicts, b))
        ):
            continue
        k.column_mark[v] = k.column_mark[a] = k.column_mark[b] = k.state[STAMP]
        k.weight[a] += k.weight[b] - k.weight[v]
        note_fold(k, v, a)
        settle(k, v, FOLDED)
        merges[count, 0], merges[count, 1], count = a, b, count + 1
    return count
