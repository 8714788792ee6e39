"""`solutions`, `count` and `backbone`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, Literal, TypedDict, Unpack, overload

from ..dispatch.answer import labelled
from ..dispatch.solve import make_settings
from ..errors import IncompleteError, UnsupportedError
from ..hints import DaskClient, Path
from ..long_runs.job import LongRun
from ..problem import ProblemLike, as_problem
from ..result import Progress
from ..runtime.clock import Clock
from ..runtime.threads import relayed, watched
from .backbone import Backbone as Backbone
from .backbone import Census
from .request import Request


def solutions(
    problem: ProblemLike,
    optimal: bool = True,
    classes: bool = False,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    shard: tuple[int, int] | None = None,
) -> Iterator[Any]:
    """List the solutions lazily, each once.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        optimal: False lists every feasible solution, not only the optimal ones.
        classes: List one solution for each class under the symmetries that keep all the problem's
            options. For a board those are its rotations and reflections; for a torus or any other
            graph, its automorphisms.
        time_limit: In seconds, for the whole listing.
        workers: How many cores to use (default: every core).
        shard: `(i, n)` lists only slice i of n, counted from 1.

    Returns:
        An iterator of frozen sets of vertices; for a labelling or a partition, of mappings from
            vertices to labels.

    Raises:
        InputError: If an option is malformed.
        UnsupportedError: If this problem can't be cut into shards.
        IncompleteError: From the iterator, if time runs out before the last solution.

    Examples:
        >>> import domsolve as ds
        >>> sorted(map(sorted, ds.solutions(ds.load("path:4"))))
        [[0, 2], [0, 3], [1, 2], [1, 3]]
    """
    job = Request(
        as_problem(problem),
        optimal,
        classes,
        make_settings(workers),
        Clock(time_limit),
        LongRun(shard=shard),
    )
    if shard:  # refuse it now, not at the first solution
        with suppress(TimeoutError):
            job.clock.within(lambda: job.cover)
    return _each_solution(job)


def _each_solution(job: Request) -> Iterator[Any]:
    found, problem = 0, job.problem
    try:
        if problem.kind.is_labelled:
            for labels in relayed(job.labellings(), job.clock):
                yield labelled(problem, labels)[1]
                found += 1
                if found % 256 == 0:
                    job.clock.check()
            return
        current: set[Any] = set()
        for changes in relayed(job.changes(), job.clock):
            names, starts = problem.graph.name(changes.items), changes.starts.tolist()
            for i in range(len(changes)):
                current.symmetric_difference_update(names[starts[i] : starts[i + 1]])
                yield frozenset(current)
                found += 1
                if found % 256 == 0:
                    job.clock.check()
    except TimeoutError:
        raise IncompleteError(found) from None


class _CountOptions(TypedDict, total=False):
    time_limit: float | None
    workers: int | None
    progress: Callable[[Progress], object] | None
    checkpoint: Path | None
    shard: tuple[int, int] | None
    scheduler: str | DaskClient | None


@overload
def count(
    problem: ProblemLike,
    optimal: bool = ...,
    classes: bool = ...,
    *,
    by_size: Literal[False] = ...,
    **options: Unpack[_CountOptions],
) -> int: ...
@overload
def count(
    problem: ProblemLike,
    optimal: bool = ...,
    classes: bool = ...,
    *,
    by_size: Literal[True],
    **options: Unpack[_CountOptions],
) -> list[int]: ...
@overload
def count(
    problem: ProblemLike,
    optimal: bool = ...,
    classes: bool = ...,
    *,
    by_size: bool,
    **options: Unpack[_CountOptions],
) -> int | list[int]: ...
def count(
    problem: ProblemLike,
    optimal: bool = True,
    classes: bool = False,
    *,
    by_size: bool = False,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    checkpoint: Path | None = None,
    shard: tuple[int, int] | None = None,
    scheduler: str | DaskClient | None = None,
) -> int | list[int]:
    """Count the solutions exactly.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        optimal: False counts every feasible solution, not only the optimal ones.
        classes: Count solutions that a symmetry maps to each other once, as `solutions` lists them.
        by_size: Give a count for each number of vertices, as in the domination polynomial. The
            size of a labelling is how many vertices have a positive label, not its weight.
        time_limit: In seconds.
        workers: How many cores to use (default: every core).
        progress: Called as the search goes on, as for `solve`.
        checkpoint: A file in which the search is saved. The same call resumes it.
        shard: `(i, n)` counts only slice i of n, counted from 1.
        scheduler: A Dask client or a scheduler's address, to use its cluster.

    Returns:
        The number of solutions; with `by_size`, a list of them indexed by size.

    Raises:
        InputError: If an option is malformed, or the checkpoint is damaged or another problem's.
        UnsupportedError: For `by_size` of a partition, or if this problem can't have a checkpoint,
            a shard or a scheduler.
        IncompleteError: If time runs out.

    Examples:
        >>> import domsolve as ds
        >>> ds.count(ds.load("path:4")), ds.count(ds.load("path:4"), classes=True)
        (4, 3)
        >>> ds.count(ds.load("path:4"), optimal=False, by_size=True)
        [0, 0, 4, 4, 1]
        >>> ds.count(ds.Problem(ds.load("path:3"), "roman"), by_size=True)[1]  # labels 0, 2, 0
        1
    """
    long_run = LongRun(checkpoint, shard, scheduler)
    job = Request(
        as_problem(problem),
        optimal,
        classes,
        make_settings(workers),
        Clock(time_limit),
        long_run,
        progress,
    )
    try:
        counts = job.count(by_size)
    except TimeoutError:
        raise IncompleteError(sum(job.counts)) from None
    return counts if by_size else sum(counts)


def backbone(
    problem: ProblemLike, *, time_limit: float | None = None, workers: int | None = None
) -> Backbone:
    """Find the vertices that are in every optimal set, and those that are in none.

    Biologists call these the critical and the redundant nodes.

    Args:
        problem: A `Problem`, or a graph for plain domination.
        time_limit: In seconds.
        workers: How many cores to use (default: every core).

    Returns:
        The sets `always` and `never`, and the optimal `value`.

    Raises:
        UnsupportedError: If the variant is a partition.
        IncompleteError: If time runs out. Its `partial` holds what has been proven so far.

    Examples:
        >>> import domsolve as ds
        >>> found = ds.backbone(ds.load("path:3"))
        >>> sorted(found.always), sorted(found.never)
        ([1], [0, 2])
    """
    problem = as_problem(problem)
    if problem.kind.is_partition:
        raise UnsupportedError("a partition has no backbone: every vertex is in some class")
    job = Request(problem, True, False, make_settings(workers), Clock(time_limit), LongRun())
    census = Census(job)
    try:
        return watched(census.take, job.clock)
    except TimeoutError:
        error = IncompleteError()
        error.partial = census.so_far()
        raise error from None
