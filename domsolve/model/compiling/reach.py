"""Who can dominate whom: distance balls, and the targets that existing facilities leave."""

from functools import cached_property

import numpy as np

from ...errors import UnsupportedError
from ...problem import Problem
from ...runtime.clock import SLICE, Clock
from ...runtime.limits import MAX_BALL_ENTRIES, free_memory
from ...runtime.lists import Lists
from ...support.sparse import Array, Csr, offsets

BYTES_PER_ENTRY = 64  # through compiling, reducing and solving


BALLS = "the distance balls of this radius"


def check_entries(entries: int, what: str) -> None:
    limit = MAX_BALL_ENTRIES
    if entries > 1 << 20:
        limit = min(limit, free_memory() // BYTES_PER_ENTRY)
    if entries > limit:
        raise UnsupportedError(f"{what} hold over {limit:,} entries, which won't fit in memory")


class Reach:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock = problem, clock

    @cached_property
    def targets(self) -> Array:
        """The targets that no existing facility serves."""
        problem = self.problem
        if problem.outside is None:
            return problem.targeted
        if problem.lengths is not None:
            from .lengths import from_outside

            return problem.targeted & (from_outside(problem) > problem.radii)
        from .breadth_first import spread_supply

        graph, by_supply = problem.graph.successors.arrays, np.argsort(problem.outside)
        radii = 1 if problem.radii is None else problem.radii
        return problem.targeted & (spread_supply(graph, problem.outside, by_supply) > radii)

    @cached_property
    def dominators(self) -> Csr:
        """For each vertex, the other vertices within its radius."""
        graph, radii = self.problem.graph.predecessors, self.problem.radii
        if radii is None:
            return graph
        if self.problem.lengths is not None:
            return self._along_lengths()
        from .breadth_first import walk_balls

        n = len(graph)
        starts, items = np.zeros(n + 1, np.int64), np.zeros(0, np.int32)
        for _ in ("measure", "fill"):
            centre, seen, queue = 0, np.full(n, -1, np.int32), np.empty(n, np.int32)
            while centre < n:
                self.clock.check()
                centre = walk_balls(
                    graph.arrays, radii, centre, seen, queue, Lists(starts, items), SLICE
                )
                check_entries(int(starts[centre]), BALLS)
            items = items if len(items) else np.zeros(starts[-1], np.int32)
        return Csr.from_pairs(Csr(starts, items, n).owners(), items, n, n)

    def _along_lengths(self) -> Csr:
        from .lengths import balls

        n, entries = len(self.problem.graph), 0
        batches = [(np.zeros(0, np.int32), np.zeros(0, np.int32))]
        for batch in balls(self.problem, self.clock):
            batches.append(batch)
            check_entries(entries := entries + len(batch[0]), BALLS)
        centres, items = map(np.concatenate, zip(*batches, strict=True))
        return Csr.from_pairs(centres, items, n, n)

    @cached_property
    def closed(self) -> tuple[Csr, Array]:
        """Each vertex's dominators with itself, and where among the items it stands itself."""
        near, own = self.dominators, np.arange(len(self.dominators))
        places = near.starts[:-1] + np.diff(offsets(near.items < near.owners())[near.starts])
        starts = near.starts + np.arange(len(near) + 1)
        return Csr(starts, np.insert(near.items, places, own), near.width), places + own

    @property
    def dominated(self) -> Csr:
        """For each vertex, the other vertices whose radius it is in."""
        if self.problem.radii is None:
            return self.problem.graph.successors
        return self.dominators.transposed
