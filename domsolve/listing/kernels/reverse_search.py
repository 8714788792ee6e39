"""Every cover, by the reverse search of Kurita, Wasa, Arimura and Uno.

The root is the set of all columns. A set's children each drop one more column, smaller than all
dropped so far, from its list of candidates. For dominating sets in degeneracy order, this takes
O(k) amortised time per set and O(n + m) space in a k-degenerate graph.

We keep the candidates up to date without their dominated lists. Columns are dropped in falling
order, so a row can only force its smallest column, and only when its second smallest is dropped.
Dropping v therefore looks at two kinds of row:

- N[w] for w >= v, of which there are at most k + 1;
- N[u] for a candidate u < v. Either u stays, and is a child of the new set, or it goes, which
  happens once for each set that u is a candidate of.

A row is read only up to its first column that is present. Supersets of covers are covers, so on
average that is two steps.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel, kernel, step

DEPTH, CURSOR, UNLINKED, SLACK = range(4)


class Reverse(NamedTuple):
    rows: Lists
    watchers: Lists  # for each column, the rows that it is second in, but for `own_row`s
    own_row: Array  # a row that the column is first in
    own_second: Array  # that row's second column, or -1
    size: Array
    present: Array
    listed: Array  # whether it is a candidate
    following: Array  # the candidates as a rising, circular list; entry n is its head
    preceding: Array
    dropped: Array  # [depth], after the sentinel n
    marks: Array
    unlinked: Array
    state: Array


@kernel
def degeneracy_ranks(graph: Lists) -> Array:
    """Each vertex's place when one of least degree is removed again and again."""
    n = len(graph.starts) - 1
    degree, first = graph.starts[1:] - graph.starts[:-1], np.zeros(n + 2, np.int64)
    place, order = np.empty(n, np.int64), np.empty(n, np.int64)
    for v in range(n):
        first[degree[v] + 2] += 1
    for d in range(1, n + 2):
        first[d] += first[d - 1]
    for v in range(n):
        place[v], order[first[degree[v] + 1]] = first[degree[v] + 1], v
        first[degree[v] + 1] += 1
    for i in range(n):
        for u in members(graph, order[i]):
            if degree[u] > degree[order[i]]:  # move u to the front of its degree, then lower that
                front, other = first[degree[u]], order[first[degree[u]]]
                order[place[u]], place[other] = other, place[u]
                order[front], place[u] = u, front
                first[degree[u]] += 1
                degree[u] -= 1
    return place


@step
def force_if_last(s: Reverse, row: int) -> None:
    columns = members(s.rows, row)
    if not s.listed[columns[0]]:
        return
    for i in range(2, len(columns)):
        if s.present[columns[i]]:
            return
    u = columns[0]
    s.following[s.preceding[u]], s.preceding[s.following[u]] = s.following[u], s.preceding[u]
    s.listed[u], s.unlinked[s.state[UNLINKED]] = False, u
    s.state[UNLINKED] += 1


@hot_kernel
def next_sets(s: Reverse, changes: Lists) -> int:
    """Write how each next set differs from the last, while there is room. Returns how many sets."""
    (starts, toggled), n = changes, len(s.present)
    depth, v, sets, size = s.state[DEPTH], s.state[CURSOR], 0, 0
    while sets + 1 < len(starts) and starts[sets] + n + 1 < len(toggled):
        while v >= s.dropped[depth] or s.size[v] > s.state[SLACK]:
            if v < s.dropped[depth]:
                v = s.following[v]
                continue
            if depth == 0:
                s.state[DEPTH], s.state[CURSOR] = 0, n
                return sets
            while s.state[UNLINKED] > s.marks[depth]:
                s.state[UNLINKED] -= 1
                u = s.unlinked[s.state[UNLINKED]]
                s.following[s.preceding[u]] = s.preceding[s.following[u]] = u
                s.listed[u] = True
            u = s.dropped[depth]
            s.present[u], toggled[size] = True, u
            s.state[SLACK] += s.size[u]
            depth, v, size = depth - 1, s.following[u], size + 1

        depth += 1
        s.present[v], s.dropped[depth], s.marks[depth], toggled[size] = (
            False,
            v,
            s.state[UNLINKED],
            v,
        )
        s.state[SLACK] -= s.size[v]
        sets, size = sets + 1, size + 1
        starts[sets] = size
        for row in members(s.watchers, v):
            force_if_last(s, row)
        u = s.following[n]
        while u < v:
            if s.own_second[u] == v:
                force_if_last(s, s.own_row[u])
            u = s.following[u]
        v = s.following[n]
    s.state[DEPTH], s.state[CURSOR] = depth, v
    return sets
