"""Large neighbourhood search: solve a part of the best cover exactly, with the rest fixed."""

from bisect import bisect_left
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from ...engine.run import Run
from ...engine.tree import root
from ...model.cover import Cover
from ...runtime.clock import SLICE
from ...support.sparse import Array
from ..backtrack.branching import explorers
from ..relaxation.blocks import SETTING_UP
from ..relaxation.kernels.blocks import LONG
from .cover_walk import CoverWalk
from .parameters import Tuning

# Fitted on geometric graphs.
FIRST_PICKS, STEP = 12, 1.02  # of a neighbourhood
FIRST_AIM, RISE, LAST_AIM = 1_000_000, 1.5, 30_000_000  # the work for one neighbourhood
PATIENCE = 3  # aims, after which a neighbourhood is given up
MOST_ENTRIES = 50_000  # of a neighbourhood
SLOWING = 5  # a walk will gain about this much less than it did of late
LEAST_SHARE, FIRST_SHARE, MOST_SHARE = 0.04, 0.2, 4.0  # against the walk's work


def has_neighbourhoods(cover: Cover) -> bool:
    return not (cover.has_size_limits or cover.separator or cover.is_big)


class Resolver:
    """A cover, which gets cheaper a neighbourhood at a time."""

    def __init__(self, cover: Cover, picked: Array, seed: int) -> None:
        self.cover, self.random = cover, np.random.default_rng(seed)
        self.column_of = np.full(len(cover), -1, np.int32)
        self.picks, self.aim = float(FIRST_PICKS), float(FIRST_AIM)
        self.move_to(picked)

    def move_to(self, picked: Array) -> None:
        self.picked, self.cost = picked.copy(), self.cover.cost(picked)
        self.lack = self.cover.demands - self.cover.supply(picked)
        self.count, self.steps = int(picked.sum()), self.neighbourhoods()

    def neighbourhoods(self) -> Iterator[int]:
        """Yields the work done since last time. `picked` is then a whole cover.

        Two in three take less work than the aim, which rises with each pass over the picks.
        """
        while True:
            freed = self.picks_near(int(self.random.integers(len(self.lack))))
            spent = yield from self.resolve(freed)
            self.picks *= STEP if spent < self.aim else STEP**-2
            self.picks = min(max(self.picks, 2), len(self.cover))
            self.aim = min(self.aim * RISE ** (len(freed) / max(self.count, 1)), LAST_AIM)

    def picks_near(self, row: int) -> Array:
        """Breadth first. Long columns are not followed, since they say little of what is near."""
        cover, seen, found = self.cover, self.column_of, []
        rows, wanted, reached = np.array([row]), int(self.picks), []
        while wanted > 0 and 0 < cover.rows.lengths[rows].sum() < MOST_ENTRIES:
            columns = cover.rows.take(rows).items
            columns = np.unique(columns[seen[columns] < 0])
            seen[columns] = 0
            reached.append(columns)
            found.append(self.random.permutation(columns[self.picked[columns]])[:wanted])
            wanted -= len(found[-1])
            rows = np.unique(
                cover.columns.take(columns[cover.columns.lengths[columns] <= LONG]).items
            )
        for columns in reached:
            seen[columns] = -1
        return np.concatenate([np.zeros(0, np.int32), *found])

    def resolve(self, freed: Array) -> Generator[int, None, int]:
        """Put the lightest columns in the place of these. Returns the work that it took."""
        self.flip(freed)
        columns, part = self.opening(freed)
        self.flip(freed)
        yield SETTING_UP * (1 + self.cover.has_conflicts)
        most = int(PATIENCE * self.aim)
        if part is None:
            return most
        cost, best, spent = self.cover.cost(freed), freed, 0
        before, rest = cost, [root(len(part))]
        if len(part.rows):
            explorer = explorers(part, cost)()
            while rest and cost and spent < most:
                outcome = explorer.explore_all(rest, cost - 1, min(most - spent, SLICE))
                for found in outcome.found:
                    cost, best = part.cost(found[0]), columns[found[0]]
                rest, spent = outcome.rest, spent + outcome.work
                yield outcome.work
        else:
            cost, best = 0, freed[:0]
        self.flip(freed)
        self.flip(best)
        self.cost += cost - before
        return spent

    def flip(self, columns: Array) -> None:
        """They are all picked, or none is."""
        cover, sign = self.cover, -1 if self.picked[columns].any() else 1
        places = cover.columns.places(columns)
        amounts = 1 if cover.coefficient is None else cover.column_coefficients[places]
        np.subtract.at(self.lack, cover.columns.items[places], sign * amounts)
        self.picked[columns] = sign > 0

    def opening(self, freed: Array) -> tuple[Array, Cover | None]:
        """The columns that may close the rows that these have left open; and that task as a cover.

        There is none if it would be too large.
        """
        cover, column_of = self.cover, self.column_of
        rows = cover.columns.take(freed).items
        rows = np.unique(rows[self.lack[rows] > 0])
        if cover.rows.lengths[rows].sum() > MOST_ENTRIES:
            return freed, None
        lists, places = cover.rows.take(rows), cover.rows.places(rows)
        columns = np.unique(lists.items[~self.picked[lists.items]])
        if cover.has_conflicts:
            columns = columns[cover.conflicts.take(columns).count(self.picked) == 0]
        width = len(columns)
        column_of[columns] = np.arange(width)
        items = column_of[lists.items]
        amounts = np.ones_like(items) if cover.coefficient is None else cover.coefficient[places]
        kept = items >= 0
        part = cover.with_rows(
            (lists.owners()[kept], items[kept], amounts[kept]),
            self.lack[rows],
            width,
            weight=cover.weight[columns],
            size=np.ones(width, np.int64),
            conflicts=cover.conflicts.take(columns).rename(column_of, width),
            column_site=columns,
            row_site=rows,
            order=None,
        )
        column_of[columns] = -1
        return columns, part


