"""The steps of the dynamic program for a connected cover, and what they would cost."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....model.compiling.breadth_first import spread_supply
from ....model.connected.separator import connectivity, own_rows
from ....model.cover import Cover
from ....runtime.clock import Clock
from ....support.sparse import Array, Csr
from ..decomposition import sweep_order
from ..kernels.ordering import least_degree_order
from .ordering import LINK_SAVING, UNSAVED, Ordering, anneal
from .tables import SLOTS

# Fitted on grids, king graphs and power networks. They affect forecasts and speed alone.
COLUMN_FREEDOM, FORCED_FREEDOM, ROW_FREEDOM = 0.95, 0.5, 0.37  # logarithms of the states they add
PAIRS_PER_SECOND, SECONDS_PER_STEP = 8e6, 4e-5
HOT, COLD, POWER = 1.0, 0.1, 0.6
SECONDS_PER_TRY = 1.5e-7  # for each link of an item
HOPELESS_WIDTH = 26  # of a quick order, which annealing won't bring within the slots


@dataclass(frozen=True, eq=False)
class Items:
    """Item c is column c, with the row of its vertex where being picked meets that; then the
    other rows. The rows that a forced column meets are left out."""

    adjacent: Csr
    meets: Csr  # the items whose rows each one's column is in
    forced: Array
    has_row: Array
    site: Array
    columns: int

    def __len__(self) -> int:
        return len(self.site)

    @cached_property
    def graph(self) -> Csr:
        return self.adjacent | self.meets | self.meets.transposed

    @cached_property
    def freedom(self) -> Array:
        column = np.where(self.forced, FORCED_FREEDOM, COLUMN_FREEDOM)
        return np.asarray(
            column * (np.arange(len(self)) < self.columns) + ROW_FREEDOM * self.has_row
        )


def items_of(cover: Cover) -> Items:
    n, graph, rows = len(cover), connectivity(cover).graph, cover.rows
    forced = np.zeros(n, np.bool_)
    forced[rows.items[rows.starts[:-1][rows.lengths == 1]]] = True
    own, live = own_rows(cover, graph), rows.count(forced) == 0
    shared = np.flatnonzero(live & (own.has_owner | own.met_by_neighbour(cover)))
    shared = shared[np.unique(own.owner[shared], return_index=True)[1]]
    item_of = np.full(len(rows), -1)
    item_of[shared] = own.owner[shared]
    lone = np.flatnonzero(live & (item_of < 0))
    item_of[lone], size = n + np.arange(len(lone)), n + len(lone)
    heads = item_of[rows.owners()]
    kept = (heads >= 0) & (heads != rows.items)
    return Items(
        Csr.from_pairs(graph.owners(), graph.items, size, size),
        Csr.from_pairs(rows.items[kept], heads[kept], size, size),
        np.append(forced, np.zeros(len(lone), np.bool_)),
        np.isin(np.arange(size), item_of),
        np.append(cover.column_site, cover.row_site[lone]),
        n,
    )


class Step(NamedTuple):
    """Multiply the table on top of a stack by the next one, or by the table of one item."""

    brought: int  # the item, or STACKED, or NOTHING; or FRESH, to push the table of no items
    ours: frozenset[int]  # the scopes of the two
    theirs: frozenset[int]
    forgotten: int = -1


STACKED, NOTHING, FRESH = -1, -2, -3


@dataclass(frozen=True, eq=False)
class Plan:
    items: Items
    order: Array
    steps: list[Step]  # none if the order is too wide
    width: int
    seconds: float
    states: float  # in all its tables

    def describe(self) -> str:
        return f"width {self.width}{'' if self.steps else ' or more'}"

    @cached_property
    def slots(self) -> list[int]:
        """Items that share a scope get different slots."""
        slots = [-1] * len(self.items)
        for step in reversed(self.steps):
            if step.forgotten >= 0:
                taken = {slots[item] for item in step.ours | step.theirs}
                slots[step.forgotten] = min(set(range(SLOTS)) - taken)
        return slots


def plan_for(items: Items, order: Array) -> Plan:
    """Eliminate the items in this order. The tables that hold an item are multiplied first."""
    near, rank = [set(others) for others in items.graph], np.argsort(order).tolist()
    root, scopes = len(items), dict[int, frozenset[int]]()
    children: list[list[int]] = [[] for _ in range(root + 1)]
    for item in order.tolist():
        later = {other for other in near[item] if rank[other] > rank[item]}
        scopes[item] = frozenset(later.union(*map(scopes.__getitem__, children[item])) - {item})
        if len(scopes[item]) >= HOPELESS_WIDTH:
            return Plan(items, order, [], HOPELESS_WIDTH, math.inf, math.inf)
        children[min(scopes[item], key=rank.__getitem__, default=root)].append(item)
    width = max(map(len, scopes.values()))
    if width >= SLOTS:
        return Plan(items, order, [], width, math.inf, math.inf)
    steps = _steps(children, scopes)
    pairs, states = _forecast(items, near, steps)
    seconds = pairs / PAIRS_PER_SECOND + len(steps) * SECONDS_PER_STEP
    return Plan(items, order, steps, width, seconds, states)


def _steps(children: list[list[int]], scopes: dict[int, frozenset[int]]) -> list[Step]:
    root, nothing = len(children) - 1, frozenset[int]()
    steps: list[Step] = []
    for below in children:  # the widest goes first, and small ones are then multiplied into it
        below.sort(key=lambda child: len(scopes[child]))
    path: list[tuple[int, frozenset[int] | None]] = [(root, None)]  # each with its scope so far
    while path[-1][0] != root or children[root]:
        item, scope = path[-1]
        if children[item]:
            path.append((children[item].pop(), None))
            continue
        if scope is None:
            steps.append(Step(FRESH, nothing, nothing))
            scope = nothing
        for other in sorted((scopes[item] | {item}) - scope):
            steps.append(Step(other, scope, frozenset([other])))
            scope |= {other}
        if steps[-1].forgotten >= 0:
            steps.append(Step(NOTHING, scope, nothing))
        steps[-1] = steps[-1]._replace(forgotten=item)
        path.pop()
        parent, scope = path[-1]
        if scope is not None:
            steps.append(Step(STACKED, scope, scopes[item]))
        path[-1] = parent, scopes[item] | (scope or nothing)
    return steps


def _forecast(items: Items, near: list[set[int]], steps: list[Step]) -> tuple[float, float]:
    """How many pairs of states the steps multiply, and how many states they keep."""
    freedom, pairs, kept = items.freedom.tolist(), 0.0, 0.0

    def states(scope: frozenset[int]) -> float:
        total = sum(map(freedom.__getitem__, scope))
        links = sum(len(near[item] & scope) for item in scope) / 2
        return math.exp(max(total - LINK_SAVING * links, UNSAVED * total))

    for step in steps:
        ours = states(step.ours)
        if step.brought == STACKED:  # pairs must pick alike
            alike = sum(i < items.columns and not items.forced[i] for i in step.ours & step.theirs)
            pairs += ours * states(step.theirs) / 1.6**alike
        pairs, kept = pairs + 2 * ours, kept + ours
    return pairs, kept


def quick_plan(cover: Cover) -> Plan:
    """From the user's decomposition, or the better of two orders found in near-linear time."""
    items = items_of(cover)
    if cover.order is not None:
        rank = np.append(np.argsort(cover.order), -1)
        return plan_for(items, np.argsort(rank[items.site], kind="stable"))
    best = plan_for(items, least_degree_order(items.graph.arrays, HOPELESS_WIDTH))
    if best.seconds > 2 * SECONDS_PER_STEP * len(best.steps):
        best = _cheaper(best, plan_for(items, sweep_order(items.graph)))
    return best


