"""From what the engines found to a checked Result in the user's terms."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..checking.definitions import Checker
from ..checking.diagnosis import why_infeasible
from ..engine.run import Run
from ..errors import CompilingError, EngineError
from ..long_runs import shards
from ..model.compile import Compiled
from ..problem import Problem
from ..result import Result, Status
from ..support.sparse import Array


class Attempt(NamedTuple):
    """A run on one form of a problem."""

    compiled: Compiled
    run: Run


def user_value(problem: Problem, compiled: Compiled, cost: Any) -> Any:
    if abs(cost) == math.inf:
        return None
    return problem.weights.value(compiled.offset + compiled.scale * cost)


def labelled(problem: Problem, labels: Array) -> tuple[frozenset[Any], dict[Any, int] | None]:
    """A solution in the user's labels: the set, and the mapping where it is more than a set."""
    graph, kind = problem.graph, problem.kind
    if kind.is_partition:
        labels = np.unique(labels, return_inverse=True)[1]
    members = graph.labels if kind.is_partition else graph.name(np.flatnonzero(labels > 0))
    mapping = dict(zip(graph.labels, labels.tolist(), strict=True)) if kind.is_labelled else None
    return frozenset(members), mapping


def _badness(attempt: Attempt, cost: Any) -> Any:
    """A cost, in terms that all forms of a problem share."""
    offset, scale = attempt.compiled.offset, attempt.compiled.scale
    return cost if abs(cost) == math.inf else abs(scale) * cost + (offset if scale > 0 else -offset)


class Standing:
    """The best solution and the best bound among some attempts, which may still be going on."""

    def __init__(self, problem: Problem, attempts: Sequence[Attempt]) -> None:
        states = [(attempt, *attempt.run.incumbent.snapshot()) for attempt in attempts]
        self.finder, self.best, cost, _ = min(states, key=lambda s: _badness(s[0], s[2]))
        self.prover, _, _, bound = max(states, key=lambda s: _badness(s[0], s[3]))
        reached, floor = _badness(self.finder, cost), _badness(self.prover, bound)
        self.proven, self.refuted = floor == reached, floor > reached
        self.value = user_value(problem, self.finder.compiled, cost)
        self.bound = user_value(problem, self.prover.compiled, bound)


def result_of(problem: Problem, attempts: Sequence[Attempt], run: Run) -> Result:
    """`run` has the name, the clock and the log of the whole solve."""
    engine, log, stats = run.engine, run.log, dict(run.log.stats)
    status, value, bound, vertices, mapping = Status.UNKNOWN, None, None, frozenset[Any](), None
    if attempts:
        now = Standing(problem, attempts)
        if now.refuted:
            raise EngineError(f"{now.prover.run.incumbent.closer} claimed a bound above a solution")
        if engine in ("auto", "race"):
            closer = now.prover.run.incumbent.closer if now.proven else ""
            engine = closer or now.finder.run.incumbent.closer or engine
        bound = now.bound
        if now.best is None:
            status = Status.INFEASIBLE if now.proven else Status.UNKNOWN
        else:
            labels = now.finder.compiled.lift(now.best)
            try:
                value = _checked_value(problem, labels, now, engine)
                status = Status.OPTIMAL if now.proven else Status.FEASIBLE
                vertices, mapping = labelled(problem, labels)
            except CompilingError:
                log.notes.append("a solution was found, but the checker was not compiled in time")
    if shard := log.shard:
        lost = shard.complete and value is None and shard.bound != math.inf  # to the checker
        own_bound = user_value(problem, attempts[0].compiled, shard.bound)
        shard = shard._replace(bound=own_bound, complete=shard.complete and not lost)
        stats["shard"] = shards.describe(shard, problem.maximize)
    reason = None
    with suppress(CompilingError):
        reason = why_infeasible(problem) if status == Status.INFEASIBLE and not shard else None
    facts = stats, tuple(log.notes), shard, tuple(log.failures), reason
    return Result(status, value, bound, vertices, mapping, engine, run.clock.elapsed, *facts)


def _checked_value(problem: Problem, labels: Array, now: Standing, engine: str) -> Any:
    verdict, value = Checker(problem).judge(labels), now.value
    if (
        verdict.value is not None and not now.proven
    ):  # a cover may hold columns that its answer does without
        value = (max if problem.maximize else min)(value, verdict.value)
    if not verdict or verdict.value != value:
        raise EngineError(f"{engine} returned an invalid solution of value {value}: {verdict}")
    return value
