"""What is still unobserved as columns are picked, with a trail to take them back.

A column observes some vertices outright. An observed vertex that propagates, and has just one
unobserved successor, observes that one too.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel, step

TOP, LEFT, WORK, DOOMED = range(4)  # the trail's length, and the needed vertices left to observe


class Spread(NamedTuple):
    successors: Lists
    predecessors: Lists
    observers: Lists  # for each vertex, the columns that observe it
    sees: Lists  # the reverse
    propagating: Array
    needed: Array
    unobserved: Array
    open_successors: Array  # each vertex's unobserved successors: how many
    last: Array  # and their exclusive or, which names the last one
    gain: Array  # the unobserved vertices that each column sees
    decisive: Array  # columns that are known to leave no needed vertex unobserved
    trail: Array  # vertices in the order in which they were observed; also the queue
    state: Array


def new_spread(
    lists: tuple[Lists, Lists, Lists, Lists], propagating: Array, needed: Array
) -> Spread:
    """With nothing unobserved."""
    n, width = len(needed), len(lists[3][0]) - 1
    return Spread(
        *lists,
        propagating,
        needed,
        np.zeros(n, np.bool_),
        np.zeros(n, np.int32),
        np.zeros(n, np.int32),
        np.zeros(width, np.int32),
        np.zeros(width, np.bool_),
        np.zeros(n, np.int32),
        np.zeros(4, np.int64),
    )


@step
def unobserve(s: Spread, v: int) -> None:
    s.unobserved[v] = True
    s.state[LEFT] += s.needed[v]
    for w in members(s.predecessors, v):
        s.open_successors[w] += 1
        s.last[w] ^= v
    for c in members(s.observers, v):
        s.gain[c] += 1


@step
def observe(s: Spread, v: int) -> None:
    near, observers = members(s.predecessors, v), members(s.observers, v)
    s.unobserved[v], s.trail[s.state[TOP]] = False, v
    s.state[TOP] += 1
    s.state[LEFT] -= s.needed[v]
    s.state[WORK] += 4 + len(near) + len(observers)
    for w in near:
        s.open_successors[w] -= 1
        s.last[w] ^= v
    for c in observers:
        s.gain[c] -= 1
        if s.decisive[c] and not s.gain[c]:  # all that it sees is observed, so the rest will follow
            s.state[DOOMED] = 1


@step
def force(s: Spread, w: int) -> None:
    if s.open_successors[w] == 1 and s.propagating[w] and not s.unobserved[w]:
        observe(s, np.int64(s.last[w]))


@step
def done(s: Spread) -> bool:
    return bool(s.state[DOOMED] or not s.state[LEFT])


@hot_kernel
def propagate(s: Spread, head: int) -> None:
    """Draw the consequences of the trail from `head` on."""
    while head < s.state[TOP] and not done(s):
        v = np.int64(s.trail[head])
        force(s, v)
        for w in members(s.predecessors, v):
            force(s, np.int64(w))
        head += 1


@hot_kernel
def pick(s: Spread, column: int) -> None:
    head = s.state[TOP]
    for v in members(s.sees, column):
        if s.unobserved[v]:
            observe(s, np.int64(v))
    propagate(s, head)


@hot_kernel
def undo(s: Spread, mark: int) -> None:
    for place in range(mark, s.state[TOP]):
        unobserve(s, np.int64(s.trail[place]))
    s.state[TOP], s.state[DOOMED] = mark, 0


@hot_kernel
def hide(s: Spread, vertices: Array) -> int:
    """Unobserve these, and let the rest observe what they can. Returns the needed ones left."""
    for v in vertices:
        unobserve(s, np.int64(v))
    head = s.state[TOP]
    for v in vertices:
        for w in members(s.predecessors, np.int64(v)):
            force(s, np.int64(w))
    propagate(s, head)
    s.state[TOP] = head
    return int(s.state[LEFT])


@hot_kernel
def reveal(s: Spread, vertices: Array) -> None:
    """The reverse of `hide`, which also empties the trail."""
    s.state[TOP] = 0
    for v in vertices:
        if s.unobserved[v]:
            observe(s, np.int64(v))
    s.state[TOP] = s.state[DOOMED] = 0