def best_plan(cover: Cover, clock: Clock, seed: int, effort: float) -> Plan:
    plan = quick_plan(cover)
    return improved(plan, clock, seed, effort) if cover.order is None else plan


def _sweep_from_far_side(items: Items, seed: int) -> Array:
    """By distance from all that is farthest from a random item: often one whole side of a board."""
    n = len(items)

    def distances(sources: Array) -> Array:
        supply = np.full(n, n)
        supply[sources] = 0
        return spread_supply(items.graph.arrays, supply, np.argsort(supply))

    away = distances(np.random.default_rng(seed).integers(n, size=1))
    side = np.flatnonzero(away == away[away < n].max())
    return np.lexsort((distances(side[:1]), distances(side)))


def improved(best: Plan, clock: Clock, seed: int, effort: float) -> Plan:
    """Anneal sweeps, each for longer, for about `effort` seconds or a part of the DP's time."""
    items, seconds, spent = best.items, 0.05, 0.0
    while best.width < HOPELESS_WIDTH and spent + seconds < min(
        effort, best.seconds / 5, clock.left / 4
    ):
        best = _cheaper(best, plan_for(items, _annealed(items, best.width, seconds, seed, clock)))
        seed, seconds, spent = seed + 1, 1.5 * seconds, spent + seconds
    return best


def _annealed(items: Items, width: int, seconds: float, seed: int, clock: Clock) -> Array:
    n, tries = len(items), 4
    start = _sweep_from_far_side(items, seed) if seed % 3 < 2 else sweep_order(items.graph)
    states, trial = np.zeros((2, n))
    counters = np.zeros(n, np.int64), np.zeros(3)
    sweep = Ordering(items.graph.arrays, items.freedom, start, states, *counters, trial)
    passes = int(seconds / (SECONDS_PER_TRY * tries * (len(items.graph.items) + n)))
    for done, heat in enumerate(np.geomspace(HOT, COLD, passes).tolist()):
        if clock.left:
            anneal(sweep, tries, 2 * width + 1, heat, POWER, seed << 24 | done)
    return sweep.order


def _cheaper(first: Plan, second: Plan) -> Plan:
    return min(first, second, key=lambda plan: (plan.seconds, plan.width))
