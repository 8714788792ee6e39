"""Reductions for coverage and shares. They hold whatever the budget and the quota are.

Rows with the same sites become one, with the sum of their profits; so a site's private rows do too.
A site goes if another one costs no more and has all its rows.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...runtime.arrays import Lists, members
from ...runtime.jit import kernel
from ...support.sparse import Array, Csr, offsets
from ..cover import Cover
from ..locality.kernels import breadth_first
from ..locality.renumber import LARGE
from ..partial import PartialCover

WORK_PER_ENTRY = 40  # of the search for dominated sites


@dataclass(frozen=True, eq=False)
class Sites:
    """What remains of a partial cover once some sites are taken and others left out."""

    whole: PartialCover
    names: Array  # each site's column in the whole cover
    columns: Lists  # each site's rows, in no order
    rows: Lists
    cost: Array
    profit: Array
    taken: Array  # columns of the whole cover
    spent: int = 0  # on those
    earned: int = 0

    def __len__(self) -> int:
        return len(self.cost)

    @property
    def entries(self) -> int:
        return len(self.columns.items)

    def goal(self, most: int) -> tuple[int, int]:
        budget, quota = self.whole.goal(most)
        return budget - self.spent, quota - self.earned

    def assignment(self, picked: Array) -> Array:
        return self.whole.assignment(np.concatenate((self.taken, self.names[picked])))

    def taking(self, taken: Array) -> "Sites":
        """With the marked sites taken, and the rows that they meet worth no more."""
        met = np.zeros(len(self.profit), np.bool_)
        met[self.columns.items[np.repeat(taken, np.diff(self.columns.starts))]] = True
        return replace(
            self,
            profit=np.where(met, 0, self.profit),
            taken=np.concatenate((self.taken, self.names[taken])),
            spent=self.spent + int(self.cost[taken].sum()),
            earned=self.earned + int(self.profit[met].sum()),
        )

    def only(self, kept: Array) -> tuple["Sites", Array]:
        """With these sites, in this order, and equal rows merged; and each row's number or -1."""
        columns, rows, profit, row_of = merge_rows(self.columns, self.profit, kept)
        rest = self.names[kept], Lists(*columns), Lists(*rows), self.cost[kept], profit
        return Sites(self.whole, *rest, self.taken, self.spent, self.earned), row_of

    def undominated(self) -> Array:
        """The sites that stay. If they are many, breadth first, which suits the cache."""
        work, m = WORK_PER_ENTRY * self.entries, len(self.profit)
        kept = np.flatnonzero(undominated(self.columns, self.rows, self.cost, work))
        if self.entries <= LARGE:
            return kept
        rank = np.full(len(self), -1, np.int32)
        breadth_first(self.rows, self.columns, np.empty(m, np.int32), np.zeros(m, np.bool_), rank)
        return kept[np.argsort(rank[kept])]


def sites_of(whole: PartialCover, kept: Array | None = None) -> Sites:
    """All the sites, or those of the given columns."""
    cover, none = whole.cover, np.zeros(0, np.int64)
    lists = cover.columns.arrays, cover.rows.arrays
    every = Sites(whole, np.arange(len(cover)), *lists, whole.cost, whole.profit, none)
    return every.only(whole.sites if kept is None else kept)[0]


def as_cover(sites: Sites) -> tuple[Cover, int]:
    """The sites and then a penalty for each row; and the weight that is settled."""
    whole, n, m = sites.whole, len(sites), len(sites.profit)
    items = np.insert(sites.rows.items, sites.rows.starts[1:], np.arange(n, n + m))
    rows = Csr(offsets(np.diff(sites.rows.starts) + 1), items, n + m)
    cost, loss = np.pad(sites.cost, (0, m)), np.pad(sites.profit, (n, 0))
    lost = whole.total - sites.earned - int(sites.profit.sum())
    both = (cost, sites.spent), (loss, lost)
    (weight, offset), (size, used) = both if whole.is_share else both[::-1]
    places = np.pad(whole.cover.column_site[sites.names], (0, m), constant_values=-1)
    conflicts, limit = Csr.empty(n + m, n + m), whole.limit - used
    cover = Cover(rows, weight, size, conflicts, places, np.full(m, -1), max_size=limit)
    return cover, offset


@kernel
def merge_rows(
    columns: Lists, profit: Array, kept: Array
) -> tuple[tuple[Array, Array], tuple[Array, Array], Array, Array]:
    """By partition refinement: each site splits every class of rows into its own and the rest."""
    entries = 0
    for site in kept:
        entries += columns.starts[site + 1] - columns.starts[site]
    row_of, classes = np.zeros(len(profit), np.int32), 1
    split = np.zeros(entries + 1, np.int32)  # the newest class that a class has lost rows to
    for site in kept:
        first = classes
        for row in members(columns, site):
            if profit[row]:
                if split[row_of[row]] < first:
                    split[row_of[row]] = classes
                    classes += 1
                row_of[row] = split[row_of[row]]
    for old in range(classes):
        split[old] = -1  # from now on, the number of the class's row
    starts, items = np.zeros(len(kept) + 1, np.int64), np.zeros(entries, np.int32)
    ends, last = np.zeros(len(profit) + 2, np.int64), np.zeros(len(profit), np.int32)
    height = entries = 0
    for place in range(len(kept)):
        for row in members(columns, kept[place]):
            if profit[row]:
                if split[row_of[row]] < 0:
                    split[row_of[row]] = height
                    height += 1
                new = split[row_of[row]]
                if last[new] <= place:
                    last[new], items[entries] = place + 1, new
                    ends[new + 2] += 1
                    entries += 1
        starts[place + 1] = entries
    sums, across = np.zeros(height, np.int64), np.zeros(entries, np.int32)
    for row in range(len(profit)):
        row_of[row] = split[row_of[row]]
        if row_of[row] >= 0:
            sums[row_of[row]] += profit[row]
    for row in range(height):
        ends[row + 2] += ends[row + 1]
    for place in range(len(kept)):
        for entry in range(starts[place], starts[place + 1]):
            across[ends[items[entry] + 1]] = place
            ends[items[entry] + 1] += 1
    return (starts, items[:entries]), (ends[: height + 1], across), sums, row_of


@kernel
def undominated(columns: Lists, rows: Lists, cost: Array, work: int) -> Array:
    """A site goes only for one that is still there, so one of several equal sites stays."""
    kept, digest = np.zeros(len(cost), np.int32), np.zeros(len(cost), np.int64)
    mark = np.zeros(len(rows.starts) - 1, np.int32)
    for site in range(len(cost)):
        for row in members(columns, site):
            kept[site] = 1
            digest[site] |= 1 << (row & 63)
    for site in range(len(cost)):
        own = members(columns, site)
        if not len(own) or work < 0:
            continue
        rarest = own[0]
        for row in own:
            mark[row] = site + 1
            if len(members(rows, row)) < len(members(rows, rarest)):
                rarest = row
        work -= len(members(rows, rarest))
        for other in members(rows, rarest):
            if digest[site] & ~digest[other] or cost[other] > cost[site]:
                continue
            spare = len(members(columns, other)) - len(own)
            if spare >= 0 and kept[other] and other != site:
                for row in members(columns, other):
                    spare -= mark[row] != site + 1
                    work -= 1
                    if spare < 0:
                        break
                if spare >= 0:
                    kept[site] = 0
                    break
    return kept
