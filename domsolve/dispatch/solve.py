"""`solve`: compile, dispatch, lift, check."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from numbers import Real

from .. import backends
from ..engine.run import CARDINALITIES, STRATEGIES, Incumbent, NoObjective, Run, Settings, Solver
from ..errors import InputError, UnsupportedError, look_up, unknown
from ..hints import DaskClient, Path
from ..long_runs.job import Job, LongRun, fingerprint
from ..model.compile import Compiled, Forms
from ..model.cover import Cover
from ..problem import ProblemLike, as_problem, whole
from ..result import Progress, Result, SolutionLike, illustrated
from ..runtime.clock import Clock
from ..runtime.limits import cores
from ..variants import VARIANTS
from . import requested_backend
from .auto import choose
from .execution import Execution


def solve(
    problem: ProblemLike,
    backend: str = "auto",
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    reduce: bool = True,
    strategy: str | None = None,
    cardinality: str | None = None,
    decomposition: Path | None = None,
    memory_limit: int | None = None,
    checkpoint: Path | None = None,
    shard: tuple[int, int] | None = None,
    scheduler: str | DaskClient | None = None,
    start: SolutionLike | None = None,
    gap: float | None = None,
    certificate: Path | None = None,
) -> Result:
    """Find an optimal solution, and prove that there is no better one.

    Running out of time is not an error: the result then has the best solution and the proven bound.
    An option that belongs to one backend selects that backend.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        backend: `"auto"` picks engines to suit the problem, and `"race"` runs them side by side. Or
            name one, such as `"backtrack"`, `"dp"`, `"cpsat"`, `"scip"`, `"sat"` or `"maxsat"`. The
            command `domsolve backends` shows what each accepts.
        time_limit: In seconds (default: none). The call returns within 1 s or 10% of it.
        workers: How many cores to use in all (default: every core).
        seed: For the local search and the outside solvers.
        progress: Called about ten times a second, with a named tuple of `value`, `bound`,
            `seconds`, `nodes` and `done` (an estimate from 0 to 1, or None).
        reduce: False turns off the reductions that shrink the problem before the search.
        strategy: For `backtrack`: `"prices"` (the default), or the `"fixed"`, `"dd"` or `"mdd"` of
            Bird's thesis, which run with no reductions, local search or symmetry.
        cardinality: For `sat`, the encoding of counts: `"totalizer"` (the default), `"seqcounter"`,
            `"sortnetwrk"`, `"cardnetwrk"`, `"mtotalizer"` or `"kmtotalizer"`.
        decomposition: For `dp`, a tree decomposition in a PACE .td file.
        memory_limit: Bytes for this process and its solvers (default: most of what is free).
        checkpoint: For `backtrack`, a file in which the search is saved. The same call resumes it.
        shard: For `backtrack`, `(i, n)` searches only slice i of n, counted from 1. The status and
            the bound still speak of the whole problem, so one shard is seldom `optimal`.
        scheduler: For `backtrack`, a Dask client or a scheduler's address, to use its cluster.
        start: A solution to improve on: a set, a mapping of labels or a `Result`.
        gap: Stop once the result's `gap` is at most this, such as 0.05.
        certificate: A file in which to write a proof, for `verify_certificate` or an outside
            checker. `.vipr` or `.cnf` picks the format, and a further `.gz` or `.xz` compresses it.

    Returns:
        The best solution found, which has passed the checker, and what is proven about it.

    Raises:
        InputError: If an option is malformed, two clash, or `start` is not a solution.
        UnsupportedError: If the backend can't take the problem.
        Interrupted: On Ctrl-C. Its `result` is the best so far.
        EngineError: If every engine crashed, or an answer failed the checker.
        MemoryError: If memory ran out. If something had been found, it has a `result` too.

    Examples:
        >>> import domsolve as ds
        >>> result = ds.solve(ds.load("queen:8"), time_limit=600)
        >>> result.status == "optimal", result.value
        (True, 5)
    """
    clock, problem = Clock(time_limit), as_problem(problem)
    settings = make_settings(workers, seed, strategy, cardinality, memory_limit)
    if gap is not None:
        if not isinstance(gap, Real | Decimal) or not 0 <= float(gap) < math.inf:
            raise InputError(f"the gap must be a number, 0 or more, such as 0.05, not {gap!r}")
        if shard:
            raise InputError("a gap is about the whole problem, so it can't go with a shard")
        if gap >= 1:
            meant = f"; for {gap:g}%, give {gap / 100:g}" * (gap < 100)
            warnings.warn(f"a gap of {gap:g} is {gap:.0%}{meant}", stacklevel=2)
        settings = replace(settings, gap=float(gap))
    own_options = {
        "sat": cardinality,
        "dp": decomposition,
        "backtrack": strategy or checkpoint or shard or scheduler,
    }
    backend = _backend_for(backend, [name for name, given in own_options.items() if given])
    order = None
    if decomposition is not None:
        from ..formats.decomposition import read_decomposition

        order = read_decomposition(decomposition, problem.graph)
    forms, long_run = Forms(problem, clock, order), LongRun(checkpoint, shard, scheduler)
    certifier = None
    if certificate is not None:
        from ..proofs import Certifier

        if long_run:
            raise InputError(
                "a certificate is written by one process in one run, "
                "so it can't go with a checkpoint, a shard or a scheduler"
            )
        if gap:
            raise InputError("a certificate proves the optimum, so it can't go with a gap")
        certifier = Certifier(problem, certificate, backend, clock)

    def prepare() -> tuple[Compiled, Solver]:
        if long_run:
            compiled = for_long_run(forms.cover, settings)
            task = fingerprint(compiled, ["solve", str(problem.weights.unit)])
            return compiled, lambda cover, run: Job(long_run, task, cover, run).optimise()
        if backend == "auto":
            return choose.prepare(forms, reduce)
        reducing = reduce and forms.order is None and settings.tuned
        names = backends.exact() if backend == "race" else backend.split("+")
        return requested_backend.prepare(names, forms, settings, reducing)

    run = Run(Incumbent(NoObjective()), clock, settings, backend)
    try:
        with long_run.guarded():
            result = Execution(forms, prepare, run, progress, start).result(saves=bool(long_run))
    except UnsupportedError as error:
        if backend in ("auto", "race") or long_run:
            raise
        hint = ""
        with suppress(TimeoutError):
            names = clock.within(lambda: requested_backend.accepting(forms, settings))
            others = [name for name in names if name != backend]
            hint = f"; try {', '.join(others)}" if others else ""
        raise UnsupportedError(f"{backend} can't take this problem: {error}{hint}") from None
    return illustrated(certifier.finish(result, progress) if certifier else result, problem)


def tree_refusal(cover: Cover, settings: Settings) -> str | None:
    return requested_backend.refusal(backends.get("backtrack"), cover, settings)


def for_long_run(compiled: Compiled | None, settings: Settings) -> Compiled:
    reason = "this problem is not one of covering"
    if compiled is None or (reason := tree_refusal(compiled.model, settings) or ""):
        raise UnsupportedError(
            f"checkpoints, shards and schedulers need a problem that backtrack takes: {reason}"
        )
    return compiled


def make_settings(
    workers: int | None,
    seed: int = 0,
    strategy: str | None = None,
    cardinality: str | None = None,
    memory_limit: int | None = None,
) -> Settings:
    return Settings(
        cores() if workers is None else whole(workers, "workers", 1),
        whole(seed, "seed") % (1 << 30),
        look_up("strategy", strategy or STRATEGIES[0], {name: name for name in STRATEGIES}),
        look_up(
            "cardinality encoding",
            cardinality or CARDINALITIES[0],
            {name: name for name in CARDINALITIES},
        ),
        None if memory_limit is None else whole(memory_limit, "memory_limit", 1),
    )


def _backend_for(given: str, implied: list[str]) -> str:
    """An option that only one backend has selects that backend."""
    if not isinstance(given, str):
        raise unknown("backend", given, ["auto", "race", *backends.BACKENDS])
    if (given := given.lower()) not in ("auto", "race"):
        try:
            given = "+".join(dict.fromkeys(backends.get(name).name for name in given.split("+")))
        except InputError:
            if given in VARIANTS:
                hint = f"solve(Problem(graph, {given!r}))"
                raise InputError(f"{given!r} is a variant, not a backend: write {hint}") from None
            raise unknown("backend", given, ["auto", "race", *backends.BACKENDS]) from None
    wanted = {given, *implied} - {"auto"}
    if len(wanted) > 1:
        raise InputError(
            f"these options are for different backends: {' and '.join(sorted(wanted))}"
        )
    return wanted.pop() if wanted else "auto"
