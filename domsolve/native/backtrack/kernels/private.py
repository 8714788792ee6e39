"""Branch and bound over irredundant sets: each picked column must keep a row to itself.

Picking a column commits it to one of its private rows, but not yet to which: a candidate goes as
soon as it would take the last private row of a pick. Each further pick needs a private row among
those that are still open, which bounds how many there can be. Sets are bit masks of several words.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import hot_kernel, step
from ....runtime.simd import Pointer, lowest, pointer, popcount
from .prices import FOUND, NODES, WORK


class Search(NamedTuple):
    """One worker's stack. Level d is the node after d picks; the columns are sorted by cost."""

    by_row: Array
    by_column: Array
    cost: Array  # of any sign
    least_size: int
    most_size: int
    dominating: bool  # whether only covers count
    maximal: bool  # whether only sets that no column can join count
    joinable: Array  # [level]: the columns that would leave the set irredundant
    candidates: Array  # those of them that this subtree may use
    open_rows: Array
    private: Array  # the rows that just one pick covers
    paid: Array
    picked: Array
    usable: Array  # the open rows that a further pick can have to itself
    scratch: Array
    counters: Array


def masks(matrix: Array) -> Array:
    padded = np.zeros((len(matrix), max(-(-matrix.shape[1] // 64), 1) * 64), np.bool_)
    padded[:, : matrix.shape[1]] = matrix
    return np.packbits(padded, axis=1, bitorder="little").view(np.int64)


def new_search(
    matrix: Array, cost: Array, sizes: tuple[int, int], dominating: bool, maximal: bool
) -> Search:
    (m, n), by_row, by_column = matrix.shape, masks(matrix), masks(matrix.T)
    levels = min(m, n) + 2
    joinable, candidates = np.zeros((2, levels, by_row.shape[1]), np.int64)
    open_rows, private = np.zeros((2, levels, by_column.shape[1]), np.int64)
    joinable[0], open_rows[0] = masks(np.ones((1, n), np.bool_)), masks(np.ones((1, m), np.bool_))
    return Search(
        by_row,
        by_column,
        cost,
        *sizes,
        dominating,
        maximal,
        joinable,
        candidates,
        open_rows,
        private,
        paid=np.zeros(levels, np.int64),
        picked=np.zeros(levels, np.int32),
        usable=np.zeros_like(open_rows[0]),
        scratch=np.zeros_like(joinable[0]),
        counters=np.zeros(3, np.int64),
    )


@step
def shared(one: Pointer, other: Pointer, words: int) -> int:
    count = popcount(one[0] & other[0])
    for w in range(1, words):
        count += popcount(one[w] & other[w])
    return count


@step
def protect(s: Search, level: int, column: int) -> None:
    """Rule out the columns that cover all the private rows of a pick."""
    wide, rivals, private = len(s.scratch), pointer(s.scratch, 0), pointer(s.private, level)
    for w in range(wide):
        rivals[w] = s.joinable[level, w]
    for h in range(len(s.usable)):
        rows = s.by_column[column, h] & private[h]
        while rows:
            row = pointer(s.by_row, h * 64 + lowest(rows))
            rows &= rows - 1
            for w in range(wide):
                rivals[w] &= row[w]
    for w in range(wide):
        s.joinable[level, w] ^= rivals[w]
        s.candidates[level, w] &= ~rivals[w]


@step
def take(s: Search, level: int, column: int) -> None:
    child, tall, rows = level + 1, len(s.usable), pointer(s.by_column, column)
    s.picked[child], s.paid[child] = column, s.paid[level] + s.cost[column]
    for w in range(len(s.scratch)):
        s.joinable[child, w], s.candidates[child, w] = s.joinable[level, w], s.candidates[level, w]
    for h in range(tall):
        s.open_rows[child, h] = s.open_rows[level, h] & ~rows[h]
        s.private[child, h] = s.private[level, h] & ~rows[h] | s.open_rows[level, h] & rows[h]
        s.usable[h] = s.private[child, h] ^ s.private[level, h]
    for d in range(1, child + 1):
        if shared(pointer(s.by_column, s.picked[d]), pointer(s.usable, 0), tall):
            protect(s, child, np.int64(s.picked[d]))


@step
def is_solution(s: Search, level: int) -> bool:
    open_rows, joinable = pointer(s.open_rows, level), pointer(s.joinable, level)
    for h in range(len(s.usable) if s.dominating or s.maximal else 0):
        rows = open_rows[h]
        while rows:
            row = pointer(s.by_row, h * 64 + lowest(rows))
            rows &= rows - 1
            if s.dominating or shared(row, joinable, len(s.scratch)):
                return False
    return level >= s.least_size


@step
def picks_needed(s: Search, level: int, budget: int) -> int:
    """The fewest further picks that can be within the budget: the cheapest come first."""
    picks = 0
    for w in range(len(s.scratch)):
        columns = s.candidates[level, w]
        while columns:
            budget, picks = budget - s.cost[w * 64 + lowest(columns)], picks + 1
            columns &= columns - 1
            if budget >= 0 and level + picks >= s.least_size:
                return picks
    return 1 << 30


@step
def sift_rows(s: Search, level: int, spare: int) -> tuple[int, int]:
    """Keep as usable the rows with a candidate for one pick, and `spare` more to lose at most.

    Returns how many they are, and the open row with the fewest candidates.
    """
    candidates, count, fewest, scarcest = pointer(s.candidates, level), 0, 1 << 30, 0
    for h in range(len(s.usable)):
        rows = kept = s.open_rows[level, h]
        while rows:
            row = h * 64 + lowest(rows)
            degree = shared(pointer(s.by_row, row), candidates, len(s.scratch))
            kept ^= np.int64(degree == 0 or degree > spare + 1) << lowest(rows)
            rows &= rows - 1
            scarcest, fewest = row if degree < fewest else scarcest, min(degree, fewest)
        s.usable[h] = kept
        count += popcount(kept)
    return count if fewest or not s.dominating else 0, scarcest


@step
def sift_columns(
    s: Search, level: int, spare: int, greedy: bool, among: Pointer
) -> tuple[bool, int]:
    """Drop the candidates with no usable row, or with over `spare` more than one.

    Returns whether any went, and the one of `among` with the most rows (or, if `greedy`, fewest).
    """
    dropped, best, choice = False, -(1 << 30), -1
    for w in range(len(s.scratch)):
        columns = kept = s.candidates[level, w]
        while columns:
            bit, column = columns & -columns, w * 64 + lowest(columns)
            columns ^= bit
            degree = shared(pointer(s.by_column, column), pointer(s.usable, 0), len(s.usable))
            if degree == 0 or degree > spare + 1:
                kept ^= bit
            elif among[w] & bit and (-degree if greedy else degree) > best:
                best, choice = -degree if greedy else degree, column
        dropped |= kept != s.candidates[level, w]
        s.candidates[level, w] = kept
    return dropped, choice


@step
def matching_reaches(s: Search, level: int, picks: int) -> bool:
    """Whether a maximal matching of candidates to usable rows has `picks` pairs.

    Every pair of a column and its private row meets the matching. No two meet the same matched
    pair: one would hold its row, and the other its column, which covers that row.
    """
    left, wide = pointer(s.scratch, 0), len(s.scratch)
    for w in range(wide):
        left[w] = s.candidates[level, w]
    for h in range(len(s.usable)):
        rows = s.usable[h]
        while rows:
            row = pointer(s.by_row, h * 64 + lowest(rows))
            rows &= rows - 1
            w = 0
            while w < wide - 1 and row[w] & left[w] == 0:
                w += 1
            mates = row[w] & left[w]
            left[w] ^= mates & -mates
            picks -= mates != 0
    return picks <= 0


@step
def choose(s: Search, level: int, limit: int, greedy: bool) -> int:
    """The column to branch on, or -1 if no further picks give a solution within the limit."""
    candidates, wide = pointer(s.candidates, level), len(s.scratch)
    while True:
        picks = picks_needed(s, level, limit - s.paid[level])
        live = shared(candidates, candidates, wide)
        if picks > min(live, s.most_size - level):
            return -1
        # A pick leaves room for the others only if it spoils few rows, and its row few columns.
        usable, scarcest = sift_rows(s, level, live - picks)
        s.counters[WORK] += 4 + (usable * wide + live * len(s.usable)) // 2
        if usable < picks:
            return -1
        among = pointer(s.by_row, scarcest) if s.dominating else candidates
        dropped, column = sift_columns(s, level, usable - picks, greedy, among)
        if not dropped:
            return column if matching_reaches(s, level, picks) else -1


@hot_kernel
def search(
    s: Search, prefix: Array, free: Array, limit: int, work: int, greedy: bool, best: Array
) -> int:
    """Look for sets of cost at most `limit` that add free columns, or none, to `prefix`.

    Each lowers the limit, and goes into the mask `best`. Stops when `work` is spent, and returns
    the depth then, or -1 if the search is over. A `greedy` search meets large sets sooner.
    """
    s.counters[NODES] = s.counters[WORK] = s.counters[FOUND] = 0
    for w in range(len(s.scratch)):
        s.candidates[0, w] = 0
    for column in range(len(free)):
        s.candidates[0, column >> 6] |= np.int64(free[column]) << (column & 63)
    level, fresh = 0, True
    while fresh or level >= len(prefix):
        if level < len(prefix):
            column = np.int64(prefix[level])
            rows = shared(pointer(s.by_column, column), pointer(s.open_rows, level), len(s.usable))
            if rows == 0 or not s.joinable[level, column >> 6] >> (column & 63) & 1:
                return -1
        else:
            if fresh and s.paid[level] <= limit and level <= s.most_size and is_solution(s, level):
                limit, s.counters[FOUND] = s.paid[level] - 1, 1
                for column in range(len(best)):
                    best[column] = False
                for d in range(1, level + 1):
                    best[s.picked[d]] = True
            if level > len(prefix) and s.counters[WORK] > work:
                return level
            s.counters[NODES] += 1
            s.counters[WORK] += 10
            column = choose(s, level, limit, greedy)
        fresh = column >= 0
        if fresh:
            s.candidates[level, column >> 6] &= ~(1 << (column & 63))
            take(s, level, column)
        level += 1 if fresh else -1
    return -1
