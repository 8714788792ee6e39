"""Good labellings: anneal with the rules priced, mend what is broken, polish, and again."""

from collections.abc import Iterator

import numpy as np

from ...engine.run import Incumbent, Run
from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.clock import SLICE
from ...runtime.lists import Lists
from ...support.counts import Counts
from ...support.sparse import Array, Csr, identity, offsets
from ...support.walk_state import BEST, COST, NO_COST, OPEN, RANDOM, WORK
from ..relaxation.label_rows import counters_of, machine_costs, tallies_of
from .cover_walk import CoverWalk
from .kernels import labels as kernels
from .kernels.labels import ANNEAL, MEND, POLISH

HOT, COLD = 0.13, 0.04  # fitted, against the typical cost of a move
SLOWNESS = 2  # units of work to each step that the kernel counts
TESTABLE = 2000  # vertices: a labelling's `test` takes time and memory that are quadratic


class LabelWalk:
    """Choices, connectivity and tests are not searched for: they only sift what is found."""

    def __init__(self, model: Labelling, run: Run) -> None:
        self.model, self.run = model, run
        self.search = _new_search(model, run.settings.seed)
        self.offered, self.stages = NO_COST, self.cycles()
        self.visit_work = 20 + 10 * len(self.search.sources.items) // len(model)
        top, first = len(self.search.wearers.starts) - 2, run.incumbent.best
        self.try_values(np.full(len(model), top))
        self.try_values(np.zeros(len(model), np.int64))
        if first is not None and first is run.incumbent.best:
            self.try_values(self.search.value[first])
        elif self.offered == NO_COST or model.choices or model.test:
            self.try_values(top * self.dominating_set())

    def try_values(self, wanted: Array) -> None:
        """Go to the labelling that shows these values, by rank, or the nearest that are allowed."""
        s = self.search
        distance = np.where(self.model.allowed, np.abs(s.value - wanted[:, None]), NO_COST)
        kernels.put(s, s.value[distance.argmin(axis=1)])
        kernels.search(s, 0, 0, 0.0, MEND)
        self.offer()

    def dominating_set(self) -> Array:
        """A minimal one meets many of the conditions that are not counts."""
        n = len(self.model)
        ones, sites = np.ones(n, np.int64), np.arange(n)
        rows = self.model.relations[0] | identity(n)
        cover = Cover(rows, ones, ones, Csr.empty(n, n), sites, sites)
        walk = CoverWalk(cover, Run(Incumbent(cover), self.run.clock, self.run.settings))
        walk.improve(50 * len(rows.items))
        return np.asarray(walk.run.incumbent.best)

    def improve(self, work: int) -> bool:
        """Search on, and return whether that found a better labelling."""
        state = self.search.state
        end = state[WORK] + work // SLOWNESS
        while state[WORK] < end and min(state[BEST], self.run.cost) > self.model.floor:
            next(self.stages)
        return self.offer()

    def cycles(self) -> Iterator[None]:
        """Each is longer than the last. Pauses after every stage."""
        s, n = self.search, len(self.model)
        length = n
        while True:
            yield from self.cool(length, HOT, COLD, ANNEAL)
            solved = False
            for begin, end, _ in self.spread(length + 100 * min(int(s.state[OPEN]) + 1, 1000)):
                if solved := kernels.search(s, begin, end, 0.0, MEND):
                    break
                yield
            if not solved and self.offered < NO_COST:
                kernels.put(s, s.value[s.best])
            if kernels.search(s, 0, 0, 0.0, MEND):
                yield from self.cool(max(length // 3, n), COLD, 0.0, POLISH)
            length = min(3 * length, 3000 * n)

    def spread(self, visits: int) -> Iterator[tuple[int, int, float]]:
        """Stages of visits, each with the part of all visits that comes before its middle."""
        stage = max(min(visits // 10, SLICE // 8 // self.visit_work), 50)
        for begin in range(0, visits, stage):
            end = min(begin + stage, visits)
            yield begin, end, (begin + end) / 2 / visits

    def cool(self, visits: int, hot: float, cold: float, mode: int) -> Iterator[None]:
        for begin, end, part in self.spread(visits):
            kernels.search(self.search, begin, end, hot + (cold - hot) * part, mode)
            yield

    def offer(self) -> bool:
        model, s = self.model, self.search
        if s.state[BEST] >= self.offered:
            return False
        labels = s.best.astype(np.int64)
        sifted = model.choices or model.test or model.separator or model.connected is not None
        if sifted and ((model.test and len(model) > TESTABLE) or not model.admits(labels)):
            s.state[BEST] = self.offered
            return False
        self.offered = int(s.state[BEST])
        self.run.offer(labels)
        return True


def _new_search(model: Labelling, seed: int) -> kernels.Labels:
    """Every vertex must have some allowed label. The faults are known after the first `put`."""
    n, kinds = len(model), len(model.shown)
    value = np.unique(model.shown, return_inverse=True)[1]
    alike = np.unique(value, return_index=True)[1][value]
    counters = sorted(counters_of(model), key=lambda c: (c.amounts != c.amounts[alike]).any())
    relations = list({id(c.near): c.near for c in counters}.values())
    label, costs = model.allowed.argmax(axis=1), machine_costs(model)[0]
    count = np.zeros((n, len(counters)), np.int64)
    for index, (near, amounts, _) in enumerate(counters):
        count[:, index] = near.sums(amounts[label])
    caps = [
        min(max(rule.counts.settled for rule in own), near.lengths.max() * amounts.max())
        for near, amounts, own in counters
    ]
    rules = [(index, rule) for index, c in enumerate(counters) for rule in c.rules]
    miss = np.zeros((len(rules), max(caps, default=0) + 1))
    for place, (index, rule) in enumerate(rules):
        miss[place] = _distances(rule.counts, miss.shape[1]) / max(counters[index].amounts.max(), 1)
    owners = np.array([rule.label for _, rule in rules], np.int64)
    tallies = tallies_of(model, strict=True)
    amounts = np.array([tally.amounts for tally in tallies], np.int64).reshape(-1, n, kinds)
    room = [min(t.most - int(t.amounts[np.arange(n), label].sum()), NO_COST) for t in tallies]
    state = np.zeros(WORK + 1, np.int64)
    state[[COST, BEST, RANDOM]] = costs[np.arange(n), label].sum(), NO_COST, seed
    return kernels.Labels(
        sources=_stacked(relations),
        dependents=_stacked([near.transposed for near in relations]),
        first=np.array([n * relations.index(c.near) for c in counters], np.int64),
        amounts=np.array([c.amounts for c in counters], np.int64).reshape(-1, kinds),
        cap=np.array(caps, np.int64),
        visible=sum(bool((c.amounts == c.amounts[alike]).all()) for c in counters),
        rules=Csr.from_pairs(owners, np.arange(len(rules)), kinds, len(rules)).arrays,
        counter=np.array([index for index, _ in rules], np.int64),
        miss=miss,
        wearers=Csr.from_pairs(value, np.arange(kinds), value.max() + 1, kinds).arrays,
        value=value,
        allowed=np.ascontiguousarray(model.allowed),
        costs=costs,
        typical=_typical_step(costs),
        tallies=amounts,
        room=np.array(room, np.int64),
        rate=np.array([1 / _typical_step(each) for each in amounts]),
        label=label.astype(np.int32),
        best=label.astype(np.int32),
        count=count,
        fault=np.zeros(n),
        price=np.full(n, kernels.LEAST_PRICE),
        broken=np.zeros((2, n), np.int32),
        stale=np.zeros((2, n), np.int32),
        changed=np.zeros((2, n), np.int32),
        state=state,
    )


def _distances(counts: Counts, length: int) -> Array:
    """How far each number below `length` is from the set; at most `length`."""
    numbers, distance = np.arange(length), np.full(length, float(length))
    for low, high in counts.intervals:
        distance = np.minimum(distance, np.maximum(np.maximum(low - numbers, numbers - high), 0))
    return distance


def _typical_step(table: Array) -> float:
    spread = np.ptp(table, axis=1)
    return float(spread[spread > 0].mean()) if spread.any() else 1.0


def _stacked(relations: list[Csr]) -> Lists:
    relations = relations or [Csr.empty(0, 0)]
    lengths = np.concatenate([near.lengths for near in relations])
    return Lists(
        offsets(lengths), np.concatenate([near.items for near in relations], dtype=np.int32)
    )
