"""A solution that the user already has."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checking.definitions import Checker, verify
from ..engine.run import Incumbent, Run
from ..errors import InputError
from ..model.compile import Compiled
from ..model.cover import Cover
from ..model.labelling import Labelling, Partition
from ..problem import Problem
from ..result import Result
from ..support.sparse import Array
from .answer import Attempt

COMPLETED = 3000  # vertices: labels that the user doesn't see are worked out with dense matrices


def labels_of(problem: Problem, solution: Any) -> Array:
    """Of a valid set, mapping or Result."""
    if isinstance(solution, Result):
        solution = solution.labels or solution.vertices
    given = list(solution.values()) if isinstance(solution, Mapping) else 1
    if problem.kind.is_partition and solution:  # classes may have any names
        numbers = {name: number for number, name in enumerate(dict.fromkeys(solution.values()))}
        given = [numbers[name] for name in solution.values()]
    labels = np.zeros(len(problem.graph), np.int64)
    labels[problem.graph.locate(solution, "the solution")] = given
    return labels


def checked_start(problem: Problem, start: Any) -> Array:
    if isinstance(start, str | bytes) or not isinstance(start, Iterable | Result):
        raise InputError(f"the start must be a set of vertices, labels or a Result, not {start!r}")
    start = list(start) if isinstance(start, Iterator) else start
    if not (verdict := verify(problem, start)):
        raise InputError(f"the start is not a solution: {verdict}")
    return labels_of(problem, start)


@dataclass(frozen=True)
class _AsGiven:
    """The problem itself as a model, for one solution. It knows no bound."""

    units: int
    floor: Any = -math.inf

    def cost(self, assignment: Array) -> int:
        return self.units


def as_attempt(problem: Problem, labels: Array, run: Run) -> Attempt:
    """It stands beside the engines' attempts, so the result is never worse."""
    sign = -1 if problem.maximize else 1
    model = _AsGiven(sign * Checker(problem).units(labels))
    run = replace(run, incumbent=Incumbent(model), engine="start")
    run.offer(labels)
    return Attempt(Compiled(model, lambda given: given, scale=sign), run)


def started(compiled: Compiled, labels: Array, run: Run) -> Run:
    """Offer the start as an assignment of the model, where one can be told."""
    model, offering = compiled.model, replace(run, engine="start")
    if isinstance(model, Partition):
        offering.offer(labels)
    elif isinstance(model, Labelling):
        assignment = np.argmax(labels[:, None] == model.shown, axis=1)
        if len(set(model.shown.tolist())) < len(model.shown) and len(model) <= COMPLETED:
            assignment = model.complete(labels[None])[0][0]
        if model.admits(assignment):
            offering.offer(assignment)
    elif isinstance(model, Cover) and compiled.columns is not None:
        differs = labels != compiled.lift(np.zeros(len(model), np.bool_))
        layers = np.array(compiled.labels)[:, None]  # each is a label, or a step up to it
        ways = [labels == layers, labels >= layers] if len(layers) else [differs[None]]
        if not len(layers) and len(compiled.columns) == 2:  # the unchosen may have a layer too
            ways.append(np.stack((labels > 0, labels == 0)))
        for marks in ways:
            if model.admits(picked := _with_penalties(model, compiled.columns, marks)):
                offering.offer(picked)
        if compiled.column_of is not None:
            return replace(run, hint=differs)
    return run


def _with_penalties(cover: Cover, columns: Array, marks: Array) -> Array:
    """The marked columns of the first layers, and those of the others that serve one open row."""
    picked, own = np.zeros(len(cover), np.bool_), columns[: len(marks)]
    picked[own[marks & (own >= 0)]] = True
    lone = np.setdiff1d(np.flatnonzero(cover.columns.lengths == 1), own)
    is_open = cover.supply(picked) < cover.demands
    picked[lone[is_open[cover.columns.items[cover.columns.starts[lone]]]]] = True
    return picked
