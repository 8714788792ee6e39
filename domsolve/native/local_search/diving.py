"""Good solutions of set covers with far more columns than rows, by diving in the relaxation.

A dive picks the columns that the relaxation uses most, prices the rows that are left, and so on.
Later dives keep a part of the best cover, as in the refinement of Caprara, Fischetti and Toth
(1999): the columns that account for least of its excess over the bound.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from ...engine.run import Run
from ...model.cover import Cover
from ...support.sparse import Array
from ..relaxation.core import Core, CoreRelaxation
from .first_cover import greedy_walk

# Fitted on railway crews and drawn covers.
PASSES = 30  # of the relaxation, between two picks
FIRST_ROUNDS = 8  # of pricing, before the first dive
STRIDE = 0.06  # the part of the columns still to pick that one step picks, at least
SURE = 0.9  # a column that is used this much is picked as well
NOISE = 0.2  # on how much a column is used
KEPT = 0.1, 0.7  # the range of the part of the best cover that a dive keeps


class Diving:
    """No row may be empty."""

    def __init__(self, cover: Cover, run: Run) -> None:
        self.cover, self.root, self.run = cover, CoreRelaxation(cover), run
        self.random = np.random.default_rng(run.settings.seed)
        self.steps = self.schedule()
        self.in_vain = 0  # dives since the last gain

    def improve(self, work: int) -> None:
        while work > 0 and not self.run.incumbent.proven:
            work -= next(self.steps)

    def schedule(self) -> Iterator[int]:
        """Yields the work done since last time. It moves on to covers that are just as good."""
        cover, run = self.cover, self.run
        yield from self.price(FIRST_ROUNDS)
        current = yield from self.dive(np.zeros(0, np.int64), np.inf)
        assert current is not None
        while True:
            self.in_vain = 0 if cover.cost(current) < run.cost else self.in_vain + 1
            run.offer(current)
            if run.cost < cover.cost(current) and run.incumbent.best is not None:
                current = run.incumbent.best
            yield from self.price(2 * self.root.rounds)
            found = yield from self.dive(self.part_of(current), cover.cost(current))
            if found is not None and cover.cost(found) <= cover.cost(current):
                current = found

    def price(self, rounds: int) -> Iterator[int]:
        root = self.root
        while root.rounds < rounds and not root.settled:
            yield root.advance()
            self.run.prove(math.ceil(max(root.prices().bound, 0)))

    def part_of(self, picked: Array) -> Array:
        """A column's excess is its reduced cost, and its share of the rows that are met twice."""
        cover, prices, columns = self.cover, self.root.prices(), np.flatnonzero(picked)
        lists = cover.columns.take(columns)
        times = np.bincount(lists.items)[lists.items]
        wasted = prices.rows[lists.items] * (times - 1) / times
        excess = np.maximum(prices.reduced[columns], 0)
        excess += np.bincount(lists.owners(), wasted, len(columns))
        excess += self.random.exponential(excess.mean() + 1e-9, len(columns))
        return columns[np.argsort(excess)[: int(self.random.uniform(*KEPT) * len(columns))]]

    def dive(self, kept: Array, limit: float) -> Generator[int, None, Array | None]:
        """A cover with the `kept` columns; or None, once it is unlikely to be within the limit."""
        cover, picks = self.cover, kept.tolist()
        core = Core(cover, self.root.core.price, self.root.core.parts)
        is_open = np.ones(len(cover.rows), np.bool_)
        is_open[cover.columns.take(kept).items] = False
        passes = 3 * PASSES if picks else PASSES
        while is_open.any():
            yield core.advance(np.flatnonzero(is_open), passes)
            if cover.weight[picks].sum() + core.estimate > limit + 1e-6:
                return None
            picks += self.pick(core, is_open)
            passes = PASSES
        yield cover.entries
        return greedy_walk(cover, cover.weight, 0, np.array(picks)).best

    def pick(self, core: Core, is_open: Array) -> list[int]:
        """The columns in most use, but no two for one open row. Their rows are closed."""
        used, picks, was_open = core.parts[core.columns], list[int](), is_open.copy()
        order = np.argsort(-used * (1 + NOISE * self.random.random(len(used))))
        wanted = max(STRIDE * used.sum(), np.count_nonzero(used > SURE))
        for rank, column in enumerate(core.columns[order].tolist()):
            if picks and rank >= wanted:
                break
            rows = self.cover.columns[column]
            if len(rows := rows[was_open[rows]]) and is_open[rows].all():
                is_open[rows] = False
                picks.append(column)
        return picks
