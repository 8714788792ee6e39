"""Covers whose rows have two columns: the columns left out are a clique of the complement."""

import numpy as np

from ...engine.base import Backend
from ...engine.parameters import Parameters, parameter
from ...engine.run import Run, Settings
from ...engine.tree import Explorer, Frontier, Outcome, Subtree, WorkerPool
from ...model.cover import Cover
from ...support.sparse import Array

MOST_COLUMNS = 5000


class Tuning(Parameters):
    first_walk = parameter(1_000_000, "work of the local search before the tree", 100, off=0)


class Clique(Backend):
    summary = "native maximum-clique search, for covers whose rows have two columns"
    forms, parameters = (Cover,), Tuning
    examples = (
        ("grid:7,10", {"variant": "independent-set"}),
        ("grid:4,4", {"variant": "2-packing"}),
    )
    parallel = splits = takes_demands = True

    def refusal(self, model: Cover, settings: Settings) -> str | None:
        if len(model) > MOST_COLUMNS:
            return f"it takes at most {MOST_COLUMNS} columns"
        if model.has_demands:
            from ...model.cliques.regroup import as_pairs

            model = as_pairs(model)
        if model.has_demands or model.rows.lengths.max(initial=0) > 2:
            return "some vertex has more than two possible dominators"
        if model.has_conflicts or model.has_size_limits:
            return "it takes no independence or size limits"
        return super().refusal(model, settings)

    def solve(self, model: Cover, run: Run) -> None:
        from ...model.cliques.regroup import as_pairs
        from ..local_search.engine import cover_walk

        if Tuning.first_walk:
            cover_walk(model, run).improve(Tuning.first_walk)
        model = as_pairs(model)
        ends = model.rows.items[model.rows.starts[:-1]], model.rows.items[model.rows.starts[1:] - 1]
        compatible = ~np.eye(len(model), dtype=np.bool_)
        compatible[ends] = compatible[ends[::-1]] = False
        free = np.ones(len(model), np.bool_)
        free[ends[0][ends[0] == ends[1]]] = False
        order = _degeneracy_order(compatible)
        pool = WorkerPool(
            lambda: _CliqueExplorer(compatible, model.weight, order), run.settings.workers
        )
        frontier = Frontier([Subtree(np.zeros(0, np.int32), free[order])])
        for found in frontier.search(pool, run, lambda: run.limit):
            for matrix in found:
                run.offer(matrix[0])
        if not frontier.unfinished:
            run.prove()


def _degeneracy_order(adjacent: Array) -> Array:
    """The densest core first, so that it is coloured first and the rest is branched on."""
    degree, order = adjacent.sum(axis=1), np.zeros(len(adjacent), np.int64)
    for place in reversed(range(len(order))):
        order[place] = vertex = degree.argmin()
        degree -= adjacent[vertex]
        degree[vertex] = 3 * len(order)
    return order


class _CliqueExplorer(Explorer):
    """A subtree's `picked` is a clique here: columns that are left out of the cover."""

    def __init__(self, compatible: Array, weight: Array, order: Array) -> None:
        from .kernel import new_cliques

        self.stack, self.order = new_cliques(compatible[order][:, order], weight[order]), order
        self.total = int(weight.sum())

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        from .kernel import search

        s, n, share = self.stack, len(self.order), subtree.share
        s.candidates[0].view(np.uint8)[: -(-n // 8)] = np.packbits(subtree.free, bitorder="little")
        depth = search(s, self.total - limit - int(s.weight[subtree.picked].sum()), work)
        nodes, spent, solved = s.counters.tolist()
        picked = np.concatenate((subtree.picked, s.picked[: max(depth, 0)]))
        rest = []
        for level in range(depth + 1):
            each = share / max(s.untried[level] + s.tried[level], 1)
            if s.untried[level]:
                free = np.unpackbits(s.candidates[level].view(np.uint8), count=n, bitorder="little")
                prefix = picked[: len(subtree.picked) + level]
                rest.append(Subtree(prefix, free.view(np.bool_), float(each * s.untried[level])))
            share = each
        cover = np.ones((1, n), np.bool_)
        cover[0, self.order[picked]] = False
        return Outcome([cover] if solved else [], rest, nodes, spent)
