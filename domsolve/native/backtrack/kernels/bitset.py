"""Bitset branch and bound for covers whose columns all cost the same.

Each level of the stack owns a bit matrix of just its open rows and candidates, stored both by row
and by column. A child is bounded on its parent's matrix; only one that survives gets a smaller
matrix of its own. So the deep nodes, which are nearly all of them, work on a few vectors.
"""

import numpy as np
from numpy.typing import NDArray

from ....runtime.jit import hot_kernel, step
from ....runtime.simd import (
    at_least,
    differs,
    equal,
    lane_max,
    load,
    lowest,
    maximum,
    pointer,
    popcount,
    splat,
    store,
    transpose,
    where,
)
from .avx2 import store_kept
from .bitset_stack import BLOCK, CHUNK, Search
from .components import Components
from .connected_bitset import close_spare_rows, open_boundaries
from .loads import prepare_level
from .prices import FOUND, NODES, WORK, largest_loads, price_bound

MANY = 1 << 30
MOST_ROUNDS = 20
SPREAD = 3  # the counter that says which level `whole_rows` is of
MANY_HEAVY, SAMPLED_ROWS = 3, 12  # for the last two picks: when a sample of rows goes before all


@step
def column_word(s: Search, level: int, column: int, chunk: int) -> int:
    """Which rows of a chunk the column covers."""
    start = ((column >> 5) * s.chunks[level] + chunk) * BLOCK
    return np.int64(pointer(s.by_column, level)[start + (column & 31)])


@step
def open_all(s: Search, level: int) -> None:
    open_rows = pointer(s.open_rows, 0)
    for c in range(s.chunks[level]):
        open_rows[c] = (1 << min(s.rows[level] - c * CHUNK, CHUNK)) - 1


@step
def count_open(s: Search, level: int) -> int:
    left = 0
    for c in range(s.chunks[level]):
        left += popcount(s.open_rows[c])
    return left


@step
def pick(s: Search, level: int, column: int) -> None:
    """Close the column's rows, and drop the candidates that conflict with it."""
    open_rows, candidates = pointer(s.open_rows, 0), pointer(s.candidates, 0)
    for c in range(s.chunks[level]):
        open_rows[c] &= ~column_word(s, level, column, c)
    if len(s.conflicts):
        name = pointer(s.name, level)
        clashes = pointer(s.conflicts, name[column])
        for b in range(s.blocks[level]):
            bits = kept = np.int64(candidates[b])
            while bits:
                kept ^= np.int64(clashes[name[b * BLOCK + lowest(bits)]]) << lowest(bits)
                bits &= bits - 1
            candidates[b] = kept


@step
def spread_rows(s: Search, level: int) -> None:
    """Give each of the level's first 63 rows a whole vector of its columns."""
    chunks, whole = s.chunks[level], pointer(s.whole_rows, 0)
    for b in range(s.blocks[level]):
        for row in range(min(chunks * CHUNK, 63)):
            whole[row * CHUNK + b] = pointer(s.by_row, level)[b * chunks * CHUNK + row]
    s.counters[SPREAD] = level


@step
def likely_blocks(s: Search, level: int, column: int) -> int:
    """The blocks in which a candidate covers the first few rows that a column leaves open."""
    rest, partners = 0, load(pointer(s.whole_rows, 0), 63 * CHUNK)
    for c in range(min(s.chunks[level], 4)):
        rest |= (np.int64(s.open_rows[c]) & ~column_word(s, level, column, c)) << (c * CHUNK)
    for _ in range(SAMPLED_ROWS):  # row 63 is the candidates, and stands in when they run out
        partners = partners & load(pointer(s.whole_rows, 0), lowest(rest | -1 << 63) * CHUNK)
        rest &= rest - 1
    return differs(partners, 0)


