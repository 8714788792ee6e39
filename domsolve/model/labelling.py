"""The Labelling form: give each vertex a label, so that each label's neighbour counts hold."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..support.counts import Counts
from ..support.sparse import Array, Csr, offsets
from .separator import Separator

Condition = tuple[int, frozenset[int]]  # this vertex has one of these labels
Choice = list[list[Condition]]  # all the conditions of some list hold


class Rule(NamedTuple):
    """A vertex with `label` has `counts` vertices labelled `counted` in its `relation` list."""

    label: int
    counted: frozenset[int]
    counts: Counts
    relation: int = 0
    amounts: tuple[int, ...] | None = None  # how many times each label counts, if not 0 or 1


class Tally(NamedTuple):
    """A limit on a sum over all the vertices."""

    amounts: Array  # vertex by label; not negative
    most: int


@dataclass(frozen=True, eq=False)
class Labelling:
    """An assignment is a label for each vertex.

    The user sees label l as `shown[l]`. Labels that show alike differ in facts that follow from
    what is shown around them, so each solution of the problem has exactly one assignment.
    """

    costs: Array  # vertex by label
    allowed: Array  # vertex by label
    shown: Array  # a vertex is in the set if this is positive
    rules: tuple[Rule, ...]
    relations: tuple[Csr, ...]
    min_size: int = 0
    max_size: int | None = None
    connected: Csr | None = None  # the set is connected in this graph
    choices: tuple[Choice, ...] = ()  # conditions that are not counts
    test: Callable[[Array], bool] | None = None  # one that is only known as a test of what is shown
    order: Array | None = None  # of the vertices, if the user gave a decomposition
    separator: Separator | None = None  # rows on demand, whose columns are the set's vertices
    tallies: tuple[Tally, ...] = ()

    def __len__(self) -> int:
        return len(self.costs)

    def __str__(self) -> str:
        return f"a labelling of {len(self):,} vertices with {len(self.shown)} labels"

    @cached_property
    def members(self) -> frozenset[int]:
        """The labels that put a vertex in the set."""
        return frozenset(np.flatnonzero(self.shown > 0).tolist())

    @property
    def entries(self) -> int:
        """About as many as its linear model has."""
        return len(self.rules) * max((len(near.items) for near in self.relations), default=0)

    @property
    def has_size_limits(self) -> bool:
        return self.min_size > 0 or self.max_size is not None or bool(self.tallies)

    @property
    def is_big(self) -> bool:
        return any(each.dtype == object for each in (self.costs, *(t[0] for t in self.tallies)))

    @cached_property
    def floor(self) -> int:
        """The least that a solution can cost."""
        if not self.costs.size:
            return 0
        return int(np.where(self.allowed, self.costs, self.costs.max()).min(axis=1).sum())

    @cached_property
    def ceiling(self) -> int:
        return int(self.costs.max(axis=1, initial=0).sum())

    def cost(self, labels: Array) -> int:
        return int(self.costs[np.arange(len(self)), labels].sum())

    def among(self, labels: frozenset[int]) -> Array:
        return np.array([label in labels for label in range(len(self.shown))])

    def amounts(self, rule: Rule) -> Array:
        """What a vertex of each label adds to the rule's count. None is negative."""
        return np.array(rule.amounts or self.among(rule.counted), np.int64)

    def admits(self, labels: Array) -> bool:
        members = self.shown[labels] > 0
        size = members.sum()
        if size < self.min_size or (self.max_size is not None and size > self.max_size):
            return False
        sums: dict[tuple[object, ...], Array] = {}
        for rule in self.rules:
            if (key := (rule.counted, rule.amounts, rule.relation)) not in sums:
                near = self.relations[rule.relation]
                sums[key] = np.diff(offsets(self.amounts(rule)[labels][near.items])[near.starts])
            if not rule.counts.holds(sums[key][labels == rule.label]).all():
                return False
        return bool(
            self.allowed[np.arange(len(self)), labels].all()
            and all(t.amounts[np.arange(len(self)), labels].sum() <= t.most for t in self.tallies)
            and all(
                any(all(labels[v] in wanted for v, wanted in option) for option in choice)
                for choice in self.choices
            )
            and len(self.islands(members)) <= 1
            and (self.separator is None or self.separator.accepts(members))
            and (self.test is None or self.test(self.shown[labels]))
        )

    def islands(self, members: Array) -> list[list[int]]:
        """The components of the set, if it has to be connected."""
        if self.connected is None:
            return []
        islands, unseen = [], set(np.flatnonzero(members).tolist())
        while unseen:
            island = [unseen.pop()]
            for vertex in island:
                reached = unseen.intersection(self.connected[vertex].tolist())
                unseen -= reached
                island.extend(reached)
            islands.append(island)
        return islands

    @cached_property
    def matrices(self) -> list[Array]:
        return [relation.dense().T.astype(np.float64) for relation in self.relations]

    def complete(self, shown: Array) -> tuple[Array, Array]:
        """The labels behind each row of shown values, and whether they keep every rule."""
        labels, valid = np.zeros(shown.shape, np.int64), np.zeros(shown.shape, np.bool_)
        visible = [rule for rule in self.rules if self._sees_only_shown(rule)]
        values, first = np.unique(self.shown, return_index=True)
        alike = first[np.searchsorted(values, shown)]  # some label that shows each value
        for label, value in enumerate(self.shown):
            fits = (shown == value) & self.allowed[:, label]
            for rule in visible:
                if rule.label == label:
                    counted = self.amounts(rule)[alike]
                    fits &= rule.counts.holds(counted @ self.matrices[rule.relation])
            labels[fits], valid = label, valid | fits
        for rule in set(self.rules) - set(visible):
            found = self.amounts(rule)[labels] @ self.matrices[rule.relation]
            valid &= (labels != rule.label) | rule.counts.holds(found)
        return labels, np.asarray(valid.all(axis=1))

    def _sees_only_shown(self, rule: Rule) -> bool:
        pairs = set(zip(self.shown.tolist(), self.amounts(rule).tolist(), strict=True))
        return len(pairs) == len(set(self.shown.tolist()))


@dataclass(frozen=True, eq=False)
class Partition:
    """Split the vertices into as many or as few classes as can be: a Labelling for each count."""

    into: Callable[[int, bool], Labelling]  # (classes, whether each partition must appear once)
    start: Array | None  # some solution, if there is one
    sign: int  # -1 to maximise the classes
    floor: int  # a bound on the cost
    rows: Csr | None = None  # each class must have a vertex in each of these lists

    def __str__(self) -> str:
        return "a partition, solved as one labelling for each number of classes"

    def cost(self, labels: Array) -> int:
        return self.sign * len(np.unique(labels))
