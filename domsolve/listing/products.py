"""The optima of a large cover, as the product of those of its components.

The known optimum comes first. Once the columns that all optima agree on are fixed, a real network
falls into many small components. They turn like the wheels of an odometer, the smallest fastest,
so a hard one is not searched until every set that needs no search of it has been given.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..engine.run import Log, Run
from ..long_runs.job import Job, LongRun
from ..model import components
from ..model.cover import Cover
from ..support.sparse import Array
from .search import TreeListing
from .variation import Variation

FEW_PICKS = 24  # up to which one tree lists the whole cover as soon
FIRST_WHEEL = 10  # picks: the smallest components turn as one, so that batches are long
CELLS = 1 << 20  # of a batch, and of what one wheel keeps for its next revolution


class Wheel:
    """The optima of one part, as matrices. The first is the known one, alone."""

    def __init__(self, columns: Array, cover: Cover, picked: Array, run: Run) -> None:
        self.columns, self.cover, self.picked, self.run = columns, cover, picked, run
        self.kept: list[Array] | None = None

    def __iter__(self) -> Iterator[Array]:
        yield self.picked[None]
        yield from self.search() if self.kept is None else self.kept

    def search(self) -> Iterator[Array]:
        job = Job(LongRun(), "", self.cover, replace(self.run, log=Log()))
        kept, cells = list[Array](), 0
        for found, _ in TreeListing(job, None, []).search(lambda: self.cover.cost(self.picked)):
            if len(found := found[(found != self.picked).any(axis=1)]):
                cells += found.size
                kept = [*kept, found] if cells <= CELLS else []
                yield found
        self.kept = kept if cells <= CELLS else None

    def rows(self) -> Iterator[Array]:
        return (row for matrix in self for row in matrix)


def optima(variation: Variation, seconds: float) -> Iterator[Array]:
    """Matrices of covers. The cover has no size limits. A solve may take `seconds`."""
    current = variation.picked.copy()
    yield current[None].copy()
    variation.settle(seconds)
    if not (wheels := _wheels(variation)):
        return
    (first, *others), height = wheels, CELLS // len(current) + 1
    turning = [wheel.rows() for wheel in others]
    for rows in turning:
        next(rows)
    matrices = iter(first)
    next(matrices)
    while True:
        for matrix in matrices:
            for begin in range(0, len(matrix), height):
                variation.run.clock.check()
                batch = np.tile(current, (len(part := matrix[begin : begin + height]), 1))
                batch[:, first.columns] = part
                yield batch
        for place, wheel in enumerate(others):
            if (row := next(turning[place], None)) is not None:
                current[wheel.columns] = row
                break
            turning[place] = wheel.rows()
            current[wheel.columns] = next(turning[place])
        else:
            return
        matrices = iter(first)


def _wheels(variation: Variation) -> list[Wheel]:
    columns, cover = variation.rest()
    if not len(columns):
        return []
    picked, part_of = variation.picked[columns], components.components(cover)
    order = np.argsort(np.bincount(part_of), kind="stable")
    picks = np.maximum(np.bincount(part_of, picked), 1)[order]
    rank = np.empty_like(order)
    rank[order] = np.where(np.cumsum(picks) <= FIRST_WHEEL, 0, np.arange(len(order)))
    return [
        Wheel(columns[members], part, picked[members], variation.run)
        for members, part in components.split(cover, rank[part_of])
    ]
