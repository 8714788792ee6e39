"""Observation that propagates, as rows on demand: some picked column sees into every fort.

After Bläsius and Göttlicher, "An Efficient Algorithm for Power Dominating Set" (arXiv 2306.09870).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...support.sparse import Array, Csr, offsets
from ..separator import Separator

if TYPE_CHECKING:
    from .spread import Spread

PASSES = 24  # over the graph: the most work for a step that can be cut short
LEAST_WORK = 4_000_000


@dataclass(frozen=True, eq=False)
class Forts(Separator):
    """Every needed vertex is observed: by a picked column, or by propagation.

    An observed vertex that propagates, and has just one unobserved successor, observes that too.
    """

    successors: Csr
    observers: Csr  # for each vertex, the columns that observe it outright
    propagating: Array
    needed: Array
    weight: Array  # of each column, to guide the heuristics
    known: Array | None = None  # the vertices that are observed whatever is picked

    def missed(self, picked: Array) -> Csr:
        from .rows import small_forts
        from .spread import LEFT

        spread = self._after(picked)
        if not spread.state[LEFT]:
            return Csr.empty(0, len(picked))
        bridges = self.propagating & ~spread.unobserved
        lengths, hashes, columns = small_forts(
            self._blank(), spread.unobserved, bridges, self._work
        )
        owners = Csr(offsets(lengths), columns, len(picked)).owners()
        rows = Csr.from_pairs(owners, columns, len(lengths), len(picked))
        return rows.take(np.sort(np.unique(hashes, return_index=True)[1]))

    def accepts(self, picked: Array) -> bool:
        return not (self._after(picked).unobserved & self.needed).any()

    def accepted(self, sets: Array) -> Array:
        from .sets import judge

        return judge(self._after(np.asarray(sets.all(axis=0))), np.ascontiguousarray(sets))

    def repair(self, picked: Array) -> Array | None:
        from .sets import complete

        picked = picked.copy()
        return (
            self.varied(picked, 0) if complete(self._after(picked), picked, self._price) else None
        )

    def varied(self, picked: Array, seed: int) -> Array:
        from .sets import thin_out

        rng, varied = np.random.default_rng(seed), np.zeros(len(picked), np.bool_)
        columns = rng.permutation(np.flatnonzero(picked))
        columns = columns[np.argsort(-self._price[columns], kind="stable")]
        thin_out(
            self._after(varied),
            columns,
            self._price,
            int(rng.integers(1 << 60)),
            self._work,
            varied[:0],
        )
        varied[columns[columns >= 0]] = True
        return varied

    def replaceable(self, weight: Array) -> Array:
        from .rows import drop_replaceable

        dropped = np.zeros(len(weight), np.bool_)
        spread, rank = self._after(dropped), np.unique(weight, return_inverse=True)[1]
        drop_replaceable(spread, np.lexsort((-spread.gain, rank)), rank, dropped, self._work)
        return dropped

    def indispensable(self) -> Array:
        from .sets import thin_out

        vital = np.zeros(len(self.weight), np.bool_)
        thin_out(self._after(vital), np.arange(len(vital)), self._price, 0, self._work, vital)
        return vital

    def renamed(self, column_of: Array, width: int, taken: Array) -> "Forts":
        weight, kept = np.zeros(width, self.weight.dtype), column_of >= 0
        np.add.at(weight, column_of[kept], self.weight[kept])
        observers = self.observers.rename(column_of, width)
        return replace(self, observers=observers, weight=weight, known=self._seen(taken))

    @property
    def _work(self) -> int:
        size = 4 * len(self.needed) + len(self.successors.items) + len(self.observers.items)
        return LEAST_WORK + PASSES * size

    @cached_property
    def _price(self) -> Array:
        """The weights as positive floats."""
        shift = max(int(self.weight.max(initial=0)).bit_length() - 52, 0)
        return np.maximum((self.weight >> shift).astype(np.float64), 1e-3)

    def _seen(self, picked: Array) -> Array:
        seen = self.observers.count(picked) > 0
        return seen if self.known is None else np.asarray(seen | self.known)

    def _blank(self) -> "Spread":
        from .spread import new_spread

        graph, observers = self.successors, self.observers
        lists = graph.arrays, graph.transposed.arrays, observers.arrays, observers.transposed.arrays
        return new_spread(lists, self.propagating.copy(), self.needed.copy())

    def _after(self, picked: Array) -> "Spread":
        from .spread import hide

        spread = self._blank()
        hide(spread, np.flatnonzero(~self._seen(picked)).astype(np.int32))
        return spread
