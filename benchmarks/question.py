"""A problem as plain data, which domsolve and its peers each read for themselves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import dijkstra

import domsolve as ds

Lists = list[list[int]]
MAXIMISED = "coverage domatic efficiency independent-set irredundant total-nearly-perfect 2-packing"


class Answer(NamedTuple):
    """A proof with no value says that the problem is infeasible."""

    seconds: float
    value: int | None = None
    bound: int | None = None
    proven: bool = False


@dataclass
class Question:
    """The vertices are 0 to n - 1, and `options` are those of `ds.Problem`, in whole numbers."""

    graph: ds.Graph
    variant: str = "dominating"
    options: dict[str, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.graph)

    def problem(self) -> ds.Problem:
        return ds.Problem(self.graph, self.variant, **self.options)

    @property
    def sign(self) -> int:
        """The value times this is minimised."""
        return -1 if self.options.get("maximize", self.variant in MAXIMISED.split()) else 1

    def each(self, option: str) -> list[int]:
        """An option's number for each vertex, by default 1."""
        given = self.options.get(option, 1)
        return given if isinstance(given, list) else [given] * len(self)

    @cached_property
    def adjacent(self) -> Lists:
        return list(self.graph.predecessors)

    @cached_property
    def near(self) -> Lists:
        """For each vertex, the others that can dominate it."""
        if "radius" not in self.options:
            return self.adjacent
        n, radius, (starts, heads) = len(self), self.options["radius"], self.graph.successors.arrays
        if name := self.options.get("length"):
            edges = csr_array((self.graph.edge_lengths(name).units, heads, starts), (n, n))
            unit = self.graph.edge_lengths(name).unit
            blocks = (
                dijkstra(edges, indices=some, limit=float(radius / unit)) < np.inf
                for some in np.array_split(np.arange(n), n // 256 + 1)
            )
            within = vstack([csr_array(block) for block in blocks], "csr")
        else:
            within = edges = csr_array((np.ones(len(heads), np.bool_), heads, starts), (n, n))
            for _ in range(radius - 1):
                within = within + within @ edges
        balls = np.split(within.indices, within.indptr[1:-1])
        return [ball[ball != v].tolist() for v, ball in enumerate(balls)]

    @cached_property
    def reached(self) -> Lists:
        """For each vertex, the others that it can dominate. A digraph takes no radius here."""
        return list(self.graph.successors) if self.graph.directed else self.near

    @cached_property
    def candidates(self) -> list[int]:
        excluded = set(self.options.get("exclude", ()))
        return [v for v in self.options.get("candidates", range(len(self))) if v not in excluded]

    @cached_property
    def targets(self) -> list[int]:
        """Less those that an existing facility serves. Its distance `outside` must be 0."""
        served = {u for v in self.options.get("outside", ()) for u in (v, *self.reached[v])}
        return [v for v in self.options.get("targets", range(len(self))) if v not in served]

    @property
    def quota(self) -> int:
        """The profit that a share asks for."""
        profit = self.each("profit")
        share = Fraction(str(self.options["share"]))
        return math.ceil(share * sum(profit[v] for v in self.targets))

    def edges(self) -> Iterator[tuple[int, int]]:
        return ((u, v) for v, row in enumerate(self.adjacent) for u in row if u < v)

    def telling_sets(self) -> Iterator[set[int]]:
        """For each two vertices that may share a dominator, those that tell them apart."""
        closed = [{v, *row} for v, row in enumerate(self.near)]
        for u, v in {pair for ball in closed for pair in combinations(sorted(ball), 2)}:
            yield closed[u] ^ closed[v] | ({u, v} if self.variant == "locating" else set())

    def spread(self, seen: set[int], fresh: list[int]) -> None:
        """Observe the fresh vertices, and whatever follows by propagation."""
        near, passive = self.adjacent, self._passive
        seen.update(fresh)
        waiting = [u for v in fresh for u in (v, *near[v]) if u in seen]
        while waiting:
            if (v := waiting.pop()) not in passive:
                if len(left := [u for u in near[v] if u not in seen]) == 1:
                    seen.add(left[0])
                    waiting += [u for u in (*left, *near[left[0]]) if u in seen]

    def observes(self, v: int) -> list[int]:
        return [v, *self.adjacent[v]] if self.variant == "power" else [v]

    @cached_property
    def _passive(self) -> set[int]:
        everyone = range(len(self))
        return set(everyone).difference(self.options.get("propagating", everyone))
