"""Every minimal cover, by Murakami and Uno's MMCS.

Branch on the columns of an open row, and give up a branch as soon as some picked column has no
row to itself.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel, step

DEPTH, OPEN, ROOM, IDLE = range(4)  # IDLE counts the picked columns with no row to themselves
ROWS_COMPARED = 48


class Minimal(NamedTuple):
    rows: Lists
    columns: Lists
    conflicts: Lists
    size: Array
    picked: Array
    candidate: Array
    clashes: Array
    private: Array  # how many rows a picked column alone covers
    coverage: Array
    coverer: Array  # the xor of a row's picked columns
    options: Array  # how many candidates a row has
    open_rows: Array
    place: Array  # of a row in `open_rows`
    branches: Array  # the lists of all levels, end to end
    ends: Array  # [depth]
    at: Array  # [depth]: the branch being tried
    state: Array


def new_minimal(
    rows: Lists, columns: Lists, conflicts: Lists, size: Array, max_size: int
) -> Minimal:
    n, m = len(size), len(rows.starts) - 1
    return Minimal(
        rows,
        columns,
        conflicts,
        size,
        picked=np.zeros(n, np.bool_),
        candidate=np.ones(n, np.bool_),
        clashes=np.zeros(n, np.int64),
        private=np.zeros(n, np.int64),
        coverage=np.zeros(m, np.int64),
        coverer=np.zeros(m, np.int64),
        options=np.diff(rows.starts),
        open_rows=np.arange(m),
        place=np.arange(m),
        branches=np.zeros(len(rows.items) + 1, np.int64),
        ends=np.zeros(n + 2, np.int64),
        at=np.zeros(n + 2, np.int64),
        state=np.array([-1, m, max_size, 0]),
    )


@step
def flip(s: Minimal, column: int, sign: int) -> None:
    s.picked[column] = sign > 0
    s.state[ROOM] -= sign * s.size[column]
    for other in members(s.conflicts, column):
        s.clashes[other] += sign
    for row in members(s.columns, column):
        before = s.coverer[row]
        s.coverer[row] ^= column
        s.coverage[row] += sign
        others = s.coverage[row] - (sign > 0)
        if others == 0:
            s.private[column] += sign
            s.state[OPEN] -= sign
            edge = s.state[OPEN] - (sign < 0)
            other = s.open_rows[edge]
            s.open_rows[s.place[row]], s.place[other] = other, s.place[row]
            s.open_rows[edge], s.place[row] = row, edge
        elif others == 1:
            owner = before if sign > 0 else s.coverer[row]
            s.state[IDLE] -= s.private[owner] == 0
            s.private[owner] -= sign
            s.state[IDLE] += s.private[owner] == 0


@step
def set_candidate(s: Minimal, column: int, sign: int) -> None:
    s.candidate[column] = sign > 0
    for row in members(s.columns, column):
        s.options[row] += sign


@step
def push(s: Minimal, depth: int) -> None:
    """Branch on the candidates of a scarce open row. Each comes back once it is tried."""
    pivot, end = s.open_rows[0], s.ends[depth - 1]
    for row in s.open_rows[: min(s.state[OPEN], ROWS_COMPARED)]:
        pivot = row if s.options[row] < s.options[pivot] else pivot
    s.at[depth] = end - 1
    for column in members(s.rows, pivot):
        if s.candidate[column] and not s.clashes[column]:
            set_candidate(s, np.int64(column), -1)
            s.branches[end], end = column, end + 1
    s.ends[depth] = end


@hot_kernel
def next_sets(s: Minimal, found: Array, work: int) -> int:
    """Fill rows of `found` for up to `work` nodes; return how many. At the end the depth is 0."""
    depth, count = s.state[DEPTH], 0
    if depth < 0:
        depth = 1
        push(s, depth)
    while depth and count < len(found) and work:
        if s.at[depth] >= s.ends[depth - 1]:
            flip(s, s.branches[s.at[depth]], -1)
            set_candidate(s, s.branches[s.at[depth]], 1)
        s.at[depth] += 1
        if s.at[depth] == s.ends[depth]:
            depth -= 1
            continue
        flip(s, s.branches[s.at[depth]], 1)
        work -= 1
        if s.state[IDLE] or s.state[ROOM] < 0:
            continue
        if s.state[OPEN]:
            depth += 1
            push(s, depth)
        else:
            for column in range(len(s.picked)):
                found[count, column] = s.picked[column]
            count += 1
    s.state[DEPTH] = depth
    return count
