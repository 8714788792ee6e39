"""Labels and rules for the variants whose answer is not a partition."""

import math
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ...problem import Problem
from ...support.counts import ANY, NONE, SOME, Counts
from ...support.sparse import Array
from ...support.weights import exact_product
from ..labelling import Choice, Labelling, Rule, Tally
from .codes import separating_rows
from .pairs import has_perfect_matching
from .propagation import forts_of
from .reach import Reach
from .standings import Amounts, Standings

DOMINATORS, DOMINATED, ADJACENT = range(3)  # the relations


class Role(NamedTuple):
    """What a vertex's own count of chosen dominators says about it."""

    shown: int
    pays: int  # how many times its weight counts
    critical: bool = False  # it breaks if one of its dominators changes sides
    needs_mate: bool = False  # only a critical vertex that it dominates can keep it where it is
    undominated: bool = False
    lacking: bool = False  # it has too few dominators, which a partial problem lets pass


class Standing(NamedTuple):
    """What the options ask of a vertex."""

    sigma: Counts
    rho: Counts
    target: bool
    movable: bool


def labelling_of(problem: Problem, reach: Reach, weights: Array) -> Labelling:
    """Minimal and maximal sets use the mates of Telle and Proskurowski's section 5."""
    build = partial(BUILDERS[problem.kind.shape], reach, weights)
    if (problem.minimal or problem.maximal) and not _has_local_witnesses(problem):
        plain = build("")
        return replace(plain, test=partial(_is_extreme, problem, plain))
    if problem.maximal and problem.kind.shape == "irredundant":
        plain = build("")
        return replace(plain, choices=_irredundant_extensions(problem, reach, plain))
    return build("minimal" if problem.minimal else "maximal" if problem.maximal else "")


def _has_local_witnesses(problem: Problem) -> bool:
    if problem.connected or problem.group is not None or problem.is_partial:
        return False
    if problem.kind.shape not in ("counts", "irredundant"):
        return False
    return not (problem.minimal and (problem.maximal or problem.kind.shape == "irredundant"))


def _is_extreme(problem: Problem, plain: Labelling, shown: Array) -> bool:
    """Whether no vertex, or tied group, can change sides. `plain` has no size limits."""
    at_issue = np.where(shown > 0, problem.minimal, problem.maximal)
    group = np.arange(len(shown)) if problem.group is None else problem.group
    movable = np.flatnonzero((group == np.arange(len(group))) & at_issue)
    moves = np.where(group == movable[:, None], sum(problem.kind.labels) - shown, shown)
    labels, valid = plain.complete(moves[np.isin(moves, plain.shown).all(axis=1)])
    return not any(plain.admits(moved) for moved in labels[valid])


def _role(
    problem: Problem, extreme: str, shown: int, count: int, standing: Standing
) -> Role | None:
    """The role of a vertex with `count` chosen dominators, or None if that count is wrong."""
    sigma, rho, target, movable = standing
    if problem.kind.shape == "irredundant":
        private = target and count + shown == 1
        undominated = problem.maximal and target and count + shown == 0
        return Role(shown, shown, private and not shown, bool(shown) and not private, undominated)
    sigma = ANY if problem.keeps_apart else sigma
    here, there = (rho, sigma) if target else (ANY, sigma.from_zero())
    if shown:
        here, there = there, here
    if problem.is_partial and not here.holds(count) and count < here.least:
        return Role(shown, shown * (problem.kind.measure != "dominated"), lacking=True)
    if not here.holds(count):
        return None
    if problem.kind.measure == "dominated":
        return Role(shown, int(target))
    once = target and not shown and count == 1
    pays = int(once) if problem.kind.measure == "dominated once" else shown
    if not extreme:
        return Role(shown, pays)
    moved = count - 1 if extreme == "minimal" else count + 1
    at_issue = movable and bool(shown) == (extreme == "minimal")
    return Role(shown, pays, moved >= 0 and not here.holds(moved), at_issue and there.holds(count))


def _roles(
    problem: Problem, extreme: str, shown: int, standing: Standing, degree: int
) -> list[tuple[Role, Counts]]:
    """The counts from 0 to `degree`, grouped by role. The last stands for all larger ones."""
    top = min(max(standing.sigma.settled, standing.rho.settled, 1) + 1, degree + 1)
    found: dict[Role, list[tuple[int, float]]] = {}
    for count in range(top + 1):
        if role := _role(problem, extreme, shown, count, standing):
            found.setdefault(role, []).append((count, count if count < top else math.inf))
    return [(role, Counts.of(intervals)) for role, intervals in found.items()]


