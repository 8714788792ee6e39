"""The vertices that are in every optimal set, and those that are in none.

A reweighted solve asks about many vertices at once, but its weights can make a hard problem much
harder. So it gets a limited time, and whenever that runs out, more goes to solves that each force
one vertex to the other side.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..checking.definitions import Checker
from ..dispatch.solve import solve
from ..dispatch.start import labels_of
from ..errors import EngineError
from ..problem import Problem
from ..runtime.clock import Clock
from ..support.sparse import Array
from ..support.weights import Value, Weights
from .request import Request
from .variation import Variation, orbits, spread, two_scales

FORCING = 8  # a reweighted solve may take one part in so many of the time that forcing would


class Backbone(NamedTuple):
    """What `backbone` found.

    Attributes:
        always: The vertices that are in every optimal set.
        never: The vertices that are in none.
        value: The optimal value. None if the problem is infeasible, and then both sets are empty.

    Examples:
        >>> import domsolve as ds
        >>> always, never, value = ds.backbone(ds.load("path:5"))
        >>> sorted(always), sorted(never), value
        ([], [2], 2)
    """

    always: frozenset[Any]
    never: frozenset[Any]
    value: Value | None


class PartialBackbone(NamedTuple):
    """What is proven so far. Any other vertex is in some optimal sets, and not in others."""

    always: frozenset[Any]
    never: frozenset[Any]
    value: Value | None  # None if the optimum is not yet proven
    undecided: frozenset[Any]


class Census:
    """Each vertex `varies`, or is `fixed` on its side of one optimum, or is undecided."""

    def __init__(self, job: Request) -> None:
        self.job, self.problem, n = job, job.problem, len(job.problem.graph)
        self.value: Value | None = None
        self.inside, self.varies, self.fixed = np.zeros((3, n), np.bool_)
        self.orbit = np.arange(n)

    @property
    def undecided(self) -> Array:
        return np.asarray(~self.varies & ~self.fixed)

    def so_far(self) -> PartialBackbone:
        """Another thread may be at work."""
        fixed = self.fixed.copy()
        sides = fixed & self.inside, fixed & ~self.inside, ~fixed & ~self.varies
        always, never, rest = (frozenset(self.problem.graph.name(np.flatnonzero(s))) for s in sides)
        return PartialBackbone(always, never, self.value, rest)

    def take(self) -> Backbone:
        job, problem = self.job, self.problem
        if job.witness is None:
            return Backbone(frozenset(), frozenset(), None)
        seconds, self.checker = job.reweighting_seconds, Checker(problem)
        self.inside, self.value = job.witness > 0, self.checker.value(job.witness)
        self.orbit = orbits(job.quick_moves)
        settled = problem.required | ~problem.allowed
        self.learn(self.inside != self.inside[self.orbit], settled)
        can_force = not (problem.minimal or problem.maximal)  # it would change what these mean
        while self.undecided.any():
            job.clock.check()
            allowance = Clock(seconds)
            if not self.reweight(seconds if can_force else math.inf):
                if can_force:
                    self.force(math.inf)
                else:
                    self.list_all()
            elif can_force and allowance.left < seconds / 4:  # a solve may stop a little early
                seconds *= 2
                while 0 < (rest := self.force(seconds)) < FORCING * seconds:
                    pass
                seconds = max(seconds, rest / FORCING)
        return Backbone(*self.so_far()[:3])

    def learn(self, varies: Any = False, fixed: Any = False) -> None:
        self.varies = spread(self.varies | varies, self.orbit)
        self.fixed = spread(self.fixed | fixed, self.orbit)

    def note(self, labels: Array) -> bool:
        """Returns whether these labels of a solution are optimal."""
        if is_optimal := self.checker.units(labels) == self.job.units:
            self.learn(varies=(labels > 0) != self.inside)
        return is_optimal

    def solve(self, problem: Problem, seconds: float) -> tuple[bool, bool]:
        """Whether it found an optimum of the census's own problem, and whether it has a proof."""
        left = min(seconds, self.job.clock.left)
        limit, workers = None if left == math.inf else left, self.job.run.settings.workers
        result = solve(problem, time_limit=limit, workers=workers)
        return result.value is not None and self.note(labels_of(problem, result)), result.proven

    def reweight(self, seconds: float) -> bool:
        """One solve. Returns false if no weights can tell any more."""
        problem, asked = self.problem, self.undecided
        if self.job.variation:
            return self.reweight_cover(self.job.variation, seconds)
        if problem.kind.measure != "members" or problem.kind.is_labelled:
            return False
        nudge = asked * np.where(self.inside != problem.maximize, 1, -1)
        weights = Weights(two_scales(problem.weights.units, nudge))
        if all(self.solve(problem._with(weights=weights), seconds)):
            self.learn(fixed=asked & (self.undecided == asked).all())
        return True

    def reweight_cover(self, variation: Variation, seconds: float) -> bool:
        """A vertex's label depends on its own columns alone, and changes with any of them."""
        compiled, labels = self.job.optimal_cover, np.array(self.problem.kind.labels)
        assert compiled
        columns = compiled.columns[: max(len(compiled.labels), 1)]  # -1 is a settled column
        # Where a side has one label, a vertex that changes its label leaves that side.
        crosses = np.where(self.inside, (labels > 0).sum(), (labels <= 0).sum()) == 1

        def read() -> None:
            varies = np.append(variation.varies, False)[columns].any(axis=0)
            self.learn(varies & crosses, np.append(variation.fixed, True)[columns].all(axis=0))

        read()
        variation.fixed[np.setdiff1d(columns[:, self.fixed & crosses], -1)] = True
        variation.wanted &= np.isin(np.arange(len(variation.wanted)), columns[:, self.undecided])
        if not variation.undecided.any():
            return False
        found = compiled.lift(variation.advance(seconds))
        if not (self.checker.judge(found) and self.note(found)):
            raise EngineError("an optimal set failed the checker")
        read()
        return True

    def force(self, seconds: float) -> float:
        """One solve at least. Returns the seconds that the other vertices would take."""
        problem, clock, before = self.problem, Clock(seconds), int(self.undecided.sum())
        is_set = problem.kind.measure == "members" and not problem.kind.is_labelled
        if is_set and (problem.weights.units == 1).all():
            problem = problem._with(
                **{"min_size" if problem.maximize else "max_size": self.job.units}
            )
        while (undecided := self.undecided).any():
            here = np.arange(len(undecided)) == undecided.argmax()
            if self.inside[here].any():
                other = problem._with(allowed=problem.allowed & ~here)
            else:
                other = problem._with(required=problem.required | here)
            varies, proven = self.solve(other, math.inf)
            if not (varies or proven):
                raise TimeoutError
            self.learn(fixed=here & (not varies))
            if not clock.left:
                left = int(self.undecided.sum())
                return clock.elapsed * left / (before - left)
        return 0

    def list_all(self) -> None:
        for labels in self.job.labellings() if self.undecided.any() else ():
            self.job.clock.check()
            self.note(labels)
        self.learn(fixed=self.undecided)
