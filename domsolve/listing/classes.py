"""The symmetries of a problem, and one solution for each class under them."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from ..engine.tree import Subtree, root
from ..model.cover import Cover
from ..model.symmetry.groups import Digraph
from ..model.symmetry.refine import merge_orbits
from ..problem import Problem
from ..runtime.clock import Clock
from ..support.sparse import Array, Csr


def symmetries(problem: Problem, go_on: Callable[[], bool]) -> tuple[Array, int]:
    """Generators, one to a row, and the order of the group that keeps all the problem's options.

    For a board it is made of the board's own rotations and reflections.
    """
    graph, n = problem.graph, len(problem.graph)
    kinds: dict[tuple[int, ...], int] = {}
    colour = np.array(
        [kinds.setdefault(t, len(kinds) + 2) for t in zip(*map(list, problem.traits), strict=True)],
        np.int64,
    )
    group = np.arange(n) if problem.group is None else problem.group
    if graph.board and graph.board.symmetries and problem.lengths is None:
        moves = np.unique(graph.board.symmetries, axis=0)
        kept = [
            m for m in moves if (colour[m] == colour).all() and (group[m] == group[m[group]]).all()
        ]
        return np.array(kept), len(kept)
    tied = np.flatnonzero(np.bincount(group, minlength=n)[group] > 1)  # each group gets a node
    hubs = n + np.unique(group[tied], return_inverse=True)[1]
    size = int(hubs.max(initial=n - 1)) + 1
    tails, heads = graph.successors.owners(), graph.successors.items
    colour = np.append(colour, np.ones(size - n, np.int64))
    if problem.lengths is not None:  # each arc passes through a node that has its length's colour
        kind = np.unique(problem.lengths.units, return_inverse=True)[1]
        middles, size = size + np.arange(len(kind)), size + len(kind)
        tails, heads = np.append(tails, middles), np.append(middles, heads)
        colour = np.append(colour, len(kinds) + 2 + kind)
    arcs = Csr.from_pairs(np.append(tails, hubs), np.append(heads, tied), size, size)
    found = Digraph(arcs, arcs.transposed).automorphisms(colour, go_on)
    return np.array([np.arange(n), *(move[:n] for move in found.generators)]), found.order


class Classes:
    """Picks the least solution of each class."""

    def __init__(
        self, moves: Array, clock: Clock, rename: Callable[[Array], Array] | None = None
    ) -> None:
        self.moves, self.clock, self.rename = moves, clock, rename

    def size(self, solution: Array, anchor: int | None = None) -> int:
        """The size of the class if this is its least solution (of those with `anchor`), else 0."""
        solution = self.rename(solution) if self.rename else solution
        own = solution.tobytes()
        seen, pending = {own}, [solution]
        while pending:
            self.clock.check()
            for image in pending.pop()[self.moves]:
                image = self.rename(image) if self.rename else image
                if (key := image.tobytes()) not in seen:
                    if key < own and (anchor is None or image[anchor]):
                        return 0
                    seen.add(key)
                    pending.append(image)
        return len(seen)


class CoverClasses(Classes):
    """Also prunes the search. Put the orbits of columns in order: every class has a solution that
    holds the first column of the first orbit that it meets, so no other needs to be found.
    """

    def __init__(self, moves: Array, cover: Cover, clock: Clock) -> None:
        super().__init__(moves, clock)
        self.orbit = reduce(merge_orbits, self.moves, np.arange(len(cover)))
        leaders = np.unique(self.orbit)
        self.leaders = leaders[np.argsort(-cover.columns.lengths[leaders], kind="stable")]
        self.rank = np.zeros(len(cover), np.int64)
        self.rank[self.leaders] = np.arange(len(leaders))
        self.rank = self.rank[self.orbit]

    def subtrees(self) -> list[Subtree]:
        subtrees = [
            root(len(self.orbit))._replace(free=np.zeros(len(self.orbit), np.bool_), share=0.0)
        ]
        for rank, leader in reversed(list(enumerate(self.leaders))):
            free = (self.rank >= rank) & (np.arange(len(self.rank)) != leader)
            subtrees.append(Subtree(np.array([leader], np.int32), free, float(free.mean() ** 6)))
        return subtrees

    def sizes(self, found: Array) -> Array:
        anchors = [self.leaders[self.rank[row].min()] if row.any() else None for row in found]
        return np.array(list(map(self.size, found, anchors)), np.int64)


def by_first_appearance(labels: Array) -> Array:
    _, first, number = np.unique(labels, return_index=True, return_inverse=True)
    return np.asarray(np.argsort(np.argsort(first))[number])