@step
def pair_exists(s: Search, level: int, total: int) -> bool:
    """Whether two candidates cover the open rows. One of them carries half the price."""
    chunks, blocks = s.chunks[level], s.blocks[level]
    by_column, loads = pointer(s.by_column, level), pointer(s.load, 0)
    open_rows, candidates = pointer(s.open_rows, 0), pointer(s.candidates, 0)
    half, many = (total + 1) >> 1, 0
    for b in range(blocks):
        many += popcount(candidates[b] & at_least(load(loads, b * BLOCK), half))
    sampling = many > MANY_HEAVY and blocks <= CHUNK
    if sampling:
        if s.counters[SPREAD] != level:
            spread_rows(s, level)
        store(pointer(s.whole_rows, 0), 63 * CHUNK, splat(np.int32(0)))
        for b in range(blocks):
            s.whole_rows[63 * CHUNK + b] = candidates[b]
    s.counters[WORK] += 4 * many
    for first in range(blocks):
        heavy = candidates[first] & at_least(load(loads, first * BLOCK), half)
        while heavy:
            column = first * BLOCK + lowest(heavy)
            heavy &= heavy - 1
            likely = likely_blocks(s, level, column) if sampling else -1
            if not likely:
                continue
            for b in range(blocks):
                if likely >> (b & 15) & 1:
                    missed = splat(np.int16(0))
                    for c in range(chunks):
                        rest = open_rows[c] & ~column_word(s, level, column, c)
                        missed = missed | ((load(by_column, (b * chunks + c) * BLOCK) ^ -1) & rest)
                    if equal(missed, 0) & candidates[b]:
                        return True
    return False


@step
def scarcest_row(s: Search, level: int) -> tuple[int, int]:
    """The open row with the fewest candidates, and how many it has."""
    chunks, by_row = s.chunks[level], pointer(s.by_row, level)
    candidates, open_rows = pointer(s.candidates, 0), pointer(s.open_rows, 0)
    fewest, pivot = MANY, 0
    for c in range(chunks):
        count = splat(np.int32(0))
        for b in range(s.blocks[level]):
            count = count + popcount(load(by_row, (b * chunks + c) * CHUNK) & candidates[b])
        scarcity = where(open_rows[c], splat(np.int32(MANY)) - count, 0)
        most = lane_max(scarcity)
        if MANY - most < fewest:
            fewest, pivot = MANY - most, c * CHUNK + lowest(equal(scarcity, most))
    return pivot, fewest


