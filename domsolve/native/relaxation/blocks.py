"""A bound beyond the linear relaxation, from blocks of rows that are each solved exactly.

Each column's weight is shared out among the blocks that it serves. A solution then pays each block
at least that block's optimum, so the optima add up to a bound. With shares in proportion to the
relaxation's prices, the sum starts from its bound and rises with the size of the blocks.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from ...engine.run import Run
from ...engine.tree import root
from ...model.cover import Cover
from ...support.sparse import Array, Csr
from ..backtrack.branching import explorers
from .kernels.blocks import BLOCK, grow_blocks, new_blocks
from .lagrangian import Prices, relaxation_of
from .parameters import Tuning

EVEN = 0.03  # against the mean price: what each row claims besides its own price
GRAIN = 1024  # a column of mean weight has this much to share out
SETTING_UP = 300_000  # the work that a block takes before any search


def split_into_blocks(cover: Cover, size: int, first: int) -> Csr:
    """The rows of each block. The first block has the row `first`."""
    space = new_blocks(cover.rows.arrays, cover.columns.arrays)
    grow_blocks(cover.rows.arrays, cover.columns.arrays, size, first, space)
    count = len(cover.rows)
    return Csr.from_pairs(space[BLOCK], np.arange(count), int(space[BLOCK].max()) + 1, count)


class BlockBound:
    """Size limits and hidden rows are left out, which only relaxes the cover."""

    def __init__(self, cover: Cover, weight: Array, prices: Prices, run: Run) -> None:
        self.cover = replace(cover, min_size=0, max_size=None, separator=None, order=None)
        self.run, self.scale = run, GRAIN / max(weight.mean(), 1e-9)
        own = prices.rows[: len(cover.rows)]
        self.claim = own + EVEN * own.sum() / max(len(own), 1) + 1e-9
        claims = np.repeat(self.claim, cover.rows.lengths)
        claims *= 1 if cover.coefficient is None else cover.coefficient
        # Rounding errors in a column's shares stay far below this margin.
        whole = np.bincount(cover.rows.items, claims, len(cover)) * (1 + 1e-6)
        self.per_claim = weight * self.scale / np.maximum(whole, 1e-300)
        self.column_of = np.full(len(cover), -1, np.int32)
        self.bound, self.settled, self.steps = prices.bound, False, self.rounds()

    def ascend(self, work: int) -> None:
        while work > 0 and not self.settled:
            work -= next(self.steps, 0)

    def rounds(self) -> Iterator[int]:
        """Take larger blocks for as long as that pays. Yields the work done since last time."""
        size, most, failures = Tuning.first_block, 20 * Tuning.brief, 0
        while 2 * size <= len(self.cover.rows) and failures < 2:
            blocks, total, spent = split_into_blocks(self.cover, size, size), 0, 0
            yield 20 * len(self.cover.rows.items)
            for index in range(len(blocks)):
                least, work = yield from self.solve(blocks[index], most)
                total, spent = total + least, spent + work
            gap = min(self.run.cost, 1.2 * self.bound) - self.bound
            failures = (
                0 if total / self.scale - self.bound > Tuning.worthwhile * gap else failures + 1
            )
            self.bound = max(self.bound, total / self.scale)
            size, most = int(size * Tuning.growth), max(most, 100 * spent // len(blocks))
        self.settled = True

    def block(self, rows: Array) -> tuple[Array, Cover]:
        """The columns that serve some rows, and the cover of those rows at their shares."""
        cover, column_of = self.cover, self.column_of
        lists = cover.rows.take(rows)
        amounts = 1 if cover.coefficient is None else cover.coefficient[cover.rows.places(rows)]
        columns = np.unique(lists.items)
        width = len(columns)
        column_of[columns] = np.arange(width)
        claims = np.repeat(self.claim[rows], lists.lengths) * amounts
        shares = np.bincount(column_of[lists.items], claims) * self.per_claim[columns]
        weight, size = shares.astype(np.int64), np.ones(width, np.int64)
        part = cover.part(rows, columns, column_of, weight=weight, size=size)
        column_of[columns] = -1
        return columns, part

    def solve(self, rows: Array, most: int) -> Generator[int, None, tuple[int, int]]:
        """A block's optimum, or its relaxation's if that takes over `most` work; and the work."""
        (columns, part), known = self.block(rows), self.run.incumbent.best
        cost = part.ceiling + 1 if known is None else part.cost(known[columns])
        explorer, rest, spent = explorers(part, cost)(), [root(len(part))], 0
        yield SETTING_UP
        while rest and cost and spent < most:
            outcome = explorer.explore_all(rest, cost - 1, Tuning.brief)
            cost = min([cost, *(part.cost(found[0]) for found in outcome.found)])
            rest, spent = outcome.rest, spent + outcome.work
            yield outcome.work
        if rest and cost:
            relaxation = relaxation_of(part)
            relaxation.ascend(100 * relaxation.pass_work)
            cost = int(max(relaxation.prices().bound, 0))
        return cost, spent
