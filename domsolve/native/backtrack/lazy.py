"""The native search for a cover with any separator: list by the known rows, and learn from rejects.

A subtree means the same whatever rows are known, so each explorer may learn its own. Symmetries of
the known rows need not respect the hidden ones, so none are used.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.tree import Explorer, Outcome, Subtree
from ...model.cover import Cover
from ...model.hidden_rows import stacked, with_more_rows
from ...support.sparse import Array, Csr

MOST_ROWS = 1024  # fitted: beyond these, and two for each column, rows cost more than they prune
LEAST_BATCH = 8
QUESTIONS = 4  # to the separator, about one batch

# Work, in the units of a slice: a constant, and so much for each column
ACCEPTING, SEPARATING, BUILDING = (50, 10), (40_000, 300), (100_000, 100)


class OnDemandExplorer(Explorer):
    """`lister` makes a listing explorer for a cover without a separator.

    That explorer stops once its array `found` is full, so a shorter one makes for smaller batches.
    """

    def __init__(self, cover: Cover, lister: Callable[[Cover], Any], listing: bool) -> None:
        assert cover.separator
        self.separator, self.known = cover.separator, replace(cover, separator=None)
        self.lister, self.listing, self.batch = lister, listing, LEAST_BATCH
        self.learnt = self.pending = Csr.empty(0, len(cover))
        self.build()

    def cost(self, step: tuple[int, int]) -> int:
        return step[0] + step[1] * len(self.known)

    def build(self) -> None:
        """Start to use the pending rows. If there are too many rows, the longest go."""
        rows, most = stacked([self.pending, self.learnt]), MOST_ROWS + 2 * len(self.known)
        self.learnt = rows.take(np.argsort(rows.lengths, kind="stable")[:most])
        self.pending = Csr.empty(0, rows.width)
        self.inner: Any = self.lister(with_more_rows(self.known, self.learnt))
        self.room, self.due = self.inner.found, self.cost(BUILDING) + 20 * len(rows.items)

    def explore(self, subtree: Subtree, limit: int, work: int) -> Outcome:
        if not self.pending.lengths.all():
            return Outcome([], [], 0, 0)
        if len(self.pending) and self.due <= 0:
            self.build()
        self.inner.found = self.room[: self.batch]
        outcome: Outcome = self.inner.explore(subtree, limit, work)
        found, spent = [], outcome.work
        for sets in outcome.found:
            accepted = self.separator.accepted(sets)
            spent += len(sets) * self.cost(ACCEPTING) + self.learn(sets[~accepted])
            found += [sets[accepted]] if accepted.any() else []
            doubling = self.listing and 2 * accepted.sum() > len(sets)
            self.batch = (
                min(2 * self.batch, 1 << 16) if doubling else max(self.batch // 2, LEAST_BATCH)
            )
        if found and not self.listing:  # the limit will fall below all of them
            sets = np.concatenate(found)
            found = [sets[[np.argmin(sets @ self.known.weight)]]]
        self.due -= spent + self.cost(SEPARATING) // 2
        return outcome._replace(found=found, work=spent)

    def learn(self, rejected: Array) -> int:
        """Ask about sets that no pending row explains. Returns the work."""
        rows = self.pending
        for question in range(QUESTIONS):
            if len(rows) and len(rejected) and rows.lengths.all():
                met = np.logical_or.reduceat(rejected[:, rows.items], rows.starts[:-1], axis=1)
                rejected = rejected[met.all(axis=1)]
            if not len(rejected):
                return question * self.cost(SEPARATING)
            rows, rejected = self.separator.missed(rejected[0]), rejected[1:]
            self.pending = stacked([self.pending, rows])
        return QUESTIONS * self.cost(SEPARATING)
