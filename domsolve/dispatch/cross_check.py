"""Run every engine on the same problem, and hold their answers against each other."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from ..backends import BACKENDS, get
from ..errors import EngineError, UnsupportedError
from ..problem import ProblemLike, as_problem
from ..result import Result, Status
from .solve import solve

BRIEF = 1.0  # seconds, for an engine that would use up any time limit


@dataclass(frozen=True)
class CrossCheck:
    """What `cross_check` found.

    Attributes:
        results: Each backend's result, by its name.
        faults: A line for each crash, invalid solution, or bound that cuts off another's solution.
        skipped: Why each of the other backends did not run.

    Examples:
        >>> import domsolve as ds
        >>> check = ds.cross_check(ds.load("path:6"), ["dp", "brute"])
        >>> check.results["dp"].value, check.faults
        (2, ())
    """

    results: Mapping[str, Result]
    faults: tuple[str, ...]
    skipped: Mapping[str, str]

    @property
    def agree(self) -> bool:
        """Whether there is no fault. Running out of time is not one.

        Examples:
            >>> CrossCheck({}, ("dp says there is no solution, but sat found one",), {}).agree
            False
        """
        return not self.faults


def cross_check(
    problem: ProblemLike,
    backends: Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
) -> CrossCheck:
    """Solve one problem with several engines, unreduced, and compare their answers.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        backends: Their names. The default is all that take the problem, and `"auto"`, which does
            reduce it.
        time_limit: In seconds, for each backend. The heuristics get a second at most, and so do
            the specialised engines unless they are named.
        workers: How many cores to use (default: every core).
        seed: For the local search and the outside solvers.

    Returns:
        Whether they `agree`, with their `results`, the `faults`, and the backends `skipped`.

    Raises:
        InputError: If a backend is unknown, or an option is malformed.
        UnsupportedError: If a backend that was named can't take the problem.

    Examples:
        >>> import domsolve as ds
        >>> ds.cross_check(ds.load("grid:3,4"), ["dp", "sat"]).agree
        True
    """
    problem = as_problem(problem)
    results, faults, skipped = {}, [], {}
    asked = [backends] if isinstance(backends, str) else backends
    for name in dict.fromkeys([*BACKENDS, "auto"] if asked is None else asked):
        try:
            limit = _seconds_for(name, time_limit, is_named=asked is not None)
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


def _seconds_for(name: str, time_limit: float | None, is_named: bool) -> float | None:
    if name not in BACKENDS:
        return time_limit
    if time_limit is None:  # a heuristic then ends once it gains no more
        return BRIEF if get(name).specialised and not is_named else None
    is_brief = not get(name).exact or (get(name).specialised and not is_named)
    return min(time_limit, BRIEF) if is_brief else time_limit
