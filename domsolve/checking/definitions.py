"""The checker: judges a solution from the definitions, on the user's graph."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from ..errors import InputError, look_up
from ..problem import Problem, ProblemLike, as_problem
from ..result import Result, SolutionLike
from ..support.counts import ANY, BOTTOM, SOME, Counts
from ..support.sparse import Array
from ..support.weights import Value
from ..variants import CountRule, Variant
from .distances import Ruler


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is truthy for a solution, and prints as a sentence.

    Attributes:
        reason: Why it is not a solution, or None if it is one.
        value: The solution's value, or None if it is not one.

    Examples:
        >>> import domsolve as ds
        >>> verdict = ds.verify(ds.load("path:4"), [1, 2])
        >>> bool(verdict), verdict.value, verdict.reason
        (True, 2, None)
    """

    reason: str | None = None
    value: Value | None = None

    def __bool__(self) -> bool:
        return self.reason is None

    def __str__(self) -> str:
        return self.reason or f"valid, with value {self.value}"


def verify(problem: ProblemLike, vertices: SolutionLike) -> Verdict:
    """Check a solution against the definitions. This says nothing of optimality.

    The checker shares no code with the engines.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        vertices: A set of vertices, a mapping from vertices to labels or classes, or a `Result`.

    Returns:
        A verdict: truthy with the solution's `value`, or falsy with the `reason`. A vertex that is
            not in the graph gives a falsy verdict, not an error.

    Raises:
        InputError: If `problem` is neither a problem nor a graph.

    Examples:
        >>> import domsolve as ds
        >>> print(ds.verify(ds.load("path:4"), [1]))
        vertex 3 is not dominated
        >>> print(ds.verify(ds.Problem(ds.load("path:3"), "roman"), {0: 0, 1: 2, 2: 0}))
        valid, with value 2
    """
    problem = as_problem(problem)
    if isinstance(vertices, Result):
        vertices = vertices.vertices if vertices.labels is None else vertices.labels
    kind = problem.kind
    if kind.is_labelled and not isinstance(vertices, Mapping):
        return Verdict(f"a solution of {problem.variant} gives each vertex a label")
    try:
        where = problem.graph.locate(vertices, "the solution")
    except InputError as error:
        return Verdict(str(error))
    given = list(vertices.values()) if isinstance(vertices, Mapping) else [1] * len(where)
    if problem.kind.is_partition:  # classes may have any names
        names = {name: number for number, name in enumerate(dict.fromkeys(given))}
        given = [names[name] for name in given]
    elif not all(isinstance(label, Integral) and label in kind.labels for label in given):
        return Verdict(f"each label must be one of {', '.join(map(str, kind.labels))}")
    labels = np.full(len(problem.graph), -1 if problem.kind.is_partition else 0)
    labels[where] = given
    return Checker(problem).judge(labels)


