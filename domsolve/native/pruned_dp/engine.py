"""The DP for a cover whose decomposition is too wide for dense tables in some places.

The narrow parts are filled densely. The core goes on with tables of undominated states, cheapest
step first. Once those grow too, prices give a bound far above the linear relaxation's, since each
table stands for a whole region. A dive, which keeps only the best few states of each table, finds a
solution. States that can't beat it are dropped; and each step raises the bound, and so drops more.
Dives are repeated with ever more states.
"""

import heapq
import math
from contextlib import suppress
from copy import copy

import numpy as np

from ...engine.base import Backend
from ...engine.run import Run, Settings
from ...errors import UnsupportedError
from ...model.cover import Cover
from ...runtime.limits import show_bytes
from ...support.sparse import Array
from ..dp.decomposition import Schedule
from ..dp.dense import Tables, entry_type
from ..dp.engine import planned
from ..dp.kernels.plan import ITEM, JOIN, LEFT, OPERATION, RIGHT
from ..dp.planner import can_prune
from .kernels import FIRST, SECOND
from .parameters import Tuning
from .prices import repriced
from .tables import GivenUpError, Steps, Table

ROUNDING = 1e-10  # of the total weight: far above what the sums of prices can lose
STEP_WORK = 3000
FIRST_HEATS, HEATS = (0.2, 0.07, 0.03), (0.03,)
PRICING_WORK = 20  # for each state


class PrunedProgram(Backend[Cover]):
    summary = "the dynamic program with tables of undominated states, for wide sparse graphs"
    forms, parameters, grows = (Cover,), Tuning, True
    examples = (("grid:13,13", {}), ("kneser:7,3", {}))  # the second has joins

    def refusal(self, model: Cover, settings: Settings) -> str | None:
        reason = "it takes no independence or size limits, and weights that sum to under 2^31"
        return super().refusal(model, settings) or (None if can_prune(model) else reason)

    def solve(self, model: Cover, run: Run) -> None:
        schedule = planned(run)
        if schedule.width > 60 or schedule.seconds == math.inf:
            raise UnsupportedError(f"the tree decomposition has {schedule.describe()}, too wide")
        solve(model, schedule, run)
        if run.going():
            raise UnsupportedError(f"its tables outgrow the limit of {show_bytes(run.memory)}")


def solve(cover: Cover, schedule: Schedule, run: Run) -> None:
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
    with suppress(GivenUpError):
        core = Core(dense, is_dense, Steps(schedule, run, memory))
        while core.is_open and core.ready[0][0] < Tuning.unpriced_work:
            core.take_step()
        if core.is_open:
            core.reprice(FIRST_HEATS)
        beam, unit = Tuning.first_beam, int(np.gcd.reduce(cover.weight)) or 1
        while core.is_open:
            core.report(unit)
            dive = core.narrowed(beam)
            dive.advance(math.inf, unit)
            dive.offer()
            core.advance(core.work + Tuning.work_per_dive * (dive.work + STEP_WORK), unit)
            beam *= 2
        core.offer()
        run.prove()


def _dense_tables(schedule: Schedule) -> Array:
    """Those that are small, as is every table that they are made from."""
    steps, small = schedule.plan.steps, (schedule.plan.size <= Tuning.largest_dense).tolist()
    rights = steps[:, RIGHT].tolist()
    for table, left in enumerate(steps[:, LEFT].tolist()):
        small[table] = small[table] and small[left] and small[rights[table]]
    return np.array(small)


class Core:
    """If a solution costs at most `goal`, then a cheapest one has a state of each table.

    That is no longer so once a `beam` is set.
    """

    def __init__(self, dense: Tables, is_dense: Array, steps: Steps) -> None:
        self.dense, self.steps, self.plan = dense, steps, steps.schedule.plan.steps
        later, items = np.flatnonzero(~is_dense), len(steps.costs)
        left, right = self.plan[later, LEFT], self.plan[later, RIGHT]
        self.reader, self.is_live = np.zeros(len(self.plan), np.int64), np.zeros(items, np.bool_)
        self.reader[left] = self.reader[right] = later
        self.reader[0], self.is_live[self.plan[later, ITEM]] = 0, True
        read = [0, *np.flatnonzero(is_dense & (self.reader > 0)).tolist()]
        self.tables = {number: steps.read(dense, number) for number in read}  # not yet used
        self.price, self.reduced = np.zeros((2, items))
        self.margin = ROUNDING * (1 + float(steps.costs.sum()))
        self.goal, self.beam = math.inf, math.inf
        self.bound = int(dense.lowered[0]) + sum(table.least for table in self.tables.values())
        self.work = self.priced_at = self.states = 0
        self.ready = [(0, n) for n in later[is_dense[left] & is_dense[right]].tolist()]
        self.prune()

    @property
    def is_open(self) -> bool:
        return bool(self.ready) and self.window >= 0

    @property
    def window(self) -> float:
        """How far above its table's least the value of a state may be."""
        return self.goal + self.margin - self.bound if self.bound < math.inf else -1.0

    def narrowed(self, beam: int) -> "Core":
        dive = copy(self)
        dive.is_live, dive.beam, dive.work, dive.priced_at = self.is_live.copy(), beam, 0, 0
        dive.prune()
        return dive

    def advance(self, work: float, unit: int) -> None:
        """Take steps until so much work is done in all, with new prices whenever they are cheap."""
        while self.is_open and self.work < work:
            goal, spent = self.steps.run.limit // unit * unit, self.work - self.priced_at
            pricing = PRICING_WORK * (self.states + Tuning.pricing_states)
            if goal < self.goal:
                self.goal = goal
                self.prune()
            elif spent and spent + self.ready[0][0] > pricing:
                self.reprice(HEATS)
                self.priced_at = self.work = self.work + pricing
            else:
                self.take_step()
            if self.beam == math.inf and self.is_open:
                self.report(unit)

    def report(self, unit: int) -> None:
        run = self.steps.run
        run.prove(min(math.ceil((self.bound - self.margin) / unit) * unit, run.cost))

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
        self.tables = dict(self.tables)  # a dive shares it at first
        for table in list(self.tables.values()):
            self.screen(table)
        self.states = sum(len(table.states) for table in self.tables.values())
        self.ready = sorted((self.work_of(number), number) for _, number in self.ready)

    def reprice(self, heats: tuple[float, ...]) -> None:
        live, tables = np.flatnonzero(self.is_live), list(self.tables.values())
        prices = repriced(self.steps, live, self.price, tables, heats)
        self.price, self.reduced = prices.price, prices.reduced
        self.tables = {table.number: table for table in prices.tables}
        self.bound = int(self.dense.lowered[0]) + prices.bound
        self.prune()

    def offer(self) -> None:
        """Once no step is left: trace the solution back, if there is one."""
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
        self.steps.run.offer(network.assignment(self.dense.trace(entries, labels)))
