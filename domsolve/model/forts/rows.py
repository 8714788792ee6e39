"""Small forts, and columns that others can replace.

A fort is a set with a needed vertex, in which no propagating vertex outside it has just one
successor. Observation can't enter it, so some picked column must see into it: that is its row.
"""

import numpy as np

from ...runtime.arrays import Array, grown, members, mix
from ...runtime.jit import hot_kernel, kernel, step
from .spread import LEFT, TOP, WORK, Spread, done, hide, pick, reveal, undo

VISITS = 8  # fitted: a vertex that so many searches have reached starts none of its own
SMALL = 256  # vertices: only larger balls count against the work, and end when it is spent


@step
def _enqueue(unseen: Array, ball: Array, size: int, v: int) -> int:
    if not unseen[v]:
        return size
    unseen[v], ball[size] = False, v
    return size + 1


@hot_kernel
def grow(
    s: Spread, unseen: Array, bridges: Array, ball: Array, head: int, size: int, wanted: int
) -> tuple[int, int]:
    """Go on with a breadth-first search through the `unseen` vertices, until it has `wanted`.

    Two are linked by an arc, or as successors of one of the `bridges`. Both are used up.
    """
    while head < size < wanted:
        v = np.int64(ball[head])
        head += 1
        for w in members(s.successors, v):
            size = _enqueue(unseen, ball, size, w)
        for w in members(s.predecessors, v):
            size = _enqueue(unseen, ball, size, w)
            if bridges[w]:
                bridges[w] = False
                for u in members(s.successors, np.int64(w)):
                    size = _enqueue(unseen, ball, size, u)
    return head, size


@hot_kernel
def _shrink(s: Spread, ball: Array, row: Array, work: int) -> int:
    """Pick every column that leaves a fort, farthest first. Those that don't are its row.

    Once the `work` is spent, the fort stays as it is.
    """
    length = 0
    for place in range(len(ball) - 1, -1, -1):
        v = np.int64(ball[place])
        for c in members(s.observers, v):
            if s.unobserved[v] and not s.decisive[c]:
                mark = s.state[TOP]
                trying = s.state[WORK] < work
                if trying:
                    pick(s, np.int64(c))
                if not trying or done(s):
                    undo(s, mark)
                    s.decisive[c], row[length] = True, c
                    length += 1
    for place in range(length):
        s.decisive[row[place]] = False
    return length


@kernel
def small_forts(
    s: Spread, unobserved: Array, bridges: Array, work: int
) -> tuple[Array, Array, Array]:
    """The rows of forts within the `unobserved` vertices: their lengths, hashes and columns.

    `s` has all observed. A ball around each seed is doubled until a fort fits in it, as one must
    when it is all that is linked to the seed. The `bridges` are observed, and propagate.
    """
    n, count, total = len(unobserved), 0, 0
    unseen, unused = unobserved.copy(), bridges.copy()
    ball, visits = np.empty(n, np.int32), np.zeros(n, np.int32)
    lengths, hashes = np.empty(n, np.int64), np.zeros(n, np.int64)
    row, columns = np.empty(len(s.gain), np.int32), np.empty(64, np.int32)
    for seed in range(n):
        if not (unobserved[seed] and s.needed[seed]) or visits[seed] >= VISITS:
            continue
        head, size, wanted = 0, 1, np.int64(1)
        ball[0], unseen[seed], s.state[WORK] = seed, False, 0
        while not hide(s, ball[: min(size, wanted)]) and (work > 0 or wanted < SMALL):
            reveal(s, ball[: min(size, wanted)])
            wanted *= 2
            head, size = grow(s, unseen, unused, ball, head, size, wanted)
        if s.state[LEFT]:
            lengths[count] = _shrink(s, ball[: min(size, wanted)], row, max(work, SMALL**2))
            columns = grown(columns, total + lengths[count])
            for place in range(lengths[count]):
                columns[total + place] = row[place]
                hashes[count] ^= mix(row[place])
            total, count = total + lengths[count], count + 1
            work -= s.state[WORK] if wanted > SMALL else 0
        for v in ball[:size]:
            visits[v] += VISITS if s.unobserved[v] else 1
            unseen[v] = True
            for w in members(s.predecessors, np.int64(v)):
                unused[w] = bridges[w]
        reveal(s, ball[: min(size, wanted)])
    return lengths[:count], hashes[:count], columns[:total]


@hot_kernel
def drop_replaceable(s: Spread, order: Array, rank: Array, dropped: Array, work: int) -> None:
    """Mark each column for which one that stays, of no higher rank, observes all that it sees."""
    for column in order:
        if not s.gain[column]:
            dropped[column] = True
        if dropped[column] or s.state[WORK] > work:
            continue
        pick(s, column)
        for place in range(s.state[TOP]):
            for c in members(s.observers, np.int64(s.trail[place])):
                if c != column and rank[c] >= rank[column] and (done(s) or not s.gain[c]):
                    dropped[c] = True
        undo(s, 0)
