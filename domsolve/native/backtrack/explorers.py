"""The three kernels that search a cover, each behind the interface of an explorer."""

import numpy as np

from ...engine.run import STRATEGIES
from ...engine.tree import Explorer, Outcome, Subtree
from ...model.cover import Cover
from ...runtime.lists import Lists
from ...support.sparse import Array
from ..relaxation.lagrangian import relaxation_of
from .kernels import adjacency as sparse
from .kernels import bitset as dense
from .kernels import bitset_stack, weighted, weighted_stack
from .kernels.components import Components
from .kernels.prices import LONGEST_COLUMN
from .kernels.weighted_stack import GONE
from .parameters import Tuning

STACK_BYTES = 1 << 27
BATCH_BYTES = 1 << 20
FIRST_PASSES = 150  # of the relaxation, which gives a large cover its first prices
NO_ORBITS = np.zeros(0, np.int64), np.zeros(0, np.int64)
DROPPING_SHARE = 0.7  # of a tree, below the branch that drops a column


def sparse_state(cover: Cover) -> sparse.Sparse:
    total = int(cover.size.sum())
    sizes = (
        min(cover.min_size, total + 1),
        total if cover.max_size is None else min(cover.max_size, total),
    )
    lists = cover.rows.arrays, cover.columns.arrays, cover.conflicts.arrays
    return sparse.new_sparse(
        *lists,
        cover.machine_weights[0],
        cover.size.astype(np.int64),
        sizes,
        cover.demands,
        (cover.coefficients, cover.column_coefficients),
    )