class Alternation:
    """A walk and a resolver. Whichever has lately gained more for its work gets most of it.

    Neighbourhoods pay where a network has some geometry, and only once the walk has slowed down.
    """

    def __init__(self, walk: CoverWalk, run: Run) -> None:
        self.cover, self.run, self.walk = walk.cover, run, walk
        self.resolver: Resolver | None = None
        self.share, self.credit = FIRST_SHARE, 0.0
        self.walked: list[int] = []  # its work in all, after each turn
        self.costs: list[int] = []

    def improve(self, work: int) -> Any:
        best, session = self.run.incumbent.best, max(Tuning.lns_work, work)
        if self.credit < session or best is None or np.count_nonzero(best) <= Tuning.lns_picks:
            self.walk.improve(work)
            self.costs.append(self.walk.offered)
            self.walked.append(work + (self.walked[-1] if self.walked else 0))
            self.credit += self.share * work
            return
        self.credit -= session
        leads = self.resolve(best, session) / session > self.walk_rate() / SLOWING
        self.share = MOST_SHARE if leads else max(self.share / 2, LEAST_SHARE)

    def resolve(self, best: Array, work: int) -> int:
        """Returns the gain."""
        resolver = self.resolver = self.resolver or Resolver(
            self.cover, best, self.run.settings.seed
        )
        if self.run.cost < resolver.cost:
            resolver.move_to(best)
        before = resolver.cost
        while work > 0 and self.run.going():
            work -= next(resolver.steps)
        if resolver.cost < self.run.cost:
            self.run.offer(resolver.picked.copy())
        return before - resolver.cost

    def walk_rate(self) -> float:
        """Over the last three quarters of its work, since annealing gains only now and then."""
        since = bisect_left(self.walked, self.walked[-1] // 4)
        return (self.costs[since] - self.costs[-1]) / (self.walked[-1] - self.walked[since] + 1)
