"""The dense tables of a dynamic program: their entries, and how they are filled."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.cover import Cover
from ...model.labelling import Labelling
from ...runtime.threads import Pool
from ...support.sparse import Array, offsets
from .parameters import Tuning

if TYPE_CHECKING:
    from .decomposition import Schedule

INFINITY = {np.uint8: 255, np.uint16: 65535, np.int32: 1 << 29, np.int64: 1 << 60}  # by entry type


def entry_type(model: Cover | Labelling, schedule: "Schedule") -> Any:
    """The narrowest integer that is exact.

    In a cover without conflicts, any entry can be matched by the least one and, for each item in
    scope, its column and as many more as its row then lacks. So entries further above the least
    than that are never needed.
    """
    from .kernels.items import COLUMN, DEMAND, OWN

    network = schedule.network
    spread = int(network.costs.max(axis=1, initial=0).sum())
    if isinstance(model, Cover) and not model.has_conflicts:
        repairs = (network.kind & COLUMN) + network.needs[:, DEMAND] - network.needs[:, OWN]
        most = int(model.weight.max(initial=0)) * int(repairs.max(initial=0)) * (schedule.width + 3)
        spread = min(spread, most)
    return next((entry for entry, infinity in INFINITY.items() if spread < infinity), np.int64)


def slices(sizes: Array) -> Iterator[tuple[int, int]]:
    """Ranges of tables that take a moment each. A large table is a range by itself."""
    ends = np.cumsum(sizes + 100)
    first = 1
    while first < len(sizes):
        last = max(int(np.searchsorted(ends, ends[first - 1] + Tuning.table_slice)), first + 1)
        yield first, last
        first = last


class Tables:
    def __init__(self, schedule: "Schedule", entry: Any, wanted: Array | bool = True) -> None:
        """Tables that are not `wanted` get no room, and are left out."""
        from .kernels.tables import Program

        self.schedule, self.sizes = schedule, (schedule.plan.size * wanted).astype(np.int64)
        starts, network = offsets(self.sizes), schedule.network
        costs = network.costs[schedule.order]
        self.program = Program(
            schedule.items, network.automata, schedule.plan, costs, starts, INFINITY[entry]
        )
        self.arena = np.zeros(starts[-1], entry)
        self.lowered = np.zeros(1, np.int64)  # what has been taken off the tables, in all

    def fill(self, workers: int) -> Iterator[bool]:
        """Yields often: whether there can still be a solution."""
        from .kernels import tables as dp

        term = self.schedule.new_term()
        with Pool(workers) as threads:
            for first, last in slices(self.sizes):
                if self.sizes[first] < Tuning.table_slice // 2 or last > first + 1:
                    least = dp.fill(
                        self.program, self.arena, term, first, last, dp.WHOLE, self.lowered
                    )
                    yield least < self.program.infinity
                else:
                    yield from self.fill_large(first, workers, threads)

    def fill_large(self, table: int, workers: int, threads: Pool) -> Iterator[bool]:
        """Entries that differ in their highest digits are independent, so threads share them."""
        from .kernels import tables as dp

        program, size = self.program, int(self.sizes[table])
        pinned, part = self.schedule.cut(
            table, max(Tuning.part, min(size // 27, Tuning.table_slice))
        )
        terms, least = [self.schedule.new_term() for _ in range(workers)], program.infinity

        def fill_parts(begins: range, term: Any) -> int:
            fills = (
                dp.fill(
                    program, self.arena, term, table, table + 1, (pinned, b, b + part), self.lowered
                )
                for b in begins
            )
            return min(fills, default=program.infinity)

        stride = part * workers * -(-4 * Tuning.table_slice // part)
        for begin in range(0, size, stride):
            shares = [
                range(begin + i * part, min(begin + stride, size), part * workers)
                for i in range(workers)
            ]
            least = min(least, *threads.map(fill_parts, shares, terms))
            yield True
        start = int(program.offset[table])
        if least < program.infinity:
            dp.lower(self.arena, start, start + size, least, program.infinity)
            self.lowered += least
        yield least < program.infinity

    def trace(self, entries: Array | None = None, labels: Array | None = None) -> Array:
        """Each item's label.

        If tables were left out, give the labels of the items that they eliminate, and the entry of
        each table that they read.
        """
        from .kernels.tables import trace

        order = self.schedule.order
        entries = np.zeros_like(self.sizes) if entries is None else entries
        labels = np.zeros(len(order), np.int64) if labels is None else labels
        octets = self.arena.view(np.uint8).reshape(-1, self.arena.itemsize)
        trace(self.program, octets, self.schedule.new_term(), entries, labels)
        labels[order] = labels.copy()
        return labels