class DenseExplorer(Explorer):
    """For columns that all weigh the same."""

    components: Components | None = None  # if the cover must be connected

    def __init__(self, cover: Cover, limit: int, listing: bool) -> None:
        self.cover, self.listing = cover, listing
        self.depth = min(limit, cover.ceiling) // cover.unit
        conflicts = cover.conflicts.dense() if cover.has_conflicts else np.zeros((0, 0), np.bool_)
        self.stack = bitset_stack.new_search(cover.rows.dense(), conflicts, self.depth)
        room = BATCH_BYTES // (len(cover) + 1) + 1 if listing else 1
        self.found = np.zeros((room, self.depth + 1), np.int32)

    @staticmethod
    def fits(cover: Cover, limit: int) -> bool:
        if (
            not cover.unit
            or cover.min_size
            or cover.has_demands
            or cover.columns.lengths.max(initial=0) > LONGEST_COLUMN
        ):
            return False
        depth = min(limit, cover.ceiling) // cover.unit
        return bitset_stack.stack_bytes(len(cover.rows), len(cover), depth) < STACK_BYTES

    def search(self, subtree: Subtree, picks: int, work: int) -> int:
        prefix, free, _, fresh, _ = subtree
        return dense.search(
            self.stack, prefix, free, fresh, picks, work, self.found, *NO_ORBITS, self.components
        )

    def picks_left(self, subtree: Subtree, limit: int) -> int:
        return min(limit // self.cover.unit, self.depth) - len(subtree.picked)

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        if (picks := self.picks_left(subtree, limit)) < 0:
            return Outcome([], [], 0, 0)
        return self.outcome(subtree, range(1, self.search(subtree, picks, work) + 1))

    def explore_orbits(
        self, subtree: Subtree, limit: int, work: int, orbit: Array, allowance: Array
    ) -> tuple[Outcome, Array | None]:
        """One column of each orbit in turn. The rest is only that of the last one's branch.

        Also returns the columns of the orbits that were not reached, unless the subtree is over.
        """
        if (picks := self.picks_left(subtree, limit)) < 0:
            return Outcome([], [], 0, 0), None
        s, (prefix, free, _, fresh, _) = self.stack, subtree
        levels = dense.search(
            s, prefix, free, fresh, picks, work, self.found, orbit, allowance, None
        )
        return self.outcome(subtree, range(2, levels + 1)), s.free.copy() if levels else None

    def outcome(self, subtree: Subtree, unfinished: range) -> Outcome:
        s, n = self.stack, len(self.cover)
        nodes, spent, count = s.counters.tolist()[:3]
        found = as_matrices(self.found[:count], subtree.picked, n)
        rest, share = [], subtree.share
        for level in unfinished:
            blocks, tried = s.blocks.item(level), s.tried.item(level)
            left = int.from_bytes(s.branches[level, :blocks].tobytes(), "little").bit_count()
            # Earlier branches are the larger, since later ones do without their columns.
            kept, before = ((k / max(left + tried, 1)) ** 3 for k in (left, left + 1))
            if left:
                masks, free = s.level_candidates[level, :blocks], np.zeros(n, np.bool_)
                live = np.unpackbits(masks.view(np.uint8), bitorder="little")
                free.put(s.name[level].compress(live), True)
                picked = np.concatenate((subtree.picked, s.picked[1:level]))
                rest.append(Subtree(picked, free, share * kept, fresh=False))
            share *= before - kept
        return Outcome(found, rest, nodes, spent, int(s.picked[1]))


class WeightedExplorer(Explorer):
    """For weights, demands and penalties, where tiles of the matrix fit in memory."""

    components: Components | None = None

    def __init__(self, cover: Cover, limit: int, listing: bool) -> None:
        self.cover, self.listing = cover, listing
        self.common = int(np.gcd.reduce(cover.weight)) or 1
        depth, size = most_picks(cover, limit), cover.size.astype(np.int64)
        amounts = Lists(cover.columns.starts, cover.column_coefficients)
        self.stack = weighted_stack.new_search(
            (cover.columns.arrays, amounts, cover.conflicts.arrays),
            cover.demands,
            cover.weight // self.common,
            size,
            int(size.sum() if cover.max_size is None else min(cover.max_size, size.sum())),
            depth,
        )
        if len(cover.rows) > Tuning.few_rows:
            relaxation = relaxation_of(cover)
            relaxation.advance(FIRST_PASSES)
            scale = self.stack.per_weight / self.common
            self.stack.first_price[:] = relaxation.prices().rows[: len(cover.rows)] * scale
            self.stack.first_part[:] = relaxation.parts
        room = BATCH_BYTES // (len(cover) + 1) + 2 if listing else 1
        self.found = np.zeros((room, depth + 2), np.int32)

    @staticmethod
    def fits(cover: Cover, limit: int) -> bool:
        if cover.is_big or cover.min_size or not 0 < len(cover.rows) <= weighted.MOST_ROWS:
            return False
        if cover.demands.max() > weighted.MOST_DEMAND:
            return False
        shape = len(cover.rows), len(cover), len(cover.rows.items)
        return (
            len(cover) > 0
            and weighted_stack.stack_bytes(*shape, most_picks(cover, limit)) < STACK_BYTES
        )

    def search(self, subtree: Subtree, limit: int, work: int) -> int:
        prefix, free, _, fresh, _ = subtree
        return weighted.search(
            self.stack, prefix, free, fresh, limit, work, self.found, self.components
        )

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        s, n, prefix, share = self.stack, len(self.cover), subtree.picked, subtree.share
        levels = self.search(subtree, limit // self.common, work)
        nodes, spent, count = s.counters.tolist()
        rest = []
        for level, frame in enumerate(s.frame[:levels].tolist()):
            names, free = s.name[frame, : s.width[frame]], np.zeros(n, np.bool_)
            free[names] = s.scaled_cost[level, : len(names)] < GONE
            picked = np.concatenate((prefix, s.picked[1 : level + 1]))
            kept = share if level + 1 == levels else share * DROPPING_SHARE
            rest.append(Subtree(picked, free, kept, fresh=False))
            share -= kept
        found = as_matrices(self.found[:count], prefix, n)
        return Outcome(found, rest, nodes, spent, int(s.picked[1]) if levels > 1 else -1)


def most_picks(cover: Cover, limit: int) -> int:
    return int(np.searchsorted(np.cumsum(np.sort(cover.weight)), limit, side="right"))


def as_matrices(found: Array, prefix: Array, width: int) -> list[Array]:
    """From rows that each hold a count and then that many columns."""
    if not len(found):
        return []
    rows, places = np.nonzero(np.arange(1, found.shape[1]) <= found[:, :1])
    matrix = np.zeros((len(found), width), np.bool_)
    matrix[rows, found[rows, places + 1]] = matrix[:, prefix] = True
    return [matrix]


class SparseExplorer(Explorer):
    """For any cover. Weights beyond 64 bits are rounded down, so it may find sets that lose."""

    def __init__(self, cover: Cover, strategy: str, listing: bool) -> None:
        self.stack, self.shift = sparse_state(cover), cover.machine_weights[1]
        self.strategy, self.listing = STRATEGIES.index(strategy), listing
        self.found = np.zeros(
            (BATCH_BYTES // (len(cover) + 1) + 1 if listing else 1, len(cover)), np.bool_
        )

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        s, (picked, free, share, fresh, _) = self.stack, subtree
        depth = sparse.search(
            s, picked, free, fresh, limit >> self.shift, self.strategy, work, self.found
        )
        nodes, spent, count = (int(s.state[i]) for i in (sparse.NODES, sparse.WORK, sparse.FOUND))
        marks, rest = [*s.marks[: max(depth, 0)].tolist(), int(s.state[sparse.TRAIL]) - 1], []
        picked, begin = np.concatenate((picked, s.trail[marks[:-1]])), 0
        for level, mark in enumerate(marks if depth >= 0 else []):
            free, share = free.copy(), share / 2 if level < depth else share
            free[s.trail[begin : mark + 1]], begin = False, mark
            rest.append(Subtree(picked[: len(subtree.picked) + level], free, share, fresh=False))
        found = [self.found[:count].copy()] if count else []
        return Outcome(found, rest, nodes, spent, int(s.trail[marks[0]]) if depth > 0 else -1)
