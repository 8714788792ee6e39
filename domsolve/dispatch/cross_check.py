"""Run every engine on the same problem, and hold their answers against each other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from ..backends import BACKENDS, get
from ..errors import EngineError, UnsupportedError
from ..problem import as_problem
from ..result import Result, Status
from .solve import solve

BRIEF = 1.0  # seconds, for an engine that would use up any time limit


@dataclass(frozen=True)
class CrossCheck:
    results: Mapping[str, Result]  # by backend
    faults: tuple[str, ...]
    skipped: Mapping[str, str]  # why each of the other backends did not run

    @property
    def agree(self) -> bool:
        return not self.faults


def cross_check(
    problem: Any,
    backends: Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
) -> CrossCheck:
    """Solve with each backend, unreduced, and with `auto`. The time limit is for each of them.

    >>> import domsolve
    >>> domsolve.cross_check(domsolve.load("grid:3,4"), ["dp", "sat"]).agree
    True
    """
    problem = as_problem(problem)
    results, faults, skipped = {}, [], {}
    asked = [backends] if isinstance(backends, str) else backends
    for name in dict.fromkeys([*BACKENDS, "auto"] if asked is None else asked):
        try:
            is_brief = time_limit and name in BACKENDS and not get(name).exact
            limit = min(time_limit or 0, BRIEF) if is_brief else time_limit
            options: Any = {"time_limit": limit, "workers": workers, "seed": seed}
            results[name] = solve(problem, name, reduce=name in ("auto", "reductions"), **options)
        except UnsupportedError as error:
            if asked is not None:
                raise
            skipped[name] = str(error)
        except EngineError as error:
            faults.append(str(error))
    for (name, claim), (other, witness) in permutations(results.items(), 2):
        if witness.value is None:
            continue
        found = f"but {other} found a solution of value {witness.value}"
        if claim.status == Status.INFEASIBLE:
            faults.append(f"{name} says there is no solution, {found}")
        elif claim.bound is not None and (
            witness.value > claim.bound if problem.maximize else witness.value < claim.bound
        ):
            faults.append(f"{name} claims a bound of {claim.bound}, {found}")
    return CrossCheck(results, tuple(faults), skipped)
