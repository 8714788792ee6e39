"""Labels and rules as a cover: a layer of columns for each label, except the cheapest.

Each bound on a sum becomes a row for each vertex. The row demands what the most demanding label
needs, and the vertex's own column makes up what its label is let off.
"""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...support.sparse import Array
from ...support.weights import exact_product
from ..compiled import Compiled
from .layers import Layers
from .reach import Reach
from .restrictions import complement
from .rows import neighbourhood_rows, tuple_rows
from .standings import Amounts, Standings

LARGEST_DEMAND = 1 << 30
# With a layer for every label, a first solution is hard to find. That pays only on graphs that are
# small enough for the search to finish.
MOST_SPELT_OUT = 300


def label_cover(reach: Reach, order: Array | None, faithful: bool) -> Compiled | None:
    """The weights must not be negative."""
    bounds = _Bounds(reach)
    if not bounds.gapless or any(least.max() > LARGEST_DEMAND for least in bounds.least.values()):
        return None
    return _LabelCover(reach, bounds).compile(order, faithful)


class _Bounds:
    """The rules as lower bounds. An upper one bounds from below what the dominators hold back."""

    def __init__(self, reach: Reach) -> None:
        # Only a bound from above turns on how many dominators there are.
        ends = [rule.allowed.intervals for rule in reach.problem.kind.rules]
        self.rising = rising = all(
            len(intervals) == 1 and intervals[0][1] == math.inf for intervals in ends
        )
        standings = Standings(reach, by_degree=not rising)
        self.class_of, self.gapless = standings.class_of, True
        shape = len(standings.sums), len(standings.variant.labels)
        self.possible = np.ones(shape, np.bool_)  # like each of `least`, by class and label
        self.least: dict[Amounts, Array] = {}
        for number, degree in enumerate(standings.degrees):
            for label, sums in enumerate(standings.sums[number]):
                for amounts, allowed in sums.items():
                    top = math.inf if rising else max(amounts) * degree
                    intervals = [(low, high) for low, high in allowed.intervals if low <= top]
                    self.gapless &= len(intervals) <= 1
                    self.possible[number, label] &= bool(intervals)
                    held = tuple(max(amounts) - amount for amount in amounts)
                    for low, high in intervals:
                        self.raise_to(amounts, number, label, low)
                        self.raise_to(held, number, label, top - high if high < top else 0)
        for amounts in self.least:
            self.least[amounts] = (
                np.maximum(self.least[amounts], self.implied(amounts)) * self.possible
            )
        for amounts in list(self.least):
            if (self.implied(amounts) >= self.least[amounts]).all():
                del self.least[amounts]

    def raise_to(self, amounts: Amounts, number: int, label: int, least: float) -> None:
        if least > 0:
            table = self.least.setdefault(amounts, np.zeros(self.possible.shape, np.int64))
            table[number, label] = max(table[number, label], least)

    def implied(self, amounts: Amounts) -> Array:
        """What the other sums make of this one: b >= r * a for all labels carries over to sums."""
        implied = np.zeros(self.possible.shape, np.int64)
        for other, least in self.least.items():
            if other != amounts and any(other):
                scaled = [-(-least * b // a) for a, b in zip(other, amounts, strict=True) if a]
                implied = np.maximum(implied, np.min(scaled, axis=0))
        return implied


class _LabelCover:
    def __init__(self, reach: Reach, bounds: _Bounds) -> None:
        self.reach, self.problem, self.bounds = reach, reach.problem, bounds
        self.sign = -1 if self.problem.maximize else 1
        self.shown, costs = np.array(self.problem.kind.labels), np.array(self.problem.kind.costs)
        self.base = int(np.argmin(self.sign * costs))  # the label of a vertex with no column
        self.base_cost, self.costs = int(costs[self.base]), abs(costs - costs[self.base])
        self.across = (self.shown > 0) != (self.shown[self.base] > 0)
        self.demand = {amounts: least.max(axis=1) for amounts, least in bounds.least.items()}
        self.own = {
            a: (self.demand[a][:, None] - least) * bounds.possible
            for a, least in bounds.least.items()
        }
        # All that each label gives to any row, and the most of that which can be of use.
        gifts, caps = [np.zeros((0, len(costs)), np.int64)], [np.zeros(0, np.int64)]
        for amounts, demand in self.demand.items():
            gifts += [np.array([amounts]), self.own[amounts]]
            caps += [demand.max(keepdims=True), demand]
        self.caps = np.concatenate(caps)
        self.gifts = np.minimum(np.concatenate(gifts).T, self.caps)

    def needed(self) -> list[int]:
        """The labels but those that are exactly the sum of others, as a set of colours is."""
        kept: list[int] = []
        for label in np.argsort(self.costs, kind="stable").tolist():
            parts = [part for part in kept if (self.gifts[part] <= self.gifts[label]).all()]
            is_sum = (
                self.costs[parts].sum() == self.costs[label]
                and (self.gifts[parts].sum(axis=0) >= self.gifts[label]).all()
                and self.across[parts].any() == self.across[label]
            )
            kept += [] if is_sum or label == self.base else [label]
        return kept

    def joins(self, layers: list[int]) -> Array | None:
        """For each label and layer, a label that does all that both do, for no more than both.

        Where there always is one, the columns of a vertex need no conflicts.
        """
        joins, possible = np.zeros((len(self.costs), len(layers)), np.int16), self.bounds.possible
        for label in range(len(self.costs)):
            for place, other in enumerate(layers):
                fits = (
                    (
                        self.gifts >= np.minimum(self.gifts[label] + self.gifts[other], self.caps)
                    ).all(1)
                    & (self.costs <= self.costs[label] + self.costs[other])
                    & (self.across == (self.across[label] | self.across[other]))
                    & possible[possible[:, label] & possible[:, other]].all(axis=0)
                )
                if not fits.any():
                    return None
                cheapest = np.flatnonzero(fits)[self.costs[fits].argmin()]
                joins[label, place] = other if label == self.base else cheapest
        return joins

    def compile(self, order: Array | None, faithful: bool) -> Compiled | None:
        problem, n, class_of = self.problem, len(self.problem.graph), self.bounds.class_of
        spelt_out = self.gifts[self.base].any()  # then the base label needs a layer as well
        if spelt_out and not (self.bounds.rising and n <= MOST_SPELT_OUT):
            return None
        side = complement(problem) if self.shown[self.base] > 0 else problem
        cover, stays, crosses = Layers(side, order), ~side.allowed, side.required
        layers = [label for label in range(len(self.costs)) if label != self.base]
        if len(layers) > 1 and problem.group is not None:
            return None
        joins, layers = None, layers + [self.base] * bool(spelt_out)
        if not (faithful or side.min_size or spelt_out):
            whole = side.max_size is not None or not self.bounds.possible.all()
            fewer = layers if whole else self.needed()
            if (joins := self.joins(fewer)) is not None:
                layers = fewer
        if not layers:
            return None
        possible, weights = self.bounds.possible[class_of], problem.weights.units
        columns = np.column_stack(
            [
                cover.add(
                    exact_product(weights, int(self.costs[label])),
                    int(self.across[label]),
                    banned=~possible[:, label] | (stays & self.across[label]),
                )
                for label in layers
            ]
        )
        for amounts, demand in self.demand.items():
            given = [amounts[label] for label in layers]
            own = [self.own[amounts][class_of, label] for label in layers]
            cover.rows.append(neighbourhood_rows(self.reach, demand[class_of], given, own))
        cover.rows.append(tuple_rows(columns[crosses][:, self.across[layers]], cover.width))
        cover.rows.append(tuple_rows(columns[~possible[:, self.base] | spelt_out], cover.width))
        if joins is None:
            joins = np.tile(np.array(layers, np.int16), (len(self.costs), 1))
            for ones, others in combinations(columns.T, 2):
                cover.forbid(ones, others)

        def decode(picked: Array) -> Array:
            labels = np.full(picked[..., 0, :].shape, self.base, np.int16)
            for place in range(len(layers)):
                labels = np.where(picked[..., place, :], joins[labels, place], labels)
            return np.asarray(self.shown[labels])

        inner = cover.compile(decode)
        return replace(
            inner,
            offset=self.base_cost * int(weights.sum()) + self.sign * inner.offset,
            scale=self.sign,
            labels=tuple(self.shown[layers].tolist()) if problem.kind.is_labelled else (),
        )
