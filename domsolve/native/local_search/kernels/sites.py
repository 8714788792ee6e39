"""A greedy start and annealing by swaps, for coverage and shares.

The budget is always kept. A move adds a site, and drops as many others as it must: those that it
overlaps, or one of the weakest anywhere. Money that is left over counts as profit, at a fixed rate.
Whenever the quota is reached, the set is saved and the goal is made harder.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ....runtime.arrays import LISTED, Array, Lists, members
from ....runtime.jit import hot_kernel, step
from ....support.walk_state import (
    PICKS,
    RANDOM,
    below,
    enter_or_leave,
    luck,
    mark_changed,
    save_best,
)

BUDGET, QUOTA, IS_SHARE, SPENT, EARNED, FOUND, WEAKEST, PLACES = range(9, 17)  # more of `state`
HOLDERS, HOLDER = range(2)  # how many picked sites a row has, and the XOR of their numbers
RIVALS = 8  # picks that are sampled for the weakest, once that has been dropped


class Seeker(Protocol):
    @property
    def state(self) -> Array: ...


class Siting(NamedTuple):
    columns: Lists
    cost: Array
    profit: Array
    held: Array  # [row]
    picked: Array
    picks: Array  # the same, as a set
    best: Array
    loss: Array  # [picked site]: the profit of the rows that it alone holds
    relief: Array  # the part of that which the site on offer would take over
    listed: Array  # the sites with some relief; or the heap
    key: Array  # along the heap
    changed: Array
    state: Array


def new_siting(columns: Lists, cost: Array, profit: Array, seed: int) -> Siting:
    n, state = len(cost), np.zeros(PLACES, np.int64)
    state[RANDOM] = seed
    return Siting(
        columns,
        cost,
        profit,
        held=np.zeros((len(profit), 2), np.int32),
        picked=np.zeros(n, np.bool_),
        picks=np.zeros((2, n), np.int64),
        best=np.zeros(n, np.bool_),
        loss=np.zeros(n, np.int64),
        relief=np.zeros(n, np.int64),
        listed=np.zeros(n + 1, np.int64),
        key=np.zeros(n),
        changed=np.zeros((2, n), np.int32),
        state=state,
    )


@step
def beats_goal(s: Seeker, spent: int, earned: int) -> bool:
    """If so, the goal moves beyond it."""
    if spent > s.state[BUDGET] or earned < s.state[QUOTA]:
        return False
    if s.state[IS_SHARE]:
        s.state[BUDGET] = spent - 1
    else:
        s.state[QUOTA] = earned + 1
    s.state[FOUND] = 1
    return True


@step
def flip(s: Siting, site: int) -> None:
    sign = -1 if s.picked[site] else 1
    s.picked[site], alone = sign > 0, 0
    enter_or_leave(s.picks, s.state, PICKS, site, sign)
    mark_changed(s, site)
    for row in members(s.columns, site):
        others = s.held[row, HOLDERS] - (sign < 0)
        if others == 0:
            alone += s.profit[row]
        elif others == 1:
            s.loss[s.held[row, HOLDER] ^ (site if sign < 0 else 0)] -= sign * s.profit[row]
        s.held[row, HOLDERS] += sign
        s.held[row, HOLDER] ^= site
    s.loss[site] = alone
    s.state[SPENT] += sign * s.cost[site]
    s.state[EARNED] += sign * alone


@step
def sift(s: Siting, place: int, count: int) -> None:
    """Down a heap that has the largest key first, and of equal keys the lowest site."""
    key, site = s.key[place], s.listed[place]
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count:
            left, right = s.key[child], s.key[child + 1]
            child += (right > left) | ((right == left) & (s.listed[child + 1] < s.listed[child]))
        if key > s.key[child] or (key == s.key[child] and site < s.listed[child]):
            break
        s.key[place], s.listed[place], place = s.key[child], s.listed[child], child
    s.key[place], s.listed[place] = key, site


@step
def merit(s: Siting, site: int) -> float:
    """Profit for cost. A share has no use for profit beyond its quota."""
    gain = 0
    for row in members(s.columns, site):
        gain += s.profit[row] * (s.held[row, HOLDERS] == 0)
    if s.state[IS_SHARE]:
        gain = min(gain, s.state[QUOTA] - s.state[EARNED])
    return gain / s.cost[site]


@hot_kernel
def start_greedily(s: Siting, bias: Array) -> float:
    """From nothing, by merit times bias, with lazy updates.

    Returns the profit for cost of the last pick before the money ran short.
    """
    while s.state[PICKS]:
        flip(s, s.picks[LISTED, 0])
    count, last, has_passed = len(s.cost), 0.0, False
    for site in range(count - 1, -1, -1):
        s.key[site], s.listed[site] = merit(s, site) * bias[site], site
        sift(s, site, count)
    while count and s.state[SPENT] < s.state[BUDGET]:
        if s.state[IS_SHARE] and s.state[EARNED] >= s.state[QUOTA]:
            break
        site = s.listed[0]
        fits = s.state[SPENT] + s.cost[site] <= s.state[BUDGET]
        now, has_passed = merit(s, site) if fits else 0.0, has_passed or (last > 0 and not fits)
        if 0 < now * bias[site] < s.key[0]:
            s.key[0] = now * bias[site]
        else:
            if now * bias[site] > 0:
                flip(s, site)
                last = last if has_passed else s.loss[site] / s.cost[site]
            count -= 1
            s.key[0], s.listed[0] = s.key[count], s.listed[count]
        sift(s, 0, count)
    if beats_goal(s, s.state[SPENT], s.state[EARNED]):
        save_best(s, s.picked)
    return last


@step
def weakest(s: Siting) -> int:
    """A pick of little loss for its cost: the winner of a tournament that never ends."""
    weak = s.state[WEAKEST]
    for _ in range(1 if s.picked[weak] else RIVALS):
        other = s.picks[LISTED, below(s, s.state[PICKS])]
        if not s.picked[weak] or s.loss[other] / s.cost[other] <= s.loss[weak] / s.cost[weak]:
            weak = other
    s.state[WEAKEST] = weak
    return weak


@step
def survey(s: Siting, site: int) -> tuple[int, int]:
    """The profit that adding a site would add, and how many picks it relieves."""
    gain = count = 0
    for row in members(s.columns, site):
        gain += s.profit[row] * (s.held[row, HOLDERS] == 0)
        if s.held[row, HOLDERS] == 1:
            other = s.listed[count] = s.held[row, HOLDER]
            count += s.relief[other] == 0
            s.relief[other] += s.profit[row]
    return gain, count


@step
def offer(s: Siting, site: int, rate: float, allowance: float) -> None:
    """Add a site in exchange for others, unless that loses more than the allowance."""
    gain, count = survey(s, site)
    if s.state[PICKS]:
        s.listed[count] = weakest(s)
        count += s.relief[s.listed[count]] == 0
    spent, earned, drops = s.state[SPENT], s.state[EARNED], 0
    over, change = spent + s.cost[site] - s.state[BUDGET], gain - rate * s.cost[site]
    while drops < count:
        choice, most = drops, -np.inf
        for place in range(drops, count):
            other = s.listed[place]
            saving = rate * s.cost[other] - (s.loss[other] - s.relief[other])
            if saving > most:
                choice, most = place, saving
        if most < 0 and (over <= 0 or change + most < -allowance):
            break
        s.listed[drops], s.listed[choice] = s.listed[choice], s.listed[drops]
        over, change, drops = over - s.cost[s.listed[drops]], change + most, drops + 1
    for other in s.listed[:count]:
        s.relief[other] = 0
    if over > 0 or change < -allowance:
        return
    s.listed[drops] = site
    for _ in range(2):  # picks that go together may lose more, and then the move is undone
        for other in s.listed[: drops + 1]:
            flip(s, other)
        if s.state[EARNED] - earned - rate * (s.state[SPENT] - spent) >= -allowance:
            break


@hot_kernel
def anneal(s: Siting, movable: Array, span: tuple[int, int], rate: float, heat: Array) -> None:
    """Visit the movable sites in turn. `heat` has the temperature, and its factor for a visit."""
    place = span[0] % len(movable)
    for _ in range(span[1] - span[0]):
        site, place = movable[place], place + 1 if place + 1 < len(movable) else 0
        heat[0] *= heat[1]
        allowance = heat[0] * luck(s)
        if s.state[SPENT] > s.state[BUDGET] and s.state[PICKS]:
            site, allowance = weakest(s), np.inf
        if not s.picked[site]:
            offer(s, site, rate, allowance)
        elif s.loss[site] - rate * s.cost[site] <= allowance:
            flip(s, site)
        if beats_goal(s, s.state[SPENT], s.state[EARNED]):
            save_best(s, s.picked)
