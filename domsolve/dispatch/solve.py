"""`solve`: compile, dispatch, lift, check."""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

from .. import backends
from ..engine.run import CARDINALITIES, STRATEGIES, Incumbent, NoObjective, Run, Settings, Solver
from ..errors import InputError, UnsupportedError, look_up, unknown
from ..long_runs.job import Job, LongRun, fingerprint
from ..model.compile import Compiled, Forms
from ..model.cover import Cover
from ..problem import as_problem, whole
from ..result import Progress, Result, illustrated
from ..runtime.clock import Clock
from ..runtime.limits import cores
from . import requested_backend
from .auto import choose
from .execution import Execution

Path = str | os.PathLike[str]


def solve(
    problem: Any,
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
    scheduler: Any = None,
    start: Any = None,
    gap: float | None = None,
    certificate: Path | None = None,
) -> Result:
    """Solve a problem, or plain domination of a graph, exactly. docs/api.md has the options.

    >>> import domsolve
    >>> result = domsolve.solve(domsolve.load("queen:8"))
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
            raise unknown("backend", given, ["auto", "race", *backends.BACKENDS]) from None
    wanted = {given, *implied} - {"auto"}
    if len(wanted) > 1:
        raise InputError(
            f"these options are for different backends: {' and '.join(sorted(wanted))}"
        )
    return wanted.pop() if wanted else "auto"