class Checker(Ruler):
    """Judges solutions that give a label to each vertex index: 0 or 1 for a set."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.condition = look_up("shape", problem.kind.shape, CONDITIONS)
        self.targets = problem.targeted
        if problem.outside is not None:  # a vertex near an existing facility needs nothing more
            self.targets = self.targets & ~self.served(problem.outside)

    def judge(self, labels: Array) -> Verdict:
        fault = self.partition_fault if self.problem.kind.is_partition else self.set_fault
        reason = fault(labels)
        return Verdict(reason) if reason else Verdict(None, self.value(labels))

    def blame(self, guilty: Array, charge: str) -> str | None:
        return (
            f"vertex {self.graph.labels[int(guilty.argmax())]!r} {charge}" if guilty.any() else None
        )

    def set_fault(self, labels: Array) -> str | None:
        problem, chosen = self.problem, labels > 0
        size = int(chosen.sum())
        if size < problem.min_size:
            return f"the set has {size} vertices; min_size is {problem.min_size}"
        if problem.max_size is not None and size > problem.max_size:
            return f"the set has {size} vertices; max_size is {problem.max_size}"
        if (budget := problem.budget) and (
            spent := budget.amounts.units[chosen].sum()
        ) > budget.most:
            return f"the set weighs {budget.amounts.value(spent)}, which is over the budget"
        tied_to = chosen if problem.group is None else chosen[problem.group]
        return (
            self.blame(~np.isin(labels, problem.kind.labels), "has no label")
            or self.blame(chosen & ~problem.allowed, "may not be chosen")
            or self.blame(problem.required & ~chosen, "is required")
            or self.blame(chosen != tied_to, "differs from a vertex that it is tied to")
            or self.condition_fault(labels)
            or (self.movable(chosen, problem.required, "dropped") if problem.minimal else None)
            or (self.movable(~chosen, ~problem.allowed, "added") if problem.maximal else None)
        )

    def movable(self, side: Array, fixed: Array, verb: str) -> str | None:
        """Find a vertex, or a tied group, that can change sides with the condition kept."""
        chosen = side if verb == "dropped" else ~side
        indices, labels = np.arange(len(side)), self.problem.kind.labels
        group = indices if self.problem.group is None else self.problem.group
        private = self.private(chosen) if verb == "dropped" else None
        for vertex in np.flatnonzero(side & (group == indices)).tolist():
            if private is not None and private[self.dominated_by(vertex)].any():
                continue
            moved = group == vertex
            after = np.where(chosen ^ moved, labels[1], labels[0])
            if not (moved & fixed).any() and not self.condition_fault(after):
                return self.blame(moved, f"can be {verb}")
        return None

    def private(self, chosen: Array) -> Array | None:
        """The targets with one dominator, if each must keep it. This spares a pass per vertex."""
        problem = self.problem
        if problem.kind.shape != "counts" or problem.is_partial or problem.radii is not None:
            return None
        needy = self.lacking(np.zeros_like(chosen), np.zeros(len(chosen), np.int64))
        return np.asarray(needy & (self.adjacent(chosen) + chosen == 1))

    def condition_fault(self, labels: Array) -> str | None:
        fault = self.rule_fault(labels) or self.condition(self, labels > 0)
        return fault or (self.disconnected(labels > 0) if self.problem.connected else None)

    def count_fault(self, chosen: Array) -> str | None:
        if self.problem.keeps_apart:
            if fault := self.blame(chosen & (self.adjacent(chosen) > 0), "has a chosen neighbour"):
                return fault
        counts = self.needed_counts(chosen)
        lacking = self.lacking(chosen, counts) & self.problem.is_partial
        if limit := self.problem.shortfall:
            if (missed := limit.amounts.units[lacking].sum()) > limit.most:
                total = limit.amounts.units[self.problem.targeted].sum()
                have, need, of = (limit.amounts.value(total - x) for x in (missed, limit.most, 0))
                return f"the set dominates {have} of {of}; the share is at least {need}"
        for sigma, rho, bound in self.problem.conditions():
            sigma = ANY if self.problem.keeps_apart else sigma
            inside = np.where(self.targets, sigma.holds(counts), sigma.from_zero().holds(counts))
            wrong = bound & ~lacking & ~np.where(chosen, inside, rho.holds(counts) | ~self.targets)
            if not wrong.any():
                continue
            vertex = wrong.argmax()
            name, allowed = ("sigma", sigma) if chosen[vertex] else ("rho", rho)
            if allowed == SOME:
                return self.blame(wrong, "is not dominated")
            count = self.counts(chosen)[vertex]
            return self.blame(wrong, f"has {count} chosen neighbours; {name} allows {allowed}")
        return None

    @property
    def settled(self) -> int:
        """The count from which on sigma and rho see no difference."""
        return max((max(s.settled, r.settled) for s, r, _ in self.problem.conditions()), default=0)

    def needed_counts(self, chosen: Array) -> Array:
        """Exact up to `settled`."""
        if self.problem.lengths is not None:  # one of the nearest may be the vertex itself
            return self.nearest(self.start(chosen), min(self.settled, len(chosen)) + 1).others
        return self.counts(chosen, exact=self.settled > 1)

    def lacking(self, chosen: Array, counts: Array) -> Array:
        """The targets that have fewer dominators than sigma or rho allows."""
        lacking = np.zeros(len(chosen), np.bool_)
        for sigma, rho, bound in self.problem.conditions():
            lacking |= bound & (counts < np.where(chosen, sigma.least, rho.least))
        return np.asarray(lacking & self.targets)

    def rule_fault(self, labels: Array) -> str | None:
        kind, demands = self.problem.kind, self.problem.demands
        for rule in kind.rules:
            amounts = np.array(rule.amounts)[np.searchsorted(kind.labels, labels)]
            sums = amounts * rule.closed
            some = rule.allowed == SOME and min(rule.amounts) >= 0 and demands is None
            for amount in set(rule.amounts) - {0}:
                sums += amount * self.counts(amounts == amount, exact=not some)
            extra = demands - 1 if rule.demanding and demands is not None else 0 * sums
            excused = (labels <= 0) | rule.allowed.from_below().holds(sums - extra)
            fine = rule.allowed.holds(sums - extra) | (~self.targets & excused)
            if (wrong := np.isin(labels, rule.labels) & ~fine).any():
                vertex = wrong.argmax()
                return self.blame(
                    wrong, _breach(kind, rule, *(int(x[vertex]) for x in (labels, sums, extra)))
                )
        return None

    def unmatched(self, chosen: Array) -> str | None:
        """A chosen vertex with one chosen neighbour must be matched to it. Blossoms do the rest."""
        members = np.flatnonzero(chosen).tolist()
        lists = self.graph.neighbours.take(np.array(members, np.int64))
        near = {
            v: {u for u in others if chosen[u]} for v, others in zip(members, lists, strict=True)
        }
        for v in members:
            if v in near and len(near[v]) == 1:
                for gone in (v, *near[v]):
                    for u in near.pop(gone):
                        near[u].discard(gone)
                        members.append(u)
        left = np.zeros(len(chosen), np.bool_)
        left[list(near)] = True
        if near:
            import networkx

            rest = networkx.Graph(near)
            for part in networkx.connected_components(rest):
                pairs = networkx.max_weight_matching(rest.subgraph(part).copy(), True)
                left[[v for pair in pairs for v in pair]] = False
        return self.blame(left, "is left over when the chosen vertices are paired off")

    def confused(self, chosen: Array, told: Array) -> str | None:
        """Two of the `told` vertices that the same chosen ones dominate."""
        codes: list[list[int]] = [[] for _ in chosen]
        for vertex in np.flatnonzero(chosen).tolist():
            for other in self.dominated_by(vertex).tolist():
                codes[other].append(vertex)
        first: dict[tuple[int, ...], int] = {}
        for vertex in np.flatnonzero(told).tolist():
            if (twin := first.setdefault(tuple(codes[vertex]), vertex)) != vertex:
                one, other = self.graph.name(np.array([twin, vertex]))
                return f"vertices {one!r} and {other!r} are dominated by the same chosen vertices"
        return None

    def unobserved(self, seen: Array) -> str | None:
        """Observation spreads within `seen`, in place."""
        from .kernels import propagate

        graph = self.graph.successors.arrays, self.graph.predecessors.arrays
        propagate(*graph, self.problem.propagating, seen)
        return self.blame(self.targets & ~seen, "is never observed")

    def redundant(self, chosen: Array) -> str | None:
        dominated_once = self.targets & (self.counts(chosen) + chosen == 1)
        for vertex in np.flatnonzero(chosen).tolist():
            if not dominated_once[self.dominated_by(vertex)].any():
                return self.blame(np.arange(len(chosen)) == vertex, "has no private neighbour")
        return None

    def disconnected(self, chosen: Array) -> str | None:
        unreached = chosen.copy()
        frontier = np.flatnonzero(chosen)[:1]
        while len(frontier):
            unreached[frontier] = False
            near = self.graph.neighbours.take(frontier).items
            frontier = np.unique(near[unreached[near]])
        return self.blame(unreached, "is cut off from the rest of the set")

    def partition_fault(self, labels: Array) -> str | None:
        if fault := self.blame(labels < 0, "is in no class"):
            return fault
        for number in np.unique(labels):
            if fault := self.condition(self, labels == number):
                return fault
        return None

    def undominating(self, members: Array) -> str | None:
        missed = self.targets & ~members & (self.counts(members, exact=False) == 0)
        return self.blame(missed, "is not dominated by every class")

    def no_matching(self, members: Array) -> str | None:
        unmatched = members & (self.adjacent(members) != 1)
        return self.blame(unmatched, "does not have exactly one neighbour in its class")

    def value(self, labels: Array) -> Value:
        return self.problem.weights.value(self.units(labels))

    def units(self, labels: Array) -> int:
        kind, weights = self.problem.kind, self.problem.weights
        if kind.is_partition:
            return len(np.unique(labels))
        times = np.array(kind.costs)[np.searchsorted(kind.labels, labels)]
        if kind.measure == "dominated once":
            times = self.targets & (labels == 0) & (self.counts(labels > 0) == 1)
        elif kind.measure == "dominated":
            times = self.problem.targeted & ~self.lacking(
                labels > 0, self.needed_counts(labels > 0)
            )
        elif kind.measure == "reach":
            times = times * (1 + self.reach(labels > 0))
        counted = np.flatnonzero(times)
        return int((weights.units[counted].astype(object) * times[counted]).sum())


# What each shape asks of the set besides the variant's rules; or, in a partition, of each class.
CONDITIONS: dict[str, Callable[[Checker, Array], str | None]] = {
    "counts": Checker.count_fault,
    "irredundant": Checker.redundant,
    "power": lambda on, chosen: on.unobserved(chosen | (on.counts(chosen, exact=False) > 0)),
    "forcing": lambda on, chosen: on.unobserved(chosen.copy()),
    "rules": lambda on, chosen: None,
    "paired": Checker.unmatched,
    "locating": lambda on, chosen: on.confused(chosen, on.targets & ~chosen),
    "identifying": lambda on, chosen: on.confused(chosen, on.targets),
    "domatic": Checker.undominating,
    "matchings": Checker.no_matching,
}


def _breach(kind: Variant, rule: CountRule, label: int, found: int, extra: int) -> str:
    counted = [
        (name, amount) for name, amount in zip(kind.labels, rule.amounts, strict=True) if amount
    ]
    allowed = Counts(
        tuple((a if a == BOTTOM else a + extra, b + extra) for a, b in rule.allowed.intervals)
    )
    if all(amount == 1 for _, amount in counted) and not rule.closed:
        what = f"{found} neighbours labelled {' or '.join(str(name) for name, _ in counted)}"
    else:
        what = f"a sum of {found} over its {'closed ' * rule.closed}neighbourhood"
    return f"has label {label} and {what}; the variant allows {allowed}"
