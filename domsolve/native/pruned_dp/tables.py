"""The steps of a dynamic program on tables that list only their undominated states.

Any item in scope can be put right later by one column that no table has decided yet. So a state is
dominated if another costs no more even after such repairs. On a road network, that leaves about
1.65 states for each item in scope, not 3.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...engine.run import Run
from ...runtime.clock import SLICE
from ...runtime.lists import Lists
from ...support.sparse import Array, Csr
from ..dp.decomposition import Schedule
from ..dp.dense import Tables
from ..dp.kernels.items import COLUMN, DEMAND, GIVES, OWN, PENALTY, SHIFT, TAKES
from ..dp.kernels.plan import ITEM
from ..dp.kernels.terms import PAY, PICK
from . import kernels
from .core import GivenUpError
from .kernels import COST, COVERED, FIELDS, FIRST, NEEDED, SECOND, Side
from .parameters import Tuning

NO_REPAIR = 1 << 40
MOST_STATES = 1 << 22  # in one table
BYTES_PER_STATE = 1000  # of the largest table, with its copies and the tables that are kept
MOST_TURNS, LEAST_GAIN = 8, 0.02  # fitted: see `undominated`


@dataclass(frozen=True, eq=False)
class Table:
    number: int  # in the plan
    scope: Array
    states: Array
    rent: Array  # its price for needing each column
    value: Array  # of each state, under the prices of the moment
    sources: tuple["Table", ...] = ()  # none if it was read from a dense table

    @cached_property
    def least(self) -> float:
        return float(self.value.min(initial=np.inf))

    def within(self, ceiling: float) -> "Table":
        kept = self.value <= ceiling
        return (
            self if kept.all() else replace(self, states=self.states[kept], value=self.value[kept])
        )

    def best(self, window: float, count: float) -> "Table":
        """At most `count` states, whose values are within the window above the least."""
        excess = self.value - self.least
        kept = np.flatnonzero(excess <= window)
        if len(kept) > count:
            kept = kept[np.argpartition(excess[kept], int(count))[: int(count)]]
        if len(kept) == len(excess):
            return self
        return replace(self, states=self.states[kept], value=self.value[kept])


def appraised(table: Table, price: Array) -> Table:
    value = np.empty(len(table.states))
    kernels.appraise(table.states, table.rent, price[table.scope], value)
    return replace(table, value=value)


class Steps:
    """Items go by their places in the order of elimination. `price` is that of each one's row."""

    def __init__(self, schedule: Schedule, run: Run, memory: float) -> None:
        items, self.schedule, self.run = schedule.items, schedule, run
        links, self.costs = (
            Csr(*items.links, len(items.kind)),
            schedule.network.costs[schedule.order],
        )
        self.is_column, self.has_penalty = items.kind & COLUMN > 0, items.kind & PENALTY > 0
        self.is_row = items.needs[:, DEMAND] > 0
        tails, heads, n = links.owners(), links.items, len(links)
        gives, takes = (items.link_bits >> shift & 1 > 0 for shift in (GIVES, TAKES))
        self.later_rows = Csr.from_pairs(tails[gives], heads[gives], n, n)
        self.later_columns = Csr.from_pairs(tails[takes], heads[takes], n, n)
        own = np.flatnonzero(items.needs[:, OWN])
        self.rows_of = (
            self.later_rows | self.later_columns.transposed | Csr.from_pairs(own, own, n, n)
        )
        self.repair = np.where(self.has_penalty, self.costs[:, 1], NO_REPAIR)
        np.minimum.at(self.repair, tails[takes], self.costs[heads[takes], 0])
        self.repair[self.is_column] = self.costs[self.is_column, 0]
        self.typical_weight = float(self.costs[self.is_column, 0].mean()) or 1.0
        self.most_states = min(memory / BYTES_PER_STATE, MOST_STATES)
        self.rng = np.random.default_rng(run.settings.seed)
        self.bit = np.zeros(n, np.int64)  # of each item in the scope at hand

    def entries_of(self, number: int) -> Array:
        starts, entries = self.schedule.plan.scopes
        return entries[starts[number] : starts[number + 1]]

    def read(self, dense: Tables, number: int) -> Table:
        entries, begin = self.entries_of(number), dense.program.offset[number]
        states = np.zeros((dense.sizes[number], FIELDS), np.int64)
        kernels.describe_entries(self.schedule.items, entries, states)
        states[:, COST], states[:, FIRST] = (
            dense.arena[begin : begin + len(states)],
            np.arange(len(states)),
        )
        states, scope = states[states[:, COST] < dense.program.infinity], entries >> SHIFT
        states[:, COVERED] &= ~_unions(states, NEEDED, self.rows_in(scope))
        states = self.undominated(states, scope)
        return Table(number, scope, states, np.zeros(len(scope)), states[:, COST].astype(float))

    def join(self, number: int, left: Table, right: Table, price: Array, ceiling: float) -> Table:
        scope = self.entries_of(number) >> SHIFT
        rows = self.rows_in(scope)
        sides = [self.side(table, scope, rows, price) for table in (left, right)]
        found, done = [np.zeros((0, FIELDS), np.int64)], 0
        room = (
            1
            << min(
                len(left.states) * len(right.states), max(Tuning.batch, 2 * len(right.states))
            ).bit_length()
        )
        while done < len(left.states):
            out, slots, count = (
                np.empty((room, FIELDS), np.int64),
                np.full(2 * room, -1, np.int32),
                0,
            )
            while done < len(left.states) and count + len(right.states) < room:
                self.check()
                done, count = kernels.join(
                    sides[0], sides[1], price[scope], ceiling, done, out, count, slots, SLICE
                )
            found = [self.undominated(np.concatenate((*found, out[:count])), scope)]
        rent = sides[0].rent + sides[1].rent
        return appraised(Table(number, scope, found[0], rent, rent, (left, right)), price)

    def side(self, table: Table, scope: Array, rows: Array, price: Array) -> Side:
        states, rent = _widened(table, scope)
        reach = _unions(states, NEEDED, rows)
        states[:, COVERED] &= ~reach
        value = np.empty(len(states))
        kernels.appraise(states, rent, price[scope], value)
        order = value.argsort()
        return Side(states[order], value[order], reach[order], rent)

    def eliminate(self, number: int, table: Table, price: Array, ceiling: float) -> Table:
        """The item's price passes to the rents of the later columns of its row."""
        item, scope = self.schedule.plan.steps[number, ITEM], self.entries_of(number) >> SHIFT
        wider = np.append(item, scope)
        states, rent = _widened(table, wider)
        helpers, rows = np.searchsorted(wider, self.later_columns[item]), self.rows_in(wider)
        options = [states[states[:, NEEDED] & 1 == 0]]
        if self.is_column[item]:
            states[:, COVERED] |= rows[0]
            options.append(states + np.array([self.costs[item, 0], 0, 0, 0, PICK]))
        states = np.concatenate(options)
        is_open = (
            (states[:, COVERED] & 1 == 0)
            & (states[:, NEEDED] & (1 << helpers).sum() == 0)
            & self.is_row[item]
        )
        options, states = [states[~is_open]], states[is_open]
        options += [states + np.array([0, 1 << place, 0, 0, 0]) for place in helpers.tolist()]
        if self.has_penalty[item]:
            options.append(states + np.array([self.costs[item, 1], 0, 0, 0, PAY]))
        states = np.concatenate(options)
        states[:, NEEDED] &= ~1
        states[:, COVERED] &= ~_unions(states, NEEDED, rows)
        states[:, NEEDED : COVERED + 1] >>= 1
        rent[helpers] += price[item]
        result = appraised(Table(number, scope, states, rent[1:], rent, (table,)), price).within(
            ceiling
        )
        return appraised(replace(result, states=self.undominated(result.states, scope)), price)

    def rows_in(self, scope: Array) -> Array:
        """For each item in scope, the rows of its column that are too."""
        self.bit[scope], lists = 1 << np.arange(len(scope)), self.rows_of.take(scope)
        running = np.append(0, np.cumsum(self.bit[lists.items]))
        self.bit[scope] = 0
        return np.diff(running[lists.starts])

    def undominated(self, states: Array, scope: Array) -> Array:
        """Most of the dominated states go: a state that dominates another is much like it.

        So in each turn, only states that agree on some of the items are compared.
        """
        repairs = self.repair[scope]
        repair = int(repairs[repairs < NO_REPAIR].max(initial=0))
        beyond = int((1 << np.flatnonzero(repairs == NO_REPAIR)).sum())
        rank = (
            (states[:, COST] << 7)
            + np.bitwise_count(states[:, NEEDED])
            - np.bitwise_count(states[:, COVERED])
        )
        states = states.take(rank.argsort(), axis=0)
        alive, dominated = np.arange(len(states), dtype=np.int32), np.zeros(len(states), np.bool_)
        kept, shuffled = (
            np.empty((3, 4 * Tuning.group), np.int64),
            1 << self.rng.permutation(len(scope)),
        )
        for turn in range(MOST_TURNS):
            before = len(alive)
            bits = 0 if before < 4 * Tuning.group else (before // Tuning.group).bit_length()
            shuffled = shuffled[::-1] if turn % 2 else self.rng.permutation(shuffled)
            groups = Lists(np.zeros((4 << bits) + 2, np.int64), np.empty_like(alive))
            kernels.group(states, alive, int(shuffled[:bits].sum()), *groups)
            done = 0
            while done < 4 << bits:
                self.check()
                done = kernels.mark_dominated(
                    states, groups, done, (repair, beyond), kept, dominated, SLICE
                )
            alive = alive[~dominated[alive]]
            if not bits or len(alive) > (1 - LEAST_GAIN) * before:
                break
        self.check(len(alive))
        return states.take(alive, axis=0)

    def check(self, states: int = 0) -> None:
        if states > self.most_states or not self.run.going():
            raise GivenUpError


def _unions(states: Array, field: int, images: Array) -> Array:
    out = np.empty(len(states), np.int64)
    kernels.unions(states, field, images, out)
    return out


def _widened(table: Table, scope: Array) -> tuple[Array, Array]:
    """Its states in a larger scope, each with its own number as its origin; and its rents."""
    places, states = np.searchsorted(scope, table.scope), table.states.copy()
    for field in (NEEDED, COVERED):
        states[:, field] = _unions(states, field, 1 << places)
    states[:, FIRST], states[:, SECOND] = np.arange(len(states)), 0
    rent = np.zeros(len(scope))
    rent[places] = table.rent
    return states, rent
