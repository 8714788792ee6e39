"""Cuts that a fractional solution breaks: half the sum of some rows, rounded up.

Add some rows. Round each odd coefficient up, or down at the cost of 1 in the demand (no column is
above 1). If the demand is then odd, halving it gains a half. The fractional solution loses half of
the rows' slacks and of how far each odd column is from whole, so those must come to less than 1.
Such rows are looked for by elimination modulo 2, after Koster, Zymolka and Kutschka, in groups of
64 neighbouring rows, so that a set of rows is one word and the cuts are short.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel, step
from ....runtime.simd import lowest, pointer, popcount

GROUP, MOST_TERMS = 64, 256
# Fitted on geometric graphs and road networks, for speed alone.
WHOLE, LOOSE, ROW_COST, MOST_LOSS, CORE = 0.02, 0.4, 0.012, 0.85, 8


class Separation(NamedTuple):
    rows: Lists
    amounts: Lists  # the coefficients, in the order of `rows`
    columns: Lists
    demand: Array
    part: Array  # the fractional solution
    slack: Array
    is_seed: Array  # whether a group is still to be grown from a row
    row_stamp: Array
    column_term: Array  # a column's place among the terms, or -1
    group: Array
    term_rows: Array  # for each column or slack in the group: the rows in which it is odd
    term_loss: Array
    term_column: Array
    keys: Array  # for sorting the terms
    sums: Array  # sets of the group's rows
    total: Array  # by column, of the rows that are being added
    cuts: Lists
    cut_amounts: Array
    cut_demand: Array


def new_separation(
    rows: Lists, amounts: Array, columns: Lists, demand: Array, part: Array, slack: Array
) -> Separation:
    m, n, room = len(demand), len(part), 4 * len(amounts) + 1000
    return Separation(
        rows,
        Lists(rows.starts, amounts),
        columns,
        demand,
        part,
        slack,
        is_seed=slack < LOOSE,
        row_stamp=np.full(m, -1),
        column_term=np.full(n, -1),
        group=np.zeros(GROUP, np.int64),
        term_rows=np.zeros(MOST_TERMS, np.int64),
        term_loss=np.zeros(MOST_TERMS),
        term_column=np.zeros(MOST_TERMS, np.int64),
        keys=np.zeros(MOST_TERMS, np.int32),
        sums=np.zeros(GROUP, np.int64),
        total=np.zeros(n, np.int64),
        cuts=Lists(np.zeros(m + 1, np.int64), np.zeros(room, np.int32)),
        cut_amounts=np.zeros(room, np.int32),
        cut_demand=np.zeros(m, np.int32),
    )


@step
def grow_group(s: Separation, seed: int) -> tuple[int, int, int]:
    """Tight rows joined by fractional columns. Returns how many, their terms, and the odd rows."""
    s.group[0], s.row_stamp[seed] = seed, seed
    size, terms, odd, at = 1, 0, 0, 0
    while at < size and terms < MOST_TERMS:
        row, bit = s.group[at], 1 << at
        amounts, parity = members(s.amounts, row), s.demand[row] & 1
        s.term_rows[terms], s.term_column[terms] = bit, -1
        s.term_loss[terms], terms = max(s.slack[row], 0.0) + ROW_COST, terms + 1
        for i, column in enumerate(members(s.rows, row)):
            loss = min(s.part[column], 1 - s.part[column])
            parity ^= amounts[i] & (s.part[column] > 0.5)
            if loss > WHOLE and s.column_term[column] < 0 and terms < MOST_TERMS:
                s.term_rows[terms], s.term_loss[terms], s.term_column[terms] = 0, loss, column
                s.column_term[column], terms = terms, terms + 1
                for other in members(s.columns, column):
                    if size < GROUP and s.row_stamp[other] != seed and s.slack[other] < LOOSE:
                        s.group[size], s.row_stamp[other], size = other, seed, size + 1
            if s.column_term[column] >= 0 and amounts[i] & 1:
                s.term_rows[s.column_term[column]] |= bit
        odd, at = odd | bit * parity, at + 1
        s.is_seed[row] &= at > CORE
    for term in range(terms):
        if s.term_column[term] >= 0:
            s.column_term[s.term_column[term]] = -1
    return at, terms, odd


@step
def eliminate(s: Separation, size: int, terms: int) -> None:
    """Combine the rows so that each of the dearest terms is odd in just one sum."""
    for i in range(size):
        s.sums[i] = 1 << i
    keys, pivots = pointer(s.keys, 0), 0
    for term in range(terms):
        keys[term] = int(s.term_loss[term] * 4096) * MOST_TERMS + term + 1
    for _ in range(terms):
        dearest = np.int32(0)
        for term in range(terms):
            dearest = max(dearest, keys[term])
        keys[(dearest - 1) % MOST_TERMS] = 0
        rows, pivot = s.term_rows[(dearest - 1) % MOST_TERMS], pivots
        while pivot < size and not popcount(s.sums[pivot] & rows) & 1:
            pivot += 1
        if pivot < size:
            chosen, s.sums[pivot] = s.sums[pivot], s.sums[pivots]
            for i in range(size):
                s.sums[i] ^= chosen * (popcount(s.sums[i] & rows) & 1)
            s.sums[pivots], pivots = chosen, pivots + 1
        if pivots == size:
            return


@step
def loss_of(s: Separation, rows: int, terms: int) -> float:
    loss = 0.0
    for term in range(terms):
        loss += s.term_loss[term] * (popcount(s.term_rows[term] & rows) & 1)
        if loss > 1:
            break
    return loss


@step
def best_sum(s: Separation, size: int, terms: int, odd: int) -> int:
    """The set of rows with an odd demand and the least loss, or none."""
    best, least = 0, 1.0
    for i in range(size):
        if popcount(s.sums[i] & odd) & 1:
            loss = loss_of(s, s.sums[i], terms)
            if loss < least:
                best, least = s.sums[i], loss
    for i in range(size if best else 0):
        if not popcount(s.sums[i] & odd) & 1:
            loss = loss_of(s, s.sums[i] ^ best, terms)
            if loss < least:
                best, least = s.sums[i] ^ best, loss
    return best if least < MOST_LOSS else 0


@step
def write_cut(s: Separation, rows: int, number: int) -> bool:
    """It is valid whatever the rows are. Returns whether it is broken, and there was room."""
    (starts, items), demand, supply = s.cuts, 0, 0.0
    end = starts[number]
    while rows:
        row, rows = s.group[lowest(rows)], rows & (rows - 1)
        amounts, demand = members(s.amounts, row), demand + s.demand[row]
        for i, column in enumerate(members(s.rows, row)):
            if s.total[column] == 0:
                items[end], end = column, end + 1
            s.total[column] += amounts[i]
    kept = starts[number]
    for at in range(starts[number], end):
        column = items[at]
        down = s.total[column] & (s.part[column] > 0.5)
        amount, s.total[column] = (s.total[column] + 1 - down) >> 1, 0
        demand, supply = demand - down, supply + amount * s.part[column]
        items[kept], s.cut_amounts[kept] = column, amount
        kept += amount > 0
    starts[number + 1], s.cut_demand[number] = kept, (demand + 1) >> 1
    return supply < s.cut_demand[number] - (1 - MOST_LOSS) / 2


@hot_kernel
def separate(s: Separation) -> int:
    """Fill in some cuts, perhaps with repeats, and return how many."""
    count = 0
    for seed in range(len(s.demand)):
        if s.is_seed[seed] and s.cuts.starts[count] + len(s.rows.items) < len(s.cut_amounts):
            size, terms, odd = grow_group(s, seed)
            eliminate(s, size, terms)
            rows = best_sum(s, size, terms, odd)
            if rows and write_cut(s, rows, count):
                count += 1
    return count
