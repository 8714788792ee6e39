"""Optimise or count connected covers by dynamic programming over components."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ....engine.run import Run
from ....errors import UnsupportedError
from ....model.cover import Cover
from ....runtime.clock import SLICE
from ....runtime.limits import show_bytes
from ....support.sparse import Array
from .plan import FRESH, NOTHING, STACKED, Plan, Step
from .tables import (
    COMPONENT,
    COUNT,
    FIELD,
    MET,
    NEXT,
    OPEN,
    SHIFT,
    SLOTS,
    Product,
    Table,
    fill_index,
    mark_needed,
    multiply,
)

BYTES_PER_STATE = 56  # while its table is being filled, without its lanes
FEW_STATES = 50  # not worth thinning
NONE = np.zeros(0, np.int64)


def solve(cover: Cover, run: Run, plan: Plan) -> None:
    """For a cover with no demands or size limits."""
    if not plan.steps:
        raise UnsupportedError(
            f"the tree decomposition has {plan.describe()}; a connected set allows {SLOTS - 1}"
        )
    tables = Tables(plan, cover.weight, run.limit, run.memory, run.going)
    try:
        last = tables.fill()
    except TimeoutError:
        return
    if len(last.key):
        run.offer(tables.trace(int(last.cost.argmin())))
    run.prove()


@dataclass
class Tables:
    """One run through a plan. With lanes it counts the cheapest sets; with none it finds one.

    Each lane evaluates the sum of point ** size over those sets, modulo its prime.
    """

    plan: Plan
    weight: Array
    limit: int
    memory: float
    going: Callable[[], bool]
    prime: Array = field(default_factory=lambda: NONE)
    point: Array = field(default_factory=lambda: NONE)

    def __post_init__(self) -> None:
        self.sources: list[tuple[Array, int]] = []  # of each step's states, and the right's length
        self.used, self.scratch = 0, np.zeros((3, COMPONENT + SLOTS + 1), np.int64)
        items = self.plan.items
        relations = items.adjacent, items.meets, items.meets.transposed
        self.relations = [[set(others) for others in lists] for lists in relations]
        self.single = cache(self._single)

    def fill(self) -> Table:
        """The last table: the empty set's state and the others', where they are solutions.

        Raises TimeoutError when told to stop.
        """
        stack, items = list[Table](), self.plan.items
        for step in self.plan.steps:
            item = step.brought
            if item == STACKED:
                right = stack.pop()
            elif item in (FRESH, NOTHING):
                right = self.single(-1, (MET,))
            else:
                slot = self.plan.slots[item]
                values = (OPEN if items.has_row[item] else MET, COMPONENT + slot)
                right = self.single(
                    slot, values[int(items.forced[item]) : 1 + (item < items.columns)]
                )
            stack.append(right if item == FRESH else self.product(stack.pop(), right, step))
        return stack[0]

    def _single(self, slot: int, values: tuple[int, ...]) -> Table:
        key, ways = (
            np.array(values) << SHIFT[slot],
            np.ones((len(values), len(self.prime)), np.int32),
        )
        return Table(1 << slot if slot >= 0 else 0, key, np.zeros(len(values), np.int64), ways)

    def links(self, step: Step) -> Array:
        """Those between the two scopes. The links within each have been applied."""
        slots, ours = self.plan.slots, step.ours - step.theirs
        rows = [
            [slots[item], *(sum(1 << slots[i] for i in r[item] & ours) for r in self.relations)]
            for item in step.theirs - step.ours
        ]
        return np.array(rows, np.int64).reshape(-1, 4)

    def product(self, left: Table, right: Table, step: Step) -> Table:
        first = last = NONE
        by_picks, pairs = None, len(left.key) * len(right.key)
        if common := left.scope & right.scope:
            ours, theirs = _picked(left, common), _picked(right, common)
            by_picks = np.argsort(theirs, kind="stable")
            right, theirs = _part(right, by_picks), theirs[by_picks]
            first, last = np.searchsorted(theirs, ours), np.searchsorted(theirs, ours, "right")
            pairs = int((last - first).sum())
        item = step.forgotten
        bit = 1 << self.plan.slots[item] if item >= 0 else 0
        weight = int(self.weight[item]) if 0 <= item < len(self.weight) else 0
        p = Product(self.links(step), bit, weight, self.limit, self.prime, self.point, first, last)
        out, source, index = self.multiplied(left, right, p, pairs)
        if len(out.key) > FEW_STATES and (self.limit or not len(self.prime)):
            needed = np.empty(len(out.key), np.bool_)
            mark_needed(out, index, int(len(self.prime) > 0), needed)
            out, source = _part(out, needed), source[needed]
        if not len(self.prime):
            if by_picks is not None:
                source = source - source % len(by_picks) + by_picks[source % len(by_picks)]
            source = source.astype(np.min_scalar_type(len(left.key) * len(right.key)))
            self.sources.append((source, len(right.key)))
            self.used += source.nbytes
        return out

    def multiplied(
        self, left: Table, right: Table, p: Product, pairs: int
    ) -> tuple[Table, Array, Array]:
        """The product, where each of its states came from, and its index."""
        scope, lanes = (left.scope | right.scope) & ~p.forgotten, len(self.prime)
        out, source = Table(scope, NONE, NONE, np.zeros((0, lanes), np.int32)), NONE
        state, room = np.zeros(2, np.int64), min(pairs, 2 * max(len(left.key), len(right.key)))
        index = np.zeros(1, np.int32)
        while state[NEXT] < len(left.key):
            if not self.going():
                raise TimeoutError
            if state[COUNT] + len(right.key) > len(out.key):
                room, count = room + len(right.key), int(state[COUNT])
                self.check_memory((room + len(left.key)) * (BYTES_PER_STATE + 8 * lanes))
                key, cost, ways, source = (_longer(a, count, room) for a in (*out[1:], source))
                out = Table(scope, key, cost, ways)
                index, room = np.zeros(1 << (room + room // 4).bit_length(), np.int32), 2 * room
                fill_index(key[:count], index)
            multiply(left, right, p, out, source, index, self.scratch, state, 2 * SLICE)
        filled = slice(int(state[COUNT]))
        return _part(out, filled), source[filled], index

    def check_memory(self, more: int) -> None:
        if self.used + more > self.memory or more >> 36:  # its index numbers states in 31 bits
            raise UnsupportedError(
                f"the tree decomposition has {self.plan.describe()}, and its tables need over"
                f" {show_bytes(self.used + more)}; the memory limit is {show_bytes(self.memory)}"
            )

    def trace(self, entry: int) -> Array:
        """The columns of the set that gave this state of the last table."""
        items, entries = self.plan.items, [entry]
        picked, sources = items.forced.copy(), reversed(self.sources)
        for step in reversed(self.plan.steps):
            entry = entries.pop()
            if step.brought != FRESH:
                source, length = next(sources)
                ours, theirs = divmod(int(source[entry]), length)
                entries += [ours, theirs] if step.brought == STACKED else [ours]
                if step.brought >= 0 and theirs:
                    picked[step.brought] = True
        return picked[: items.columns]


def _picked(table: Table, scope: int) -> Array:
    picks = np.zeros(len(table.key), np.int64)
    for slot in range(scope.bit_length()):
        if scope >> slot & 1:
            picks += picks + (table.key >> SHIFT[slot] & FIELD[slot] >= COMPONENT)
    return picks


def _part(table: Table, states: Array | slice) -> Table:
    return Table(table.scope, table.key[states], table.cost[states], table.ways[states])


def _longer(array: Array, filled: int, length: int) -> Array:
    longer = np.empty((length, *array.shape[1:]), array.dtype)
    longer[:filled] = array[:filled]
    return longer