def _from_counts(reach: Reach, weights: Array, extreme: str) -> Labelling:
    problem, n = reach.problem, len(weights)
    degree = int(reach.dominators.lengths.max(initial=0))
    movable = ~problem.required if extreme == "minimal" else problem.allowed
    wearers: dict[tuple[Role, Counts], Array] = {}
    conditions = problem.conditions()
    for shown in range(2):
        permitted = problem.allowed if shown else ~problem.required
        for (sigma, rho, bound), target, moves in product(conditions, (True, False), (True, False)):
            vertices = permitted & bound & (reach.targets == target) & (movable == moves)
            if vertices.any():
                standing = Standing(sigma, rho, target, moves)
                for kind in _roles(problem, extreme, shown, standing, degree):
                    wearers[kind] = wearers.get(kind, False) | vertices
    if not wearers:
        wearers[Role(0, 0), ANY] = np.zeros(n, np.bool_)

    roles = [role for role, _ in wearers]
    members = frozenset(i for i, role in enumerate(roles) if role.shown)
    critical = frozenset(i for i, role in enumerate(roles) if role.critical)
    rules = []
    for label, (role, counts) in enumerate(wearers):
        if counts != ANY:
            rules.append(Rule(label, members, counts, DOMINATORS))
        if role.needs_mate and problem.keeps_apart and extreme == "maximal":
            rules.append(Rule(label, members, SOME, ADJACENT))
        elif role.needs_mate:
            rules.append(Rule(label, critical, SOME, DOMINATED))
        if role.shown and problem.keeps_apart:
            rules.append(Rule(label, members, NONE, ADJACENT))
    chosen, costs = [role.shown for role in roles], [role.pays for role in roles]
    model = _assembled(reach, weights, chosen, costs, list(wearers.values()), rules)
    limits = (problem.budget, chosen), (problem.shortfall, [role.lacking for role in roles])
    tallies = [
        Tally(limit.amounts.units[:, None] * np.array(counted), limit.most)
        for limit, counted in limits
        if limit
    ]
    return replace(model, tallies=tuple(tallies))


def _from_rules(reach: Reach, weights: Array, _extreme: str) -> Labelling:
    """A label of the variant has a copy for each way in which the rules can bind it."""
    problem, kind, standings = reach.problem, reach.problem.kind, Standings(reach)
    classes: dict[tuple[int, tuple[tuple[Amounts, Counts], ...]], list[int]] = {}
    for place in range(len(kind.labels)):
        for number, sums in enumerate(standings.sums):
            if all(counts.intervals for counts in sums[place].values()):
                classes.setdefault((place, tuple(sums[place].items())), []).append(number)
    classes = classes or {(0, ()): []}
    places = [place for place, _ in classes]
    shown, costs = ([values[place] for place in places] for values in (kind.labels, kind.costs))
    rules, wearers = [], []
    for label, ((_, sums_of), numbers) in enumerate(classes.items()):
        permitted = problem.allowed if shown[label] > 0 else ~problem.required
        wearers.append(permitted & np.isin(standings.class_of, numbers))
        for by_place, counts in sums_of:
            amounts = tuple(by_place[place] for place in places)
            counted = frozenset(np.flatnonzero(amounts).tolist())
            rules.append(
                Rule(label, counted, counts, DOMINATORS, amounts if max(amounts) > 1 else None)
            )
    return _assembled(reach, weights, shown, costs, wearers, rules)


def _paired(reach: Reach, weights: Array, extreme: str) -> Labelling:
    model, graph = _from_rules(reach, weights, extreme), reach.problem.graph.neighbours
    mates = tuple(Rule(label, model.members, SOME, ADJACENT) for label in sorted(model.members))
    return replace(model, rules=model.rules + mates, test=partial(has_perfect_matching, graph))


def _code(reach: Reach, weights: Array, extreme: str) -> Labelling:
    model, rows = _from_rules(reach, weights, extreme), separating_rows(reach)
    return replace(model, choices=tuple([[(v, model.members)] for v in row] for row in rows))


BUILDERS = {  # for each shape that is not a partition
    **dict.fromkeys(("counts", "irredundant", "power", "forcing"), _from_counts),
    "rules": _from_rules,
    "paired": _paired,
    "locating": _code,
    "identifying": _code,
}


def _assembled(
    reach: Reach,
    weights: Array,
    shown: list[int],
    costs: list[int],
    wearers: list[Array],
    rules: list[Rule],
) -> Labelling:
    problem = reach.problem
    return Labelling(
        exact_product(weights[:, None], np.array(costs)),
        np.column_stack(wearers),
        np.array(shown),
        tuple(rules),
        (reach.dominators, reach.dominated, problem.graph.neighbours),
        connected=problem.graph.neighbours if problem.connected else None,
        separator=forts_of(reach) if problem.kind.propagates else None,
    )


def _irredundant_extensions(problem: Problem, reach: Reach, plain: Labelling) -> tuple[Choice, ...]:
    """For each v: it is chosen, or would have no private neighbour, or would take all of u's."""
    counts = {rule.label: rule.counts for rule in plain.rules if rule.relation == DOMINATORS}

    def unless_dominated(times: int) -> frozenset[int]:
        """The labels of a target, except the one that says it is dominated `times` times."""
        return frozenset(
            label
            for label, shown in enumerate(plain.shown.tolist())
            if shown > times or not counts.get(label, ANY).holds(times - shown)
        )

    not_private, targets = unless_dominated(1), set(np.flatnonzero(reach.targets).tolist())
    closed = [targets & {v, *near} for v, near in enumerate(reach.dominated)]
    dominators = [[w, *near] for w, near in enumerate(reach.dominators)]
    choices = []
    for v in np.flatnonzero(problem.allowed).tolist():
        reach.clock.check()
        rivals = sorted({u for w in closed[v] for u in dominators[w]} - {v})
        choice = [[(v, plain.members)], [(w, unless_dominated(0)) for w in closed[v]]]
        choice += [
            [(u, plain.members), *((w, not_private) for w in closed[u] - closed[v])] for u in rivals
        ]
        choices.append(choice)
    return tuple(choices)
