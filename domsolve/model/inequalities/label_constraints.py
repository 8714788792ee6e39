"""A labelling as linear constraints, with a literal for each vertex and label."""

import math
from typing import NamedTuple

import numpy as np

from ...support.counts import ANY, Counts
from ..labelling import Labelling, Tally
from .constraints import Linear, Sum

Terms = list[tuple[int, int]]  # literals, each with a positive weight


class Case(NamedTuple):
    """While the literal is true, a sum lies between the bounds. One case of a vertex holds."""

    literal: int
    low: int
    high: int


class LabelConstraints:
    def __init__(self, linear: Linear, model: Labelling, for_clauses: bool) -> None:
        self.linear, self.model, self.for_clauses = linear, model, for_clauses
        self.true = linear.new()
        linear.clauses.append([self.true])
        self.unions: dict[tuple[int, frozenset[int]], int] = {}

    def build(self) -> list[int]:
        linear, model = self.linear, self.model
        for allowed, costs in zip(model.allowed.tolist(), model.costs.tolist(), strict=True):
            self.add_vertex(allowed, costs)
        members = model.members
        linear.members = [self.has(v, members) for v in range(len(model))]
        sums: dict[tuple[int, tuple[int, ...]], dict[int, Counts]] = {}
        for rule in model.rules:
            bounds = sums.setdefault((rule.relation, tuple(model.amounts(rule).tolist())), {})
            bounds[rule.label] = bounds.get(rule.label, ANY) & rule.counts
        for (relation, amounts), bounds in sums.items():
            self.add_sums(relation, amounts, bounds)
        for choice in model.choices:
            linear.clauses.append([self.all_of([self.has(*c) for c in each]) for each in choice])
        for tally in model.tallies:
            self.add_tally(tally)
        return [1] * len(model)

    def add_vertex(self, allowed: list[bool], costs: list[int]) -> None:
        linear, count = self.linear, sum(allowed)
        if count > 2 or count == 0:
            literals = [linear.new() for _ in range(count)]
            linear.sums.append(Sum(literals, [1] * count, 1, 1))
        else:
            literals = [self.true] if count == 1 else [-linear.new(), linear.variables]
        fresh = iter(literals)
        linear.choices.append([next(fresh) if ok else -self.true for ok in allowed])
        prices = [cost for cost, ok in zip(costs, allowed, strict=True) if ok]
        linear.offset += min(prices, default=0)
        for literal, price in zip(literals, prices, strict=True):
            if price > min(prices):
                linear.objective[literal] = price - min(prices)

    def has(self, vertex: int, labels: frozenset[int]) -> int:
        """A literal for "the vertex has one of these labels"."""
        if (vertex, labels) not in self.unions:
            live = [(i, x) for i, x in enumerate(self.linear.choices[vertex]) if x != -self.true]
            inside = [x for label, x in live if label in labels]
            outside = [x for label, x in live if label not in labels]
            if len(inside) <= 1:
                union = inside[0] if inside else -self.true
            elif len(outside) <= 1:
                union = -outside[0] if outside else self.true
            else:
                union = self.linear.new()
                self.linear.sums.append(Sum([*inside, -union], [1] * (len(inside) + 1), 1, 1))
            self.unions[vertex, labels] = union
        return self.unions[vertex, labels]

    def all_of(self, literals: list[int]) -> int:
        """A literal that implies each of these."""
        if len(literals) == 1:
            return literals[0]
        fresh = self.linear.new()
        self.linear.clauses += [[-fresh, literal] for literal in literals]
        return fresh

    def add_tally(self, tally: Tally) -> None:
        pairs = zip(self.linear.choices, tally.amounts.tolist(), strict=True)
        terms = [term for pair in pairs for term in zip(*pair, strict=True) if term[1]]
        self.at_most([term for term in terms if term[0] != -self.true], tally.most)

    def add_sums(self, relation: int, amounts: tuple[int, ...], bounds: dict[int, Counts]) -> None:
        """All the rules on one weighted count of neighbours, for each vertex."""
        model, every = self.model, frozenset(range(len(amounts)))
        worth = {
            a: frozenset(i for i in every if amounts[i] == a) for a in sorted(set(amounts)) if a
        }
        gives = [[(self.has(u, worth[a]), a) for a in worth] for u in range(len(model))]
        gives = [[term for term in terms if term[0] != -self.true] for terms in gives]
        alike: dict[Counts, frozenset[int]] = {}
        for label in sorted(every):
            counts = bounds.get(label, ANY)
            alike[counts] = alike.get(counts, frozenset()) | {label}
        bound = np.asarray(model.allowed[:, list(bounds)].any(axis=1)).tolist()
        for v, near in enumerate(model.relations[relation]):
            if bound[v]:
                terms = [term for u in near for term in gives[u]]
                top = sum(gives[u][-1][1] for u in near if gives[u])
                wearing = [(self.has(v, labels), counts) for counts, labels in alike.items()]
                cases = [case for x, counts in wearing for case in self.cases(x, counts, top)]
                self.add_cases(terms, cases, top)

    def cases(self, literal: int, counts: Counts, top: int) -> list[Case]:
        if literal == -self.true:
            return []
        intervals = [(low, int(min(high, top))) for low, high in counts.intervals if low <= top]
        if len(intervals) == 1:
            return [Case(literal, *intervals[0])]
        cases = [Case(self.linear.new(), *interval) for interval in intervals]
        if self.for_clauses or not cases:
            self.linear.clauses.append([-literal, *(case.literal for case in cases)])
        else:
            literals = [-literal, *(case.literal for case in cases)]
            self.linear.sums.append(Sum(literals, [1] * len(literals), 1, 1))
        return cases

    def add_cases(self, terms: Terms, cases: list[Case], top: int) -> None:
        """The sum lies between the bounds of the case that holds: one inequality for each side."""
        for case in cases:
            if case.high == 0:  # pairs say this more tightly than a sum does
                self.linear.clauses += [[-case.literal, -x] for x, _ in terms]
        if self.for_clauses:
            for literal, low, high in cases:
                self.at_least(terms, low, literal)
                self.at_most(terms, high if 0 < high < top else math.inf, literal)
            return
        low = max((case.low for case in cases), default=0)
        self.at_least([*terms, *((c.literal, low - c.low) for c in cases if c.low < low)], low)
        if any(0 < case.high < top for case in cases):
            high = max(case.high for case in cases)
            held = [(c.literal, high - c.high) for c in cases if c.high < high]
            self.at_most([*terms, *held], high)

    def at_least(self, terms: Terms, low: int, when: int = 0) -> None:
        literals, weights = [x for x, _ in terms], [min(weight, low) for _, weight in terms]
        if low > 0 and min(weights, default=low) == low:
            self.linear.clauses.append([-when, *literals] if when else literals)
        elif low > 0:
            self.linear.sums.append(Sum(literals, weights, low, math.inf, when))

    def at_most(self, terms: Terms, high: float, when: int = 0) -> None:
        literals, weights = [x for x, _ in terms], [weight for _, weight in terms]
        if high < sum(weights):
            self.linear.sums.append(Sum(literals, weights, 0, high, when))
