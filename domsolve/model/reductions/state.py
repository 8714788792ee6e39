"""A cover while it is being reduced: what is left of it, and what to look at again."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import LISTED, MARKED, Array, Lists, members
from ...runtime.jit import hot_kernel, step

FREE, TAKEN, DROPPED, FOLDED = range(4)
STAMP, WORK, ROW_COUNT, COLUMN_COUNT, FOLD_COUNT, LIGHTEST = range(6)


class Remains(NamedTuple):
    rows: Lists
    columns: Lists
    conflicts: Lists
    row_amounts: Array  # the coefficients, in the order of `rows`; empty if all are 1
    column_amounts: Array
    weight: Array
    status: Array
    residual: Array  # what a row still demands; it is live while this is positive
    max_activity: Array  # what its free columns could give it
    row_size: Array  # free columns
    column_size: Array  # live rows
    row_queue: Array  # LISTED and MARKED: the rows to look at again
    column_queue: Array
    column_mark: Array
    folds: Array  # in order: a column, and the one that is picked exactly when it is not
    state: Array


def new_remains(
    rows: Lists,
    columns: Lists,
    conflicts: Lists,
    amounts: tuple[Array, Array],
    weight: Array,
    demand: Array,
    max_activity: Array,
) -> Remains:
    n, m = len(weight), len(demand)
    row_queue, column_queue = np.ones((2, m), np.int32), np.ones((2, n), np.int32)
    row_queue[LISTED], column_queue[LISTED] = np.arange(m), np.arange(n)
    return Remains(
        rows,
        columns,
        conflicts,
        *amounts,
        weight.astype(np.int64),
        status=np.zeros(n, np.int8),
        residual=demand.astype(np.int32),
        max_activity=max_activity.astype(np.int64),
        row_size=(rows.starts[1:] - rows.starts[:-1]).astype(np.int32),
        column_size=(columns.starts[1:] - columns.starts[:-1]).astype(np.int32),
        row_queue=row_queue,
        column_queue=column_queue,
        column_mark=np.zeros(n, np.int64),
        folds=np.zeros((n, 2), np.int32),
        state=np.array([0, 0, m, n, 0, weight.min() if n else 0]),
    )


def look_only_at(k: Remains, rows: Array, columns: Array) -> None:
    for queue, items in ((k.row_queue, rows), (k.column_queue, columns)):
        queue[MARKED] = 0
        queue[LISTED, : len(items)], queue[MARKED, items] = items, 1
    k.state[[ROW_COUNT, COLUMN_COUNT]] = len(rows), len(columns)


@step
def enqueue(queue: Array, state: Array, count: int, item: int) -> None:
    if not queue[MARKED, item]:
        queue[LISTED, state[count]], queue[MARKED, item] = item, 1
        state[count] += 1


@step
def dequeue(queue: Array, state: Array, count: int) -> int:
    state[count] -= 1
    queue[MARKED, queue[LISTED, state[count]]] = 0
    return queue[LISTED, state[count]]


@step
def amount(amounts: Array, entry: int) -> int:
    return np.int64(amounts[entry]) if len(amounts) else np.int64(1)


@step
def look_up(lists: Lists, amounts: Array, index: int, item: int) -> int:
    """The coefficient of an item in a list, or 0 if it is not there."""
    low, high = lists.starts[index], lists.starts[index + 1]
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if lists.items[middle] <= item else (low, middle)
    return amount(amounts, low) if low < high and lists.items[low] == item else np.int64(0)


@step
def lessen(k: Remains, row: int, by: int) -> None:
    k.residual[row] = max(k.residual[row] - by, 0)
    for column in members(k.rows, row):
        k.column_size[column] -= k.residual[row] == 0
        enqueue(k.column_queue, k.state, COLUMN_COUNT, column)


@step
def remove(k: Remains, column: int, status: int) -> None:
    k.status[column] = status
    for entry in range(k.columns.starts[column], k.columns.starts[column + 1]):
        row, given = k.columns.items[entry], amount(k.column_amounts, entry)
        if k.residual[row]:
            k.row_size[row] -= 1
            k.max_activity[row] -= given
            if status != DROPPED:
                lessen(k, row, given)
            if k.residual[row]:
                enqueue(k.row_queue, k.state, ROW_COUNT, row)


@hot_kernel
def settle(k: Remains, column: int, status: int) -> None:
    """A column that is not dropped is paid for, and counts in its rows."""
    remove(k, column, status)
    if status == TAKEN:
        for other in members(k.conflicts, column):
            if k.status[other] == FREE:
                remove(k, np.int64(other), DROPPED)


@step
def note_fold(k: Remains, column: int, opposite: int) -> None:
    k.folds[k.state[FOLD_COUNT], 0], k.folds[k.state[FOLD_COUNT], 1] = column, opposite
    k.state[FOLD_COUNT] += 1


@hot_kernel
def unfold(folds: Array, picked: Array) -> None:
    for i in range(len(folds) - 1, -1, -1):
        column, opposite = folds[i]
        picked[column] = not picked[opposite]


@step
def in_lowest_terms(
    items: Array, amounts: Array, begin: int, end: int, residual: int
) -> tuple[int, int]:
    """Restate one row, with the same solutions. Returns its new end and its demand."""
    partial = common = 0
    for i in range(begin, end):
        amounts[i] = min(amounts[i], residual)
        partial += amounts[i] if amounts[i] < residual else 0
    kept = begin
    for i in range(begin, end):
        if amounts[i] == residual or partial >= residual:  # or else the small ones can never help
            items[kept], amounts[kept], kept = items[i], amounts[i], kept + 1
            rest = np.int64(amounts[i])
            while rest and common != 1:
                common, rest = rest, common % rest
    if common > 1:
        for i in range(begin, kept):
            amounts[i] //= common
    return kept, -(-residual // common) if common else 1


@hot_kernel
def write_rows(
    k: Remains, rows: Array, column_of: Array, out: Lists, amounts: Array, demand: Array
) -> None:
    """The given rows under new names for the columns. Those with one name add up."""
    (starts, items), end = out, 0
    for place in range(len(rows)):
        row, begin = rows[place], end
        for entry in range(k.rows.starts[row], k.rows.starts[row + 1]):
            column, at = column_of[k.rows.items[entry]], end
            if column < 0:
                continue
            while at > begin and items[at - 1] > column:  # only a merged column is out of order
                at -= 1
            if at > begin and items[at - 1] == column:
                both = amounts[at - 1] + amount(k.row_amounts, entry)
                amounts[at - 1] = min(both, k.residual[row])
                continue
            for i in range(end, at, -1):
                items[i], amounts[i] = items[i - 1], amounts[i - 1]
            items[at], amounts[at], end = column, amount(k.row_amounts, entry), end + 1
        end, demand[place] = in_lowest_terms(items, amounts, begin, end, np.int64(k.residual[row]))
        starts[place + 1] = end
