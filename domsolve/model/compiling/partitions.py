"""Domatic partitions, and partitions into perfect matchings."""

from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

from ...problem import Problem
from ...runtime.clock import Clock
from ...support.counts import ONE, SOME
from ...support.sparse import Array, Csr, identity
from ..labelling import Choice, Labelling, Partition, Rule
from .reach import Reach


def _matchings(reach: Reach, order: Array | None) -> Partition:
    n = len(reach.targets)
    into = _into(reach.dominators, np.ones(n, np.bool_), np.arange(n), order, _matched_within)
    return Partition(into, _matching_classes(reach.problem, reach.clock), 1, min(n, 1))


def _domatic(reach: Reach, order: Array | None) -> Partition:
    n, near = len(reach.targets), reach.dominators
    targets = np.flatnonzero(reach.targets)
    if not len(targets):
        into = _into(near, reach.targets, np.arange(n), order, _sees_all_others)
        return Partition(into, np.arange(n), -1, -n)
    # Every class has a vertex in the smallest ball, so the classes can be numbered from there.
    tightest = targets[near.lengths[targets].argmin()]
    ball = np.append(near[tightest], tightest)
    first = np.concatenate((ball, np.setdiff1d(np.arange(n), ball)))
    into = _into(near, reach.targets, first, order, _sees_all_others)
    return Partition(
        into, np.zeros(n, np.int64), -1, -len(ball), (near | identity(n)).take(targets)
    )


PARTITIONS = {"domatic": _domatic, "matchings": _matchings}  # by shape


def _matched_within(label: int, classes: list[frozenset[int]]) -> list[Rule]:
    return [Rule(label, classes[label], ONE)]


def _sees_all_others(label: int, classes: list[frozenset[int]]) -> list[Rule]:
    return [Rule(label, other, SOME) for other in classes if label not in other]


def _into(
    near: Csr,
    targets: Array,
    first: Array,
    order: Array | None,
    rules_of: Callable[[int, list[frozenset[int]]], list[Rule]],
) -> Callable[[int, bool], Labelling]:
    """Classes are numbered as they appear in `first`. Non-targets get labels that have no rules."""
    position, copies = np.argsort(first), 1 if targets.all() else 2

    def into(k: int, once: bool) -> Labelling:
        shown = np.tile(np.arange(k), copies)
        classes = [frozenset(range(c, k * copies, k)) for c in range(k)]
        allowed = (shown <= position[:, None]) & (targets[:, None] == (np.arange(len(shown)) < k))
        choices: list[Choice] = []
        if once:  # every class is used, and only after the one before it
            vertices, every = first.tolist(), frozenset(range(len(shown)))
            for c in range(k):
                choices.append([[(v, classes[c])] for v in vertices])
                for i, v in enumerate(vertices if c else []):
                    earlier = [[(u, classes[c - 1])] for u in vertices[:i]]
                    choices.append([[(v, every - classes[c])], *earlier])
        rules = tuple(rule for label in range(k) for rule in rules_of(label, classes))
        costs = np.zeros(allowed.shape, np.int64)
        return Labelling(costs, allowed, shown, rules, (near,), choices=tuple(choices), order=order)

    return into


def _matching_classes(problem: Problem, clock: Clock) -> Array | None:
    """Colour the edges of one perfect matching so that edges of a colour are not adjacent."""
    import networkx

    class Timed(networkx.Graph):
        def neighbors(self, vertex: int) -> Any:  # the matching's inner loop calls this
            clock.check()
            return super().neighbors(vertex)

    if len(problem.graph) % 2 or not problem.graph.successors.lengths.all():
        return None
    graph = Timed()
    for v in range(len(problem.graph)):
        clock.check()
        graph.add_edges_from((v, u) for u in problem.graph.successors[v].tolist())
    matching = networkx.max_weight_matching(graph, maxcardinality=True)
    if 2 * len(matching) < len(graph):
        return None
    labels = np.full(len(graph), -1)
    for u, v in sorted(matching):
        taken = {labels[w] for w in (*graph[u], *graph[v])}
        labels[[u, v]] = next(c for c in count() if c not in taken)
    return labels
