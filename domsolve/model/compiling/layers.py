"""A cover in the making, whose columns come in layers, each with a column for every vertex."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...problem import Problem
from ...support.sparse import Array, Csr
from ...support.weights import exact_array
from ..compiled import Compiled
from ..cover import Cover
from ..separator import Separator
from .restrictions import restricted_cover
from .rows import Rows, stacked

Decoder = Callable[[Array], Array]  # from picks, layer by vertex in the last two axes, to labels


def first_layer(picked: Array) -> Array:
    return picked[..., 0, :].astype(np.int8)


@dataclass
class Layers:
    problem: Problem
    order: Array | None
    separator: Separator | None = None
    rows: list[Rows] = field(default_factory=list)
    conflicts: list[tuple[Array, Array]] = field(default_factory=list)  # pairs, in both directions
    layers: list[tuple[Any, ...]] = field(default_factory=list)

    @property
    def n(self) -> int:
        return len(self.problem.graph)

    @property
    def width(self) -> int:
        return self.n * len(self.layers)

    def add(self, weight: Any, size: Any, forced: Any = False, banned: Any = False) -> Array:
        """Add a layer, and return its columns. Each argument may be one value for all."""
        self.layers.append((weight, size, forced, banned))
        return np.arange(self.width - self.n, self.width)

    def forbid(self, ones: Array, others: Array) -> None:
        self.conflicts += [(ones, others), (others, ones)]

    def _joined(self, place: int, kind: type) -> Array:
        blank: Array = np.zeros(self.n, kind)
        return np.concatenate([blank + layer[place] for layer in self.layers])

    def compile(self, decode: Decoder = first_layer) -> Compiled:
        rows, width = stacked(self.rows, self.width), self.width
        conflicts = Csr.empty(width, width)
        if self.conflicts:
            ones, others = map(np.concatenate, zip(*self.conflicts, strict=True))
            conflicts = Csr.from_pairs(ones, others, width, width)
        weight = self._joined(0, np.int64)
        cover = Cover(
            rows.lists,
            weight if len(self.layers) == 1 else exact_array(weight),
            self._joined(1, np.int64),
            conflicts,
            np.tile(np.arange(self.n), len(self.layers)),
            rows.site,
            order=self.order,
            demand=rows.demand,
            coefficient=rows.coefficient,
            separator=self.separator,
        )
        forced, banned = self._joined(2, np.bool_), self._joined(3, np.bool_)
        settled, column_of, forced = restricted_cover(cover, self.problem, forced, banned)
        shape, free = (len(self.layers), self.n), np.flatnonzero(column_of >= 0)

        def lift(picked: Array) -> Array:
            every = np.tile(forced, (*picked.shape[:-1], 1))
            every[..., free] = picked[..., column_of[free]]
            return decode(every.reshape(*picked.shape[:-1], *shape))

        offset = int(cover.weight[forced].sum())
        return Compiled(settled, lift, offset, columns=column_of.reshape(shape))
