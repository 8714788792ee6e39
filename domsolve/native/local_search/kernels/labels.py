"""Local search over labels and rules.

A move changes the value that a vertex shows, and the labels behind the values follow from the
counts. Rules may be broken at a price, which rises for each vertex while it stays broken. So one
kind of move serves both to anneal, vertex by vertex, and to mend, at the broken vertices.
Polishing is annealing among solutions alone.
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import LISTED, MARKED, Array, Lists, members
from ....runtime.jit import hot_kernel, step
from ....support.walk_state import (
    BEST,
    COST,
    OPEN,
    WORK,
    below,
    enter_or_leave,
    luck,
    mark_changed,
    save_best,
)

ANNEAL, MEND, POLISH = range(3)

# Fitted. Prices are against the typical cost of a move.
LEAST_PRICE, RISE, FALL = 0.7, 0.15, 0.97  # of a vertex, at each visit
MENDING_RISE = 0.05  # at each attempt to mend it


class Labels(NamedTuple):
    """A counter is a sum over the lists of one relation, which several rules may look at."""

    sources: Lists  # list `first[counter] + v` has the vertices that v counts
    dependents: Lists  # likewise, those that count v
    first: Array
    amounts: Array  # [counter, label]
    cap: Array  # [counter]: from this count on, no rule cares
    visible: int  # this many counters, the first, depend only on the values shown
    rules: Lists  # of each label, in the order of their counters
    counter: Array  # [rule]
    miss: Array  # [rule, count]: how far it is from holding
    wearers: Lists  # the labels of each value
    value: Array  # [label]
    allowed: Array
    costs: Array
    typical: float  # cost
    tallies: Array  # [tally, vertex, label]
    room: Array  # [tally]: what is left of its limit
    rate: Array  # [tally]: the price of a unit beyond it
    label: Array
    best: Array
    count: Array  # [vertex, counter]
    fault: Array  # [vertex]: the sum of its rules' misses
    price: Array
    broken: Array  # LISTED and PLACE: the vertices with a fault
    stale: Array  # LISTED and MARKED: the vertices whose counts have changed
    changed: Array
    state: Array


@step
def fault_of(s: Labels, vertex: int, label: int, counters: int) -> float:
    fault = 0.0
    for rule in members(s.rules, label):
        counter = s.counter[rule]
        if counter < counters:
            fault += s.miss[rule, min(s.count[vertex, counter], s.cap[counter])]
    return fault


@step
def fitting(s: Labels, vertex: int, value: int) -> tuple[int, float]:
    """The label that a vertex wears with a value, or -1, and how far it is from fitting."""
    choice, least = -1, np.inf
    for label in members(s.wearers, value):
        if s.allowed[vertex, label]:
            fault = fault_of(s, vertex, np.int64(label), s.visible)
            if fault < least:
                choice, least = np.int64(label), fault
    return choice, least


@step
def relabel(s: Labels, vertex: int, new: int, stale: int) -> tuple[float, int]:
    """Returns what the cost and the tallies add, and how many vertices are now stale."""
    old, s.label[vertex] = s.label[vertex], new
    mark_changed(s, vertex)
    dearer = s.costs[vertex, new] - s.costs[vertex, old]
    s.state[COST] += dearer
    rise = dearer / s.typical
    for tally in range(len(s.room)):
        rise += s.rate[tally] * min(s.room[tally], 0)
        s.room[tally] -= s.tallies[tally, vertex, new] - s.tallies[tally, vertex, old]
        rise -= s.rate[tally] * min(s.room[tally], 0)
    for counter in range(len(s.cap)):
        more = s.amounts[counter, new] - s.amounts[counter, old]
        if more:
            for other in members(s.dependents, s.first[counter] + vertex):
                s.count[other, counter] += more
                s.state[WORK] += 1
                if (
                    s.count[other, counter] - max(more, 0) < s.cap[counter]
                    and not s.stale[MARKED, other]
                ):
                    s.stale[LISTED, stale], s.stale[MARKED, other], stale = other, 1, stale + 1
    return rise, stale


@step
def show(s: Labels, vertex: int, value: int) -> float:
    """Give a vertex a value that it may have. Returns what that adds to the cost and the prices.

    A label follows from the visible counters alone, so the changes die out within two steps.
    """
    rise, stale = 0.0, np.int64(0)
    while True:
        label, fault = fitting(s, vertex, value)
        if label != s.label[vertex]:
            more, stale = relabel(s, vertex, label, stale)
            rise += more
        if s.visible < len(s.cap):
            fault = fault_of(s, vertex, label, len(s.cap))
        if (fault > 0) != (s.fault[vertex] > 0):
            enter_or_leave(s.broken, s.state, OPEN, vertex, 1 if fault > 0 else -1)
        rise += s.price[vertex] * (fault - s.fault[vertex])
        s.fault[vertex] = fault
        s.state[WORK] += 4
        if not stale:
            return rise
        stale -= 1
        vertex = np.int64(s.stale[LISTED, stale])
        s.stale[MARKED, vertex], value = 0, s.value[s.label[vertex]]


@step
def near(s: Labels, vertex: int) -> int:
    """One that the vertex counts, or itself."""
    if not len(s.cap):
        return vertex
    sources = members(s.sources, s.first[below(s, len(s.cap))] + vertex)
    place = below(s, len(sources) + 1)
    return np.int64(sources[place]) if place < len(sources) else vertex


@step
def partner(s: Labels, vertex: int, value: int, other_value: int) -> int:
    """A vertex nearby that shows one value and may show the other, or -1."""
    centre = near(s, vertex) if below(s, np.int64(2)) else vertex
    if len(s.cap):
        sources = members(s.sources, s.first[0] + centre)
        place = below(s, len(sources))
        for _ in range(min(len(sources), 32)):
            other, place = np.int64(sources[place]), place + 1 if place + 1 < len(sources) else 0
            if s.value[s.label[other]] == value and other != vertex:
                return other if fitting(s, other, other_value)[0] >= 0 else -1
    return -1


@step
def is_solution(s: Labels) -> bool:
    holds = s.state[OPEN] == 0
    for room in s.room:
        holds &= room >= 0
    return holds


@step
def attempt(s: Labels, vertex: int, allowance: float, strict: bool) -> None:
    """Try another value at a vertex: alone, and then in exchange with one nearby."""
    values, old = len(s.wearers.starts) - 1, s.value[s.label[vertex]]
    new = (old + 1 + below(s, values - 1)) % values
    if fitting(s, vertex, new)[0] < 0:
        return
    other, rise = partner(s, vertex, new, old), 0.0
    for stage in range(4):  # the two changes, and their undoing
        moved = other if 0 < stage < 3 else vertex
        if moved >= 0:
            rise += show(s, moved, old if stage & 1 else new)
            if stage < 2 and rise <= allowance and (not strict or is_solution(s)):
                return


@hot_kernel
def put(s: Labels, values: Array) -> None:
    for vertex in range(len(values)):
        show(s, vertex, values[vertex])


@hot_kernel
def search(s: Labels, begin: int, end: int, temperature: float, mode: int) -> bool:
    """Make some visits, and return whether they end at a solution. Mending stops at the first."""
    n = len(s.label)
    factor = np.exp((3.0 if mode == MEND else 0.3) / n)
    for visit in range(begin, end + 1):
        solved = is_solution(s)
        if solved and s.state[COST] < s.state[BEST]:
            save_best(s, s.label)
        if visit == end or (solved and mode == MEND):
            return solved
        vertex = visit % n
        for tally in range(len(s.room) if mode != POLISH else 0):
            rate = s.rate[tally] * factor if s.room[tally] < 0 else s.rate[tally] / factor
            s.rate[tally] = min(max(rate, 1e-20), 1e20)
        if mode == ANNEAL:
            price = s.price[vertex]
            s.price[vertex] = price + RISE if s.fault[vertex] else max(price * FALL, LEAST_PRICE)
        elif mode == MEND and s.state[OPEN]:
            vertex = np.int64(s.broken[LISTED, below(s, s.state[OPEN])])
            s.price[vertex] += MENDING_RISE
            for _ in range(below(s, np.int64(3 if s.visible < len(s.cap) else 2)) + (visit & 1)):
                vertex = near(s, vertex)
        s.state[WORK] += 10
        attempt(s, vertex, 1e-9 + temperature * luck(s), mode == POLISH)
    return False
