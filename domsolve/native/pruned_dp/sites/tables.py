"""The one step of the pruned DP on sites: join two tables, and perhaps forget vertices."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ....support.sparse import Array
from ..parameters import Tuning
from . import dominance, kernels
from .kernels import COST, FIELDS, FIRST, KEY, SECOND, Shared, Side, Trie, Vertices, totals

SLICE = 1_000_000  # nodes of a trie
NO_LIMIT = 1e300  # a window that still shuts out what is infinite


class Trail(NamedTuple):
    """Where the states of a table came from."""

    origins: Array  # the state of each source, and the digit of each forgotten vertex
    forgotten: Array
    sources: tuple["Trail | None", ...]  # None for an edge


class Table(NamedTuple):
    scope: Array
    slots: Array
    digits: Array
    cost: Array
    value: Array  # under the prices of the moment
    least: float
    trail: Trail | None

    def only(self, kept: Array) -> "Table":
        trail = self.trail and self.trail._replace(origins=self.trail.origins[kept])
        value = self.value[kept]
        least = float(value.min(initial=np.inf))
        return Table(*self[:2], self.digits[kept], self.cost[kept], value, least, trail)

    def appraised(self, price: Array) -> "Table":
        value = self.cost - totals(self.digits, price[self.slots])
        return self._replace(value=value, least=float(value.min(initial=np.inf)))


def best_of(excess: Array, window: float, count: float) -> Array:
    kept = np.flatnonzero(excess <= min(window, NO_LIMIT))
    if len(kept) > count:
        kept = kept[np.argpartition(excess[kept], int(count))[: int(count)]]
    return kept


class Join:
    """A union's *excess* is how far it lifts the bound: in its tables, and at their vertices."""

    def __init__(
        self, vertices: Vertices, price: Array, sources: list[Table], scope: Array
    ) -> None:
        self.vertices, self.price, self.sources, self.scope = vertices, price, sources, scope
        self.places = [np.searchsorted(scope, table.scope) for table in sources]
        self.slots = np.zeros((2, len(scope)), np.int64)
        for slots, places, table in zip(self.slots, self.places, sources, strict=True):
            slots[places] = table.slots
        self.views = kernels.look_around(vertices, price, scope, self.slots)
        self.lows = (self.views[1] + self.views[2]).min(axis=1)  # of each vertex's value
        self.work = 0

    def result(
        self, stays: Array, window: float, beam: float, check: Callable[[int], None]
    ) -> Table:
        """The slots of the sources become one at each vertex."""
        scope, views, price = self.scope[stays], self.views.compress(stays, axis=1), self.price
        repair, potential = dominance.repairs(self.vertices, scope, views)
        base = self.lows.sum() + sum(table.least for table in self.sources)
        found, self.window = np.zeros((0, FIELDS), np.int64), min(window, NO_LIMIT)
        digits = np.zeros((0, len(scope)), np.uint8)
        for unions in self.unions(stays, check):
            found = np.concatenate((found, unions))
            digits = kernels.digits_of(found[:, KEY].copy(), self.vertices.radix[scope])
            kept, excess = np.arange(len(found)), None
            if len(found) > beam:
                excess = found[:, COST] + totals(digits, views[2]) - base
                kept = best_of(excess, math.inf, Tuning.spare_beams * beam)
            value = (found[:, COST] + totals(digits, potential))[kept]
            order = value.argsort()
            kept = kept[order]
            kept = kept[self.undominated(digits[kept], value[order], repair, check)]
            if excess is not None and len(kept) > beam:
                kept = kept[best_of(excess[kept], math.inf, beam)]
                self.window = float(excess[kept].max())
            found, digits = found[kept], digits[kept]
            check(len(found))
        slots = self.slots.max(axis=0)[stays]
        price[self.slots] = price[0]
        price[slots] = views[1, :, :-1]
        kernels.bar_absent(digits, slots, price)
        cost = found[:, COST].copy()
        return Table(scope, slots, digits, cost, cost, 0, self.trail(found, stays)).appraised(price)

    def trail(self, found: Array, stays: Array) -> Trail:
        origins, digits = found[:, FIRST:], np.zeros((2, len(found), len(stays)), np.uint8)
        for i, field in enumerate((FIRST, SECOND)):
            digits[i][:, self.places[i]] = self.sources[i].digits[found[:, field]]
        kinds = self.vertices.kind[self.scope[~stays]]
        last = self.vertices.merge[kinds, digits[0][:, ~stays], digits[1][:, ~stays]]
        origins = np.concatenate((origins, last), axis=1, dtype=np.int32)
        return Trail(origins, self.scope[~stays], tuple(table.trail for table in self.sources))

    def unions(self, stays: Array, check: Callable[[int], None]) -> Iterator[Array]:
        """In batches, each with the cheapest union for each of its keys."""
        merge = self.vertices.merge[self.vertices.kind[self.scope]]
        (ours, theirs), at = self.price[self.slots], (np.arange(len(stays))[:, None, None], merge)
        radix = np.where(stays, self.vertices.radix[self.scope], 1)
        ahead, finish = self.views[2] - self.lows[:, None], self.vertices.finish[self.scope]
        finish[stays[:, None] | (finish == np.inf)] = 0  # no union has an infinite excess
        worth = radix.cumprod() // radix * stays
        every = Shared(
            ahead[at] + ours[:, :, None] + theirs[:, None, :],
            worth[:, None, None] * merge,
            finish.astype(np.int64)[at],
        )
        is_shared = self.slots.min(axis=0) > 0
        left = self.side(0, Shared(*(part[:, :, 0].copy() for part in every)), is_shared)
        right = self.side(1, Shared(*(part[:, 0].copy() for part in every)), is_shared)
        if not len(right.excess):
            return
        trie, following = self.new_trie(right.digits), np.empty(len(right.excess), np.int64)
        kernels.plant(trie, right, following)
        shared = Shared(*(part.compress(is_shared, axis=0) for part in every))
        room = min(len(left.excess) * len(following), max(Tuning.batch, 2 * len(following)))
        done = 0
        while done < len(left.excess):
            out, count = np.empty((room, FIELDS), np.int64), 0
            slots = np.full(2 << (room - 1).bit_length(), -1, np.int32)
            while done < len(left.excess) and count + len(following) <= room:
                check(0)
                given = left, right, trie, following, shared, self.window
                done, count, work = kernels.join(*given, out, slots, (done, count, SLICE))
                self.work += work
            yield out[:count]

    def side(self, which: int, alone: Shared, is_shared: Array) -> Side:
        """`alone` is by this side's digit, where the other has none."""
        table, places = self.sources[which], self.places[which]
        shared, states = is_shared[places], np.empty((len(table.cost), FIELDS), np.int64)
        excess = table.value - table.least
        kernels.describe_side(table.digits, np.where(shared, -1, places), alone, excess, states)
        states[:, COST] += table.cost
        order = excess.argsort()
        order = order[: np.searchsorted(excess[order], self.window, "right")]
        digits = table.digits.take(order, axis=0).compress(shared, axis=1)
        return Side(digits, excess[order], states.take(order, axis=0))

    def undominated(
        self, digits: Array, value: Array, repair: Array, check: Callable[[int], None]
    ) -> Array:
        trie = dominance.no_states(digits, self.price.shape[1])
        kept, done = np.empty(len(value), np.bool_), 0
        while done < len(value):
            check(0)
            effort = done, Tuning.comparisons, SLICE
            done, work = dominance.mark_undominated(trie, digits, value, repair, kept, effort)
            self.work += work
        return kept

    def new_trie(self, digits: Array) -> Trie:
        nodes, depth = np.empty((digits.size + 1, 4), np.int32), digits.shape[1]
        nodes[0], room = 0, depth * self.price.shape[1] + 2
        return Trie(nodes, np.empty(len(nodes)), np.empty((room, 4), np.int64), np.empty(room))
