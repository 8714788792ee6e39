"""The Stations form: Slater's R-domination as it stands, with no distance balls built."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.sparse import Array, Csr


@dataclass(frozen=True, eq=False)
class Stations:
    """Pick the fewest vertices so that each is within `need` of a pick or an existing station."""

    neighbours: Csr
    need: Array  # Slater's a
    supply: Array  # Slater's b: the distance to an existing station
    forced: Array
    lengths: Array | None = None  # for each of `neighbours.items`; None if all are 1
    floor = 0

    def __len__(self) -> int:
        return len(self.need)

    def __str__(self) -> str:
        return f"R-domination on {len(self):,} vertices"

    def cost(self, picked: Array) -> int:
        return int(np.count_nonzero(picked))

    @cached_property
    def peeling(self) -> tuple[Array, Array] | None:
        """The unforced vertices, leaves first, and their parents; None if they hold a cycle."""
        from ..support.peeling import peel

        order, parent = peel(self.neighbours.arrays, self.forced)
        return (order, parent) if len(order) == np.count_nonzero(~self.forced) else None