@step
def choose_branches(s: Search, level: int, total: int, picks: int, last: int) -> bool:
    """Mark the shorter of two lists, each of which holds a column of every solution.

    A row's list also gets the columns whose loads stand out above `last`. They are tried first,
    and each of the row's own branches is then much smaller without them.
    """
    pivot, fewest = scarcest_row(s, level)
    if fewest == 0:
        return False
    blocks, chunks = s.blocks[level], s.chunks[level]
    loads, candidates, marks = pointer(s.load, 0), pointer(s.candidates, 0), pointer(s.tiers, 0)
    share, heavy = -(-total // picks), 0  # some chosen column carries at least total / picks
    for b in range(blocks):
        marks[b] = candidates[b] & at_least(load(loads, b * BLOCK), share)
        heavy += popcount(marks[b] & 0xFFFFFFFF)
    if 6 * fewest < 5 * heavy:  # the last few heavy columns will not need trying
        outstanding = last + share // (2 * picks) + 1  # fitted
        for b in range(blocks):
            listed = pointer(s.by_row, level)[b * chunks * CHUNK + pivot]
            marks[b] = candidates[b] & (listed | at_least(load(loads, b * BLOCK), outstanding))
    return True


@step
def shrink_matrix(s: Search, level: int, chunks: int, blocks: int) -> None:
    """Give the next level the open rows and the candidates of this one."""
    old_chunks, stride = s.chunks[level], (blocks + 1) * BLOCK
    open_rows, candidates = pointer(s.open_rows, 0), pointer(s.candidates, 0)
    source, rows = pointer(s.by_row, level), pointer(s.spare_rows, 0)
    columns, end = pointer(s.spare_columns, 0), 0
    for b in range(s.blocks[level]):
        kept, filled = candidates[b], 0
        if kept == 0:
            continue
        for c in range(old_chunks):
            store_kept(rows, filled, open_rows[c], load(source, (b * old_chunks + c) * CHUNK))
            filled += popcount(open_rows[c])
        store(rows, filled, splat(np.int32(0)))
        for c in range(chunks):
            store_kept(columns, c * stride + end, kept, transpose(load(rows, c * CHUNK)))
        end += popcount(kept)

    by_row, by_column = pointer(s.by_row, level + 1), pointer(s.by_column, level + 1)
    for c in range(chunks):
        store(columns, c * stride + end, splat(np.int16(0)))
        for b in range(blocks):
            words = load(columns, c * stride + b * BLOCK)
            store(by_column, (b * chunks + c) * BLOCK, words)
            store(by_row, (b * chunks + c) * CHUNK, transpose(words))


@step
def descend(s: Search, level: int, left: int, total: int) -> None:
    """Make the node that has just been bounded the next level."""
    open_rows, candidates = pointer(s.open_rows, 0), pointer(s.candidates, 0)
    price, filled = pointer(s.level_price, level + 1), 0
    for c in range(s.chunks[level]):
        store_kept(price, filled, open_rows[c], load(pointer(s.price, 0), c * CHUNK))
        filled += popcount(open_rows[c])

    loads, marks = pointer(s.level_load, level + 1), pointer(s.spare_columns, 0)
    old_name, name, end = pointer(s.name, level), pointer(s.name, level + 1), 0
    for b in range(s.blocks[level]):
        kept = np.int64(candidates[b])
        store_kept(loads, end, kept, load(pointer(s.load, 0), b * BLOCK))
        store_kept(marks, end, kept, where(s.tiers[b], splat(np.int16(1)), 0))
        store_kept(name, end, kept, load(old_name, b * BLOCK))
        middle = end + popcount(kept & 0xFFFF)
        store_kept(name, middle, kept >> 16, load(old_name, b * BLOCK + 16))
        end += popcount(kept)
    store(loads, end, splat(np.int16(0)))

    chunks, blocks = (left + CHUNK - 1) >> 4, (end + BLOCK - 1) >> 5
    for b in range(blocks):
        present = (1 << min(end - b * BLOCK, BLOCK)) - 1
        s.level_candidates[level + 1, b] = present
        s.branches[level + 1, b] = present & differs(load(marks, b * BLOCK), 0)
    s.rows[level + 1], s.total[level + 1], s.tried[level + 1] = left, total, 0
    s.chunks[level + 1], s.blocks[level + 1] = chunks, blocks
    shrink_matrix(s, level, chunks, blocks)
    prepare_level(s, level + 1)
    s.counters[SPREAD] = -1


@step
def next_branch(s: Search, level: int, picks: int) -> int:
    """Take the untried branch of most load off the level, or return -1 if none can succeed."""
    blocks, loads, branches = (
        s.blocks[level],
        pointer(s.level_load, level),
        pointer(s.branches, level),
    )
    heaviest = overall = splat(np.int16(0))
    share, heavy = -(-s.total[level] // picks), 0
    for b in range(blocks):
        block = load(loads, b * BLOCK)
        heaviest = maximum(heaviest, where(branches[b], block + 1, 0))
        overall = maximum(overall, block)
        heavy += popcount(at_least(block, share))
    value = lane_max(heaviest) - 1
    if value < 0:
        return -1
    if heavy < picks and largest_loads(loads, blocks, lane_max(overall), picks)[0] < s.total[level]:
        return -1
    for b in range(blocks):
        found = branches[b] & equal(load(loads, b * BLOCK), value)
        if found:
            bit = found & -found
            branches[b] ^= bit
            s.tried[level] += 1
            s.level_candidates[level, b] ^= bit  # later branches do without it
            loads[b * BLOCK + lowest(found)] = 0
            return b * BLOCK + lowest(found)
    return -1


@step
def expand(s: Search, level: int, left: int, picks: int, rounds: int) -> bool:
    """Bound the node; if it survives, push it with its branches."""
    if picks == 0:
        return False
    total = 0
    if left == 0:  # already a cover, so every candidate extends it
        for b in range(s.blocks[level]):
            s.tiers[b] = s.candidates[b]
            store(pointer(s.load, 0), b * BLOCK, splat(np.int16(0)))
    else:
        total, last = price_bound(s, level, left, picks, rounds)
        if total < 0 or (picks == 2 and not pair_exists(s, level, total)):
            return False
        if not choose_branches(s, level, total, picks, last):
            return False
    descend(s, level, left, total)
    return True


@step
def open_root(s: Search, prefix: NDArray[np.int32]) -> None:
    for b in range(s.blocks[0]):
        s.candidates[b] = 0
    for column in range(len(s.free)):
        s.candidates[column >> 5] |= np.int64(s.free[column]) << (column & 31)
    open_all(s, 0)
    for column in prefix:
        pick(s, 0, column)


@hot_kernel
def search(
    s: Search,
    prefix: NDArray[np.int32],
    free: NDArray[np.bool_],
    fresh: bool,
    picks: int,
    work: int,
    found: NDArray[np.int32],
    orbit: NDArray[np.int64],
    allowance: NDArray[np.int64],
    t: Components | None,
) -> int:
    """Look for covers that add at most `picks` free columns to `prefix`.

    Each goes into a row of `found` as its count of added columns and then those columns; `prefix`
    itself does only if `fresh`. Stops when `found` is full or `work` is spent, and returns the
    number of levels that are unfinished. Given `t`, it looks only for connected covers.

    If each column's `orbit` is given, the root has one branch at a time. Its whole orbit leaves
    `s.free`, which then stands for the unfinished part of level 1. The search also stops once such
    a branch has spent its column's `allowance`.
    """
    s.counters[NODES] = s.counters[WORK] = s.counters[FOUND] = 0
    for column in range(len(free)):
        s.free[column] = free[column]
    prepare_level(s, 0)
    s.counters[SPREAD] = -1

    level, due = 0, work
    while True:
        if level == 0:
            open_root(s, prefix)
        s.counters[NODES] += 1
        k = picks - level
        if t is None:
            s.counters[WORK] += 30
            left, rounds = count_open(s, level), k + k // 5
            solved = left == 0
        else:
            s.counters[WORK] += 40
            spare, rounds = close_spare_rows(s, t, level), 2 * k - 1
            solved = count_open(s, level) == 0
            if k or solved:
                solved &= open_boundaries(s, t, prefix, level, spare)
            left = count_open(s, level) + 1  # which gives the next level its spare row
        if solved and (fresh or level > 0):
            found[s.counters[FOUND], 0] = level
            for d in range(1, level + 1):
                found[s.counters[FOUND], d] = s.picked[d]
            s.counters[FOUND] += 1
            s.counters[WORK] += 8 if t is None else 0
        rounds = 1 if k <= 2 else min(rounds, MOST_ROUNDS)
        if expand(s, level, left, k, rounds if level else rounds * 2):
            level += 1
        if s.counters[FOUND] == len(found) or (s.counters[WORK] > due and s.counters[NODES] > 1):
            return level

        column = -1
        while level > 0 and column < 0 and not (level == 1 and len(orbit) and s.tried[1]):
            column = next_branch(s, level, picks - level + 1)
            level -= column < 0
        if level == 0:
            return 0
        if column < 0:  # an orbit is done with, so the root deserves new prices
            level, due = 0, work
            continue
        s.picked[level] = s.name[level, column]
        if level == 1 and len(orbit):
            due = min(work, s.counters[WORK] + allowance[s.picked[1]])
            for other in range(len(orbit)):
                s.free[other] &= orbit[other] != orbit[s.picked[1]]
        for b in range(s.blocks[level]):
            s.candidates[b] = s.level_candidates[level, b]
        open_all(s, level)
        pick(s, level, column)
