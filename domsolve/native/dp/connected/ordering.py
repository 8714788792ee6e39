"""Anneal an order of a graph's vertices, so that its fronts have few states.

The front of a prefix is its neighbours outside it. Links within a front rule out many states, so
a straight front across a grid is far cheaper than a diagonal one of the same length.
"""

import math
from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists, members, mix
from ....runtime.jit import hot_kernel, step
from .tables import SLOTS

# Fitted on grids and king graphs: what a link within a front takes off the logarithm of its states,
# and the part of that logarithm that links never take.
LINK_SAVING, UNSAVED = 0.37, 0.55
OVERFLOW = 1.0  # added to that logarithm for each item that would have no slot
FREEDOM, LINKS, LENGTH = range(3)


class Ordering(NamedTuple):
    graph: Lists
    freedom: Array  # the logarithm of the states that each item adds to a front
    order: Array
    states: Array  # of the front after each item
    touched: Array  # how many neighbours are in the prefix; negative for its own items
    front: Array  # its FREEDOM, LINKS and LENGTH
    trial: Array


@step
def log_states(front: Array) -> float:
    linked = max(front[FREEDOM] - LINK_SAVING * front[LINKS], UNSAVED * front[FREEDOM])
    return linked + OVERFLOW * max(front[LENGTH] + 1 - SLOTS, 0)


@step
def cross_front(s: Ordering, item: int, sign: int) -> None:
    s.front[FREEDOM] += sign * s.freedom[item]
    s.front[LENGTH] += sign
    links = 0
    for other in members(s.graph, item):
        links += s.touched[other] > 0
    s.front[LINKS] += sign * links


@step
def shift(s: Ordering, item: int, sign: int) -> None:
    """Put an item into the prefix, or take it out."""
    touched, inside = s.touched, len(s.order)
    if touched[item] + inside * (sign < 0) > 0:
        cross_front(s, item, -sign)
    touched[item] -= sign * inside
    for other in members(s.graph, item):
        touched[other] += sign
        if touched[other] == (sign > 0):
            cross_front(s, np.int64(other), sign)


@step
def rotate(order: Array, begin: int, end: int, forwards: bool) -> None:
    """Move the first of a range to its end, or the last to its beginning."""
    for i in range(end - begin - 1):
        at = begin + i if forwards else end - 2 - i
        order[at], order[at + 1] = order[at + 1], order[at]


@hot_kernel
def anneal(s: Ordering, tries: int, reach: int, heat: float, power: float, seed: int) -> None:
    """One pass, with `tries` moves of up to `reach` places from each place of the order.

    What is minimised is the sum of the fronts' states, each to this `power`.
    """
    n, order, random = len(s.order), s.order, seed
    for measuring in range(1, -1, -1):
        s.front[FREEDOM] = s.front[LINKS] = s.front[LENGTH] = 0
        for item in range(n):
            s.touched[item] = 0
        for begin in range(n):
            for _ in range(0 if measuring else tries):
                random = mix(random)
                span = 2 + (random >> 8 & 0xFFFF) % (1 + (random >> 24 & 0xFFFF) % reach)
                end, forwards = min(begin + span, n), random & 1 == 1
                rotate(order, begin, end, forwards)
                change = -heat * s.states[begin] * -math.log(((random >> 40) + 1) / (1 << 23))
                for at in range(begin, end - 1):
                    shift(s, order[at], 1)
                    s.trial[at] = math.exp(power * log_states(s.front))
                    change += s.trial[at] - s.states[at]
                for at in range(begin, end - 1):
                    shift(s, order[at], -1)
                    s.states[at] = s.trial[at] if change <= 0 else s.states[at]
                if change > 0:
                    rotate(order, begin, end, not forwards)
            shift(s, order[begin], 1)
            s.states[begin] = math.exp(power * log_states(s.front))
