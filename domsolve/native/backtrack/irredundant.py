"""The search for the best irredundant set, or the best minimal cover."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import count

import numpy as np

from ...engine.run import Run
from ...engine.tree import Deepening, Explorer, Frontier, Outcome, Subtree, WorkerPool, root
from ...model.cover import Cover
from ...model.irredundance import Irredundance
from ...model.symmetry.groups import CoverSymmetry
from ...runtime.clock import SLICE
from ...support.sparse import Array
from .branching import OrbitalExplorer
from .explorers import DROPPING_SHARE
from .kernels import private
from .parameters import Tuning

HEURISTIC_EVERY = 12  # slices


class PrivateSymmetry(CoverSymmetry):
    """Covered rows still matter here, since they may be private. So do the columns not free."""

    def colours(self, picked: Array, free: Array) -> Array:
        columns = 3 * self.kinds + free
        columns[picked] = 3 * self.kinds[picked] + 2
        return np.concatenate((columns, np.ones(len(self.cover.rows), np.int64)))


class PrivateExplorer(Explorer):
    """For a form whose columns are sorted by cost."""

    def __init__(self, model: Irredundance, greedy: bool = False) -> None:
        cover, n = model.cover, len(model)
        sizes = min(cover.min_size, n + 1), n if cover.max_size is None else min(cover.max_size, n)
        self.stack = private.new_search(
            cover.rows.dense(), model.sign * cover.weight, sizes, model.dominating, model.maximal
        )
        self.greedy = greedy

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        s, (prefix, free, share, _, _) = self.stack, subtree
        best = np.zeros((1, len(free)), np.bool_)
        depth = private.search(s, prefix, free, limit, work, self.greedy, best[0])
        nodes, spent, solved = s.counters.tolist()
        rest = []
        for level in range(len(prefix), depth + 1):
            live = np.unpackbits(s.candidates[level].view(np.uint8), bitorder="little")
            kept = share if level == depth else share * DROPPING_SHARE
            rest.append(Subtree(s.picked[1 : level + 1].copy(), live[: len(free)] > 0, kept))
            share -= kept
        branch = int(s.picked[len(prefix) + 1]) if rest else -1
        return Outcome([best] * solved, rest, nodes, spent, branch)


def in_order(cover: Cover, order: Array) -> Cover:
    rows = cover.rows.rename(np.argsort(order), len(cover))
    return replace(cover, rows=rows, weight=cover.weight[order], size=cover.size[order])


class PrivateDescent:
    """A greedy dive finds large sets soon, and iterative deepening raises the bound."""

    def __init__(self, model: Irredundance, run: Run) -> None:
        self.run, self.order = run, np.argsort(model.sign * model.cover.weight, kind="stable")
        model = replace(model, cover=in_order(model.cover, self.order))
        symmetry = cache(partial(PrivateSymmetry, model.cover))
        self.pool = WorkerPool(
            lambda: OrbitalExplorer(PrivateExplorer(model), symmetry), run.settings.workers
        )
        self.diver = WorkerPool(partial(PrivateExplorer, model, greedy=model.sign < 0), 1)
        self.root, self.slices = root(len(model)), count(1)
        self.dive, self.deepening = Frontier([self.root]), Deepening(self.root, run, 1 / 4)

    def descend(self) -> None:
        run, frontier = self.run, Frontier([root(len(self.order), symmetric=True)])
        if Tuning.heuristics:
            self.work_aside(Tuning.first_dive)
        for found in frontier.search(self.pool, run, lambda: run.limit, self.due_heuristic):
            self.offer(found)
        if not frontier.unfinished:
            run.prove()

    def offer(self, found: list[Array]) -> None:
        for matrix in found:
            self.run.offer(matrix[0][np.argsort(self.order)])

    def due_heuristic(self) -> Callable[[], Outcome] | None:
        due = Tuning.heuristics and not next(self.slices) % HEURISTIC_EVERY
        return partial(self.work_aside, SLICE // 2) if due else None

    def work_aside(self, work: int) -> Outcome:
        run = self.run
        self.offer(self.dive.advance(self.diver, run, run.limit, work))
        if not self.dive.pending:
            run.prove()
        while not run.incumbent.proven:
            self.offer(self.deepening.advance(self.pool, work // 2))
            if self.deepening.frontier.pending:
                break
        return Outcome([], [], 0, 0)
