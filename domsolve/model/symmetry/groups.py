"""Automorphisms of a coloured digraph, by individualisation and refinement.

Every generator is tested against the arcs, so a group found here is never too large.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...support.sparse import Array, Csr
from ..cover import Cover
from .refine import merge_orbits, pair_off, preserves, refine

ANY_TRACES = np.zeros(0, np.int64)
FEW_ELEMENTS = 24


class Group(NamedTuple):
    generators: list[Array]
    orbit: Array  # for each node, the first node of its orbit
    order: int

    @property
    def is_listed(self) -> bool:
        """Whether the generators are all its elements."""
        return len(self.generators) == self.order

    def listed(self) -> "Group":
        """The same with all its elements, if they are few."""
        elements = [np.arange(len(self.orbit))]
        seen = {elements[0].tobytes()}
        for element in elements:
            if max(self.order, len(elements)) > FEW_ELEMENTS:
                return self
            for product in map(element.take, self.generators):
                if (key := product.tobytes()) not in seen:
                    seen.add(key)
                    elements.append(product)
        return Group(elements, self.orbit, len(elements))

    def stabiliser(self, node: int) -> "Group":
        """Of a listed group."""
        kept = [element for element in self.generators if element[node] == node]
        return Group(kept, np.minimum.reduce(kept), len(kept))


class _Stage(NamedTuple):
    colour: Array
    traces: Array
    target: int


@dataclass
class Digraph:
    forward: Csr
    backward: Csr  # may be empty if the arcs are symmetric

    def automorphisms(self, colour: Array, go_on: Callable[[], bool], moving: float = 0) -> Group:
        """The whole group of the nodes of nonzero colour, or a part if `go_on` says to stop.

        It is not looked for if it can't move the share `moving` of those nodes.
        """
        values = np.where(colour == 0, 0, (colour * 0x1E3779B97F4A7C15 >> 7) ** 3 + colour << 1 | 1)
        path = [self._refine(values, -1)]
        generators: list[Array] = []
        orbit, order = np.arange(len(colour)), 1
        if moving and path[0].target:
            classes = np.unique(path[0].colour[colour != 0], return_counts=True)[1]
            if classes[classes > 1].sum() < moving * classes.sum():
                return Group(generators, orbit, order)
        while path[-1].target:
            if not go_on():
                return Group(generators, orbit, order)
            path.append(self._refine(path[-1].colour, _cell(path[-1])[0]))
        for depth in reversed(range(len(path) - 1)):
            first, *others = _cell(path[depth])
            for node in others:
                if orbit[node] == node:  # or else an earlier node has answered for it
                    image = self._match(path, depth, node, colour, go_on)
                    if image is not None:
                        generators.append(image)
                        merge_orbits(orbit, image)
            order *= int(np.count_nonzero(orbit == orbit[first]))
        return Group(generators, orbit, order)

    def _refine(self, colour: Array, node: int, expected: Array = ANY_TRACES) -> _Stage:
        return _Stage(*refine(self.forward.arrays, self.backward.arrays, colour, node, expected))

    def _match(
        self, path: list[_Stage], depth: int, node: int, colour: Array, go_on: Callable[[], bool]
    ) -> Array | None:
        """An automorphism that follows `path` to `depth` and then maps its next node to `node`."""
        pending = [(depth, path[depth].colour, node)]
        while pending and go_on():
            depth, above, node = pending.pop()
            stage = self._refine(above, node, path[depth + 1].traces)
            if stage.target < 0:
                continue
            image = pair_off(path[depth + 1].colour, stage.colour)
            if len(image) and preserves(self.forward.arrays, colour, image):
                return image
            if depth + 2 < len(path):
                pending += [(depth + 1, stage.colour, u) for u in reversed(_cell(stage))]
        return None


def _cell(stage: _Stage) -> list[int]:
    return list((stage.colour == stage.target).nonzero()[0].tolist())


class CoverSymmetry:
    """The symmetries of what is left of a cover, with all its numbers and conflicts.

    An entry whose coefficient is not 1 is also a node of that colour, between its row and column.
    """

    REFINEMENTS = 300
    MOVING = 0.5  # a few twins cost more to find than they save

    def __init__(self, cover: Cover) -> None:
        n, m = len(cover), len(cover.rows)
        down = Csr(cover.columns.starts, cover.columns.items + np.int32(n), n + m)
        down = down | cover.conflicts if cover.has_conflicts else down
        starts = np.concatenate((down.starts, down.starts[-1] + cover.rows.starts[1:]))
        arcs = Csr(starts, np.concatenate((down.items, cover.rows.items)), n + m)
        heavy = np.flatnonzero(cover.coefficients > 1)
        self.heavy = (
            cover.rows.starts.searchsorted(heavy, "right") - 1,
            cover.rows.items[heavy],
            cover.coefficients[heavy],
        )
        if len(heavy):
            ends = np.concatenate((n + self.heavy[0], self.heavy[1]))
            middles, size = np.tile(n + m + np.arange(len(heavy)), 2), n + m + len(heavy)
            tails = np.concatenate((arcs.owners(), ends, middles))
            arcs = Csr.from_pairs(tails, np.concatenate((arcs.items, middles, ends)), size, size)
        self.graph, self.cover = Digraph(arcs, Csr.empty(len(arcs), len(arcs))), cover
        kinds: dict[tuple[int, int], int] = {}
        pairs = zip(cover.weight.tolist(), cover.size.tolist(), strict=True)
        self.kinds = np.full(n, 2)
        if not cover.unit:
            self.kinds[:] = [kinds.setdefault(pair, len(kinds) + 2) for pair in pairs]

    def group(self, picked: Array, free: Array) -> Group:
        """Of the open rows and the free columns, whose nodes come first."""
        budget = iter(range(self.REFINEMENTS, 0, -1))
        colours = self.colours(picked, free)
        return self.graph.automorphisms(colours, lambda: next(budget, 0) > 0, self.MOVING).listed()

    def colours(self, picked: Array, free: Array) -> Array:
        cover, free = self.cover, free.copy()
        chosen = np.zeros(len(cover), np.bool_)
        chosen[picked] = True
        for column in picked.tolist() if cover.has_conflicts else ():
            free[cover.conflicts[column]] = False
        lack = np.maximum(cover.demands - cover.supply(chosen), 0)
        rows, columns, amounts = self.heavy
        amounts = np.minimum(amounts, lack[rows]) * free[columns]
        # The three kinds of node share no colour: a row's is 1, or above any column's.
        row_colour = np.where(lack > 1, lack << 32, lack)
        return np.concatenate((self.kinds * free, row_colour, -amounts * (amounts > 1)))
