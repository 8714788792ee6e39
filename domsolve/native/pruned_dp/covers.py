"""The pruned DP for a cover: the narrow parts are filled densely, and the core goes on."""

import heapq
from contextlib import suppress

import numpy as np

from ...engine.run import Run
from ...model.cover import Cover
from ...support.sparse import Array
from ..dp.decomposition import Schedule
from ..dp.dense import Tables, entry_type
from ..dp.kernels.plan import ITEM, JOIN, LEFT, OPERATION, RIGHT
from .core import STEP_WORK, Core, GivenUpError
from .kernels import FIRST, SECOND
from .parameters import Tuning
from .prices import repriced
from .tables import Steps, Table

FIRST_HEATS, HEATS = (0.2, 0.07, 0.03), (0.03,)


def solve_cover(cover: Cover, schedule: Schedule, run: Run) -> None:
    """Ends unproven if the tables outgrow the memory after all."""
    is_dense = _dense_tables(schedule)
    entry = entry_type(cover, schedule)
    memory = run.memory - schedule.plan.size[is_dense].sum() * np.dtype(entry).itemsize
    if memory < 0:
        return
    dense = Tables(schedule, entry, is_dense)
    for feasible in dense.fill(1):
        if not feasible:
            run.prove()
        if not run.going():
            return
    unit = int(np.gcd.reduce(cover.weight))
    with suppress(GivenUpError):
        CoverCore(dense, is_dense, Steps(schedule, run, memory), unit).finish()


def _dense_tables(schedule: Schedule) -> Array:
    """Those that are small, as is every table that they are made from."""
    steps, small = schedule.plan.steps, (schedule.plan.size <= Tuning.largest_dense).tolist()
    rights = steps[:, RIGHT].tolist()
    for table, left in enumerate(steps[:, LEFT].tolist()):
        small[table] = small[table] and small[left] and small[rights[table]]
    return np.array(small)


class CoverCore(Core):
    def __init__(self, dense: Tables, is_dense: Array, steps: Steps, unit: int) -> None:
        super().__init__(steps.run, float(steps.costs.sum()), unit)
        self.dense, self.steps, self.plan = dense, steps, steps.schedule.plan.steps
        later, items = np.flatnonzero(~is_dense), len(steps.costs)
        left, right = self.plan[later, LEFT], self.plan[later, RIGHT]
        self.reader, self.is_live = np.zeros(len(self.plan), np.int64), np.zeros(items, np.bool_)
        self.reader[left] = self.reader[right] = later
        self.reader[0], self.is_live[self.plan[later, ITEM]] = 0, True
        read = [0, *np.flatnonzero(is_dense & (self.reader > 0)).tolist()]
        self.tables = {number: steps.read(dense, number) for number in read}  # not yet used
        self.price, self.reduced = np.zeros((2, items))
        self.bound = int(dense.lowered[0]) + sum(table.least for table in self.tables.values())
        self.ready = [(0, n) for n in later[is_dense[left] & is_dense[right]].tolist()]
        self.prune()

    def detach(self) -> None:
        self.tables, self.is_live = dict(self.tables), self.is_live.copy()

    def sources(self, number: int) -> list[Table]:
        step = self.plan[number]
        return [self.tables[t] for t in step[[LEFT, RIGHT] if step[OPERATION] == JOIN else [LEFT]]]

    def work_of(self, number: int) -> int:
        left, *right = self.sources(number)
        if not right or self.window < 0:
            return 4 * len(left.states)
        spare = left.least + right[0].least + self.window - left.value
        return int(np.searchsorted(np.sort(right[0].value), spare, "right").sum())

    def take_step(self) -> None:
        work, number = heapq.heappop(self.ready)
        for source in self.sources(number):
            self.screen(source)
        if self.window < 0:
            return
        sources, item, window = self.sources(number), self.plan[number, ITEM], self.window
        for source in sources:
            if source.number:
                self.states -= len(self.tables.pop(source.number).states)
        sources = [table.within(table.least + window) for table in sources]
        before = sum(table.least for table in sources)
        if len(sources) == 2:
            table = self.steps.join(number, sources[0], sources[1], self.price, before + window)
        else:
            before += self.price[item] + min(self.reduced[item], 0)
            table = self.steps.eliminate(number, sources[0], self.price, before + window)
            self.is_live[item] = False
        self.tables[number] = table
        self.bound += table.least - before
        self.work, self.states = self.work + work + STEP_WORK, self.states + len(table.states)
        self.screen(table)
        reader = int(self.reader[number])
        if reader and all(source in self.tables for source in self.plan[reader, [LEFT, RIGHT]]):
            heapq.heappush(self.ready, (self.work_of(reader), reader))

    def screen(self, table: Table) -> None:
        """Drop the states that are outside the window, or the beam."""
        if self.window < 0:
            return
        self.tables[table.number] = kept = table.best(self.window, self.beam)
        self.bound += kept.least - table.least
        self.states += len(kept.states) - len(table.states)

    def prune(self) -> None:
        for table in list(self.tables.values()):
            self.screen(table)
        self.states = sum(len(table.states) for table in self.tables.values())
        self.ready = sorted((self.work_of(number), number) for _, number in self.ready)

    def reprice(self, is_first: bool) -> None:
        live, tables = np.flatnonzero(self.is_live), list(self.tables.values())
        prices = repriced(self.steps, live, self.price, tables, FIRST_HEATS if is_first else HEATS)
        self.price, self.reduced = prices.price, prices.reduced
        self.tables = {table.number: table for table in prices.tables}
        self.bound = int(self.dense.lowered[0]) + prices.bound
        self.prune()

    def offer(self) -> None:
        if self.window < 0:
            return
        entries, labels = np.zeros(len(self.plan), np.int64), np.zeros(len(self.price), np.int64)
        stack = [(table, 0) for table in self.tables.values()]
        while stack:
            table, state = stack.pop()
            first, second = table.states[state, [FIRST, SECOND]]
            stack += zip(table.sources, (first, second), strict=False)
            if not table.sources:
                entries[table.number] = first
            elif len(table.sources) == 1:
                labels[self.plan[table.number, ITEM]] = second - 1
        network = self.steps.schedule.network
        self.run.offer(network.assignment(self.dense.trace(entries, labels)))
