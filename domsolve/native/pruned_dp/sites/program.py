"""The pruned DP on sites.

Every edge starts as a table, and each vertex is forgotten once its tables have been joined. A state
is dominated if another is no dearer, whatever digits the other tables bring. The prices are those
of max-sum diffusion (Werner, *A linear programming approach to max-sum problem*), smoothed.
"""

import heapq
import math

import numpy as np

from ....engine.run import Run
from ....errors import UnsupportedError
from ....support.sparse import Array, Csr, offsets
from ..core import STEP_WORK, Core, GivenUpError
from ..parameters import Tuning
from . import kernels
from .kernels import Vertices, totals
from .plan import steps_of
from .states import Statement
from .tables import Join, Table, Trail, best_of

FIRST_HEATS, HEATS = (0.3, 0.15, 0.08, 0.04), (0.06, 0.03)  # parts of a typical cost
BYTES_PER_STATE, MOST_STATES = 1000, 1 << 22  # of the largest table, with its copies and tries


class SiteCore(Core):
    """Sites go by their places in the order of elimination. Slot 0 stays empty."""

    def __init__(self, graph: Csr, statement: Statement, order: Array, run: Run) -> None:
        self.statement, self.order, n = statement, order, len(order)
        costs = np.where(statement.costs < np.inf, statement.costs, 0).astype(np.int64)
        unit = int(np.gcd.reduce(costs, axis=None))
        super().__init__(run, costs.sum(dtype=float), unit, statement.offset)
        cheapest = np.where(costs > 0, costs, costs.max(axis=1, keepdims=True)).min(axis=1)
        self.typical = cheapest.sum() / max(np.count_nonzero(cheapest), 1) or 1.0
        self.most_states = min(run.memory / BYTES_PER_STATE, MOST_STATES)

        ends = np.column_stack((graph.owners(), graph.items))
        ends = np.argsort(order)[ends[ends[:, 0] < ends[:, 1]]]
        is_turned, ends = (ends[:, 0] > ends[:, 1]).tolist(), np.sort(ends, axis=1)
        degrees = graph.lengths[order]
        slots = np.argsort(np.argsort(ends.ravel(), kind="stable")).reshape(-1, 2) + 1
        self.vertices = self.vertices_of(offsets(degrees) + 1)
        merge, finish = self.vertices.merge, self.vertices.finish
        self.matching = np.array([(m.merge >= 0).mean() for m in statement.machines])
        self.steps = steps_of(Csr.from_pairs(ends[:, 0], ends[:, 1], n, n))
        bits = np.log2(self.vertices.radix)
        if any(bits[step.scope] @ step.stays > 62.9 for step in self.steps.values()):
            raise UnsupportedError("the tree decomposition is too wide")

        self.price = np.zeros((slots.size + 1, merge.shape[1]))
        self.price[0, 1:] = np.inf
        nothing, zero = np.zeros(0, np.int64), (np.zeros(1, np.int64), np.zeros(1))
        self.unit_table = Table(nothing, nothing, np.zeros((1, 0), np.uint8), *zero, 0, None)
        self.tables: dict[int, Table] = {}  # those that are yet to be joined
        for number, edge in enumerate(np.lexsort(ends.T[::-1]).tolist(), 1):
            digits = statement.edges[edge][:, :: -1 if is_turned[edge] else 1].copy()
            free = np.zeros(len(digits), np.int64), np.zeros(len(digits))
            self.tables[number] = Table(ends[edge], slots[edge], digits, *free, 0, None)
            kernels.bar_absent(digits, slots[edge], self.price)
        self.closed: list[Trail | None] = []  # of the tables that have no scope left
        self.settled = float(finish[degrees == 0, 0].sum())  # their cost, with lone vertices
        self.bound, self.lows, self.is_live = self.settled, np.zeros(n), degrees > 0
        self.reader = {source: number for number, step in self.steps.items() for source in step[:2]}
        self.ready = [(0, number) for number in self.steps if self.is_ready(number)]
        self.states = sum(len(table.cost) for table in self.tables.values())

    def vertices_of(self, starts: Array) -> Vertices:
        machines, kind = self.statement.machines, self.statement.kind[self.order]
        costs, radix = self.statement.costs[self.order], np.array([len(m.merge) for m in machines])
        size = int(radix.max())
        merge = np.full((len(machines), size, size), size, np.uint8)
        accepts = np.zeros((len(machines), size + 1, costs.shape[1]), np.bool_)
        for i, (_, merged, accepted) in enumerate(machines):
            merge[i, : len(merged), : len(merged)] = np.where(merged < 0, size, merged)
            accepts[i, : len(merged), : accepted.shape[1]] = accepted
        finish = np.where(accepts[kind], costs[:, None], np.inf)
        self.labels = finish.argmin(axis=2)  # the best for each digit
        return Vertices(starts, kind, merge, radix[kind], finish.min(axis=2))

    def detach(self) -> None:
        self.tables, self.closed = dict(self.tables), list(self.closed)
        self.price, self.lows = self.price.copy(), self.lows.copy()
        self.is_live, self.ready = self.is_live.copy(), list(self.ready)

    def check(self, states: int) -> None:
        if states > self.most_states or not self.run.going():
            raise GivenUpError

    def is_ready(self, number: int) -> bool:
        return all(source in self.tables or not source for source in self.steps[number][:2])

    def sources(self, number: int) -> list[Table]:
        """The larger first."""
        tables = [self.tables[t] if t else self.unit_table for t in self.steps[number][:2]]
        return sorted(tables, key=lambda table: -len(table.cost))

    def work_of(self, number: int) -> int:
        left, right = self.sources(number)
        pairs = len(left.cost) * len(right.cost)
        if pairs > STEP_WORK and 0 <= self.window < math.inf:
            spare = left.least + right.least + self.window - left.value
            pairs = int(np.searchsorted(np.sort(right.value), spare, "right").sum())
        if pairs > STEP_WORK:
            shared = self.vertices.kind[np.intersect1d(left.scope, right.scope, True)]
            pairs *= self.matching[shared].prod()
        return Tuning.union_work * (int(pairs) + len(left.cost))

    def look_at(self, sources: list[Table], scope: Array) -> Join:
        """With the bound brought up to date at those vertices."""
        join = Join(self.vertices, self.price, sources, scope)
        self.bound += join.lows.sum() - self.lows[scope].sum()
        self.lows[scope] = join.lows
        return join

    def take_step(self) -> None:
        number = heapq.heappop(self.ready)[1]
        step, sources = self.steps[number], self.sources(number)
        join = self.look_at(sources, step.scope)
        if self.window < 0:
            return
        table = join.result(step.stays, self.window, self.beam, self.check)
        for source in filter(None, step[:2]):
            self.states -= len(self.tables.pop(source).cost)
        self.bound += table.least - sources[0].least - sources[1].least
        self.work += join.work + STEP_WORK
        self.bound -= join.lows[~step.stays].sum()
        self.is_live[step.scope] = step.stays
        if not len(table.scope):
            self.closed.append(table.trail)
            self.settled += table.least
            return
        self.tables[number], self.states = table, self.states + len(table.cost)
        if self.is_ready(reader := self.reader[number]):
            heapq.heappush(self.ready, (self.work_of(reader), reader))

    def prune(self) -> None:
        for number, table in self.tables.items():
            if len(table.cost) <= min(Tuning.screened_states, self.beam) or self.window < 0:
                continue
            join = self.look_at([table, self.unit_table], table.scope)
            if self.window < 0:
                continue
            ahead = join.views[1] + join.views[2] - join.lows[:, None]
            excess = table.value - table.least + totals(table.digits, ahead)
            self.tables[number] = kept = table.only(best_of(excess, self.window, self.beam))
            kernels.bar_absent(kept.digits, kept.slots, self.price)
            self.bound += kept.least - table.least
        self.states = sum(len(table.cost) for table in self.tables.values())
        self.ready = sorted((self.work_of(number), number) for _, number in self.ready)

    def reprice(self, is_first: bool) -> None:
        live, tables = np.flatnonzero(self.is_live), list(self.tables.values())
        counts = np.array([len(table.cost) for table in tables])
        widths = [len(table.scope) for table in tables]
        slots, starts = np.concatenate([table.slots for table in tables]), offsets(counts)[:-1]
        spans, lengths = np.zeros((len(self.price), 3), np.int64), np.repeat(counts, widths)
        spans[slots] = np.column_stack((offsets(lengths)[:-1], np.repeat(starts, widths), lengths))
        digits = np.concatenate([table.digits.T.ravel() for table in tables])
        scratch = np.zeros((6 + np.diff(self.vertices.starts).max(), self.price.shape[1] + 1))
        for part in (FIRST_HEATS if is_first else HEATS) if counts.all() else ():
            heat, before = part * self.typical, self.price[slots]
            weight = np.exp(np.concatenate([table.least - table.value for table in tables]) / heat)
            for turn in range(Tuning.balancings * (1 + is_first)):
                self.check(0)
                order = live[::-1].copy() if turn % 2 else live
                given = self.vertices, order, self.price, spans, digits, weight
                kernels.balance(*given, heat, scratch)
            # Any finite price is sound, and a digit that a table has must keep one.
            after = self.price[slots]
            self.price[slots] = np.where(np.isfinite(after), after, before)
            tables = [table.appraised(self.price) for table in tables]
        self.tables = dict(zip(self.tables, tables, strict=True))
        self.bound, self.lows[:] = self.settled + sum(table.least for table in tables), 0
        self.look_at([self.unit_table] * 2, live)
        self.prune()

    def offer(self) -> None:
        if self.window < 0:
            return
        digit, stack = np.zeros(len(self.order), np.int64), [(trail, 0) for trail in self.closed]
        while stack:
            trail, state = stack.pop()
            if trail:
                stack += zip(trail.sources, trail.origins[state, :2].tolist(), strict=True)
                digit[trail.forgotten] = trail.origins[state, 2:]
        labels = np.empty_like(digit)
        labels[self.order] = self.labels[np.arange(len(digit)), digit]
        self.run.offer(self.statement.assignment(labels))
