"""Sigma and rho as covers: lower bounds as rows on the set, upper ones on its complement."""

import math
from dataclasses import replace

import numpy as np

from ...support.counts import ANY, Counts
from ...support.sparse import Array, Csr
from ..compiled import Compiled
from .codes import TELLS_CHOSEN_APART, separating_rows
from .layers import Layers, first_layer
from .reach import Reach
from .restrictions import complement
from .rows import Rows, neighbourhood_rows, tuple_rows


class CountCovers:
    """Each vertex's least and most chosen dominators: [0] if it is unchosen, [1] if chosen."""

    def __init__(
        self,
        reach: Reach,
        order: Array | None,
        conditions: list[tuple[Counts, Counts, Array]] | None = None,
    ) -> None:
        self.problem, self.reach, self.order = reach.problem, reach, order
        n = len(self.problem.graph)
        self.least, self.most = np.zeros((2, n), np.int64), np.full((2, n), n)
        self.gapless = True
        for sigma, rho, bound in self.problem.conditions() if conditions is None else conditions:
            for side, counts in enumerate((rho, ANY if self.problem.keeps_apart else sigma)):
                self.gapless &= len(counts.intervals) == 1
                low, high = counts.intervals[0] if counts.intervals else (0, math.inf)
                self.least[side, bound & reach.targets] = min(low, n + 1)
                self.most[side, bound if side else bound & reach.targets] = min(high, n)
        self.has_lower_bounds = bool(self.least.any())

    def of_set(self, weights: Array, faithful: bool) -> Compiled | None:
        cover = Layers(self.problem, self.order)
        cover.add(weights, 1, self.problem.required, ~self.problem.allowed)
        if not self.add_rows(cover, faithful):
            return None
        compiled = cover.compile()
        if not self.problem.graph.directed and self.problem.radii is None:
            rows, closed = compiled.model.rows, self.reach.closed[0]
            if rows.width == closed.width and all(map(np.array_equal, rows.arrays, closed.arrays)):
                vars(rows)["transposed"] = replace(rows)  # it is symmetric, which saves a sort
        return compiled

    def add_rows(self, cover: Layers, faithful: bool, wanted: Array | None = None) -> bool:
        """A row for each target. A chosen vertex's own column makes up what it is let off.

        The cover's first layer is the set, and a second one leaves rows open. Returns whether the
        rows say it all.
        """
        problem, n, (rho, sigma) = self.problem, cover.n, self.least
        alone, chosen = self.most[1] == 0, np.arange(n)
        if not self.gapless or (self.most[0] < n).any() or (self.most[1, ~alone] < n).any():
            return False
        demand = np.maximum(rho, sigma) * (True if wanted is None else wanted)
        given, own = [1], [np.maximum(rho - sigma, 0)]
        if len(cover.layers) > 1:
            given, own = [1, 0], [*own, demand]
        if (harder := sigma > rho).any():  # here it is the unchosen vertex that is let off
            unchosen = cover.add(0, 0, banned=~harder)
            given, own = [*given, 0], [*own, np.maximum(sigma - rho, 0)]
            cover.forbid(chosen[harder], unchosen[harder])
            if faithful:
                either = np.column_stack((chosen, unchosen))[harder]
                cover.rows.append(tuple_rows(either, cover.width))
        cover.rows.append(neighbourhood_rows(self.reach, demand, given, own))
        if problem.kind.shape in TELLS_CHOSEN_APART:
            rows = separating_rows(self.reach)
            cover.rows.append(Rows(rows, np.full(len(rows), -1)))
        if problem.keeps_apart:
            near = problem.graph.neighbours
            cover.conflicts.append((near.owners(), near.items))
        elif alone.any():
            cover.forbid(*self._pairs(alone).T)
        return True

    def of_complement(self, weights: Array) -> Compiled | None:
        """A column means "left out". To have at most k of d dominators is to lose d - k."""
        problem, n = self.problem, len(weights)
        if not self.gapless or self.has_lower_bounds or problem.keeps_apart:
            return None
        degree = self.reach.dominators.lengths
        rho, sigma = np.minimum(self.most, degree)
        if (rho < sigma).any():  # leaving a vertex out could break its own row
            return None
        cover = Layers(complement(problem), self.order)
        cover.add(weights, 1, ~problem.allowed, problem.required)
        # Where a chosen vertex bears no chosen dominator, pairs say so more tightly than one row,
        # unless that row is "at most one of the closed neighbourhood".
        paired = (sigma == 0) & ((rho > 1) | (rho == degree))
        if paired.any():
            cover.rows.append(tuple_rows(self._pairs(paired), n))
        demand = np.where(paired & (rho == degree), 0, degree - sigma)
        if demand.any():
            cover.rows.append(neighbourhood_rows(self.reach, demand, [1], [rho - sigma]))
        inner = cover.compile(lambda picked: 1 - first_layer(picked))
        return replace(inner, offset=int(weights.sum()) - inner.offset, scale=-1)

    def _pairs(self, centres: Array) -> Array:
        """Each of these vertices with each of its dominators: every pair once, the lower first."""
        near, problem = self.reach.dominators, self.problem
        ones, others = near.owners(), near.items
        if centres[near.lengths > 0].all() and problem.radii is None and not problem.graph.directed:
            return np.column_stack(problem.graph.pairs())
        ones, others = ones[centres[ones]], others[centres[ones]]
        n = len(centres)
        pairs = Csr.from_pairs(np.minimum(ones, others), np.maximum(ones, others), n, n)
        return np.column_stack((pairs.owners(), pairs.items))
