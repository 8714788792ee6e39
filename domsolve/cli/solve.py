"""`solve`."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from .. import formats
from ..dispatch.solve import make_settings
from ..dispatch.solve import solve as solve_problem
from ..errors import CompilingError, Ending, InputError
from ..graph import Graph
from ..problem import Problem
from ..result import Result, Status, in_order
from ..runtime.clock import Clock
from ..runtime.files import check_outputs
from ..runtime.threads import held_to
from ..variants import variant_of
from . import LIMIT, OUT_OF_TIME, PROVED, answer, display, say, why
from .deadline import clock_of, why_unread
from .graph_input import graph_or_stream, one_graph
from .problem_input import has_only_a_variant, problem_of

OWN_ENGINE = ("strategy", "cardinality", "decomposition", "checkpoint", "shard", "scheduler")
OPTIONS = (*OWN_ENGINE, "workers", "seed", "reduce", "memory_limit", "gap", "certificate")


class _StreamEndedError(Exception):
    """With the exit code. The reason has been given."""


def main(args: Namespace) -> int:
    kind = variant_of(args.variant)
    if args.output and (
        args.json or (kind.is_partition if args.output == "csv" else kind.is_labelled)
    ):
        what = "has a set" if args.output == "csv" else "is a plain set"
        raise InputError(
            f"--output {args.output} is for an answer that {what}, and can't go with --json"
        )
    if args.plot:
        from ..output.pictures import check_target

        check_target(Path(args.plot))
    if args.graph == args.start == "-":
        raise InputError("the graph and the start can't both come from standard input")
    outputs = [path for path in (args.plot, args.checkpoint, args.certificate) if path]
    clock = clock_of(args)

    def read() -> Any:
        wants_one = outputs or args.shard or args.start or args.output == "csv"
        given = one_graph(args) if wants_one else graph_or_stream(args)
        if not isinstance(given, Graph):
            return given, None
        return (problem := problem_of(args, given)), _read_start(args, problem)

    try:
        problem, start = clock.within(read)
    except TimeoutError as ending:
        say(why_unread(ending))
        answer(
            _render(
                args,
                Result(Status.UNKNOWN, None, None, frozenset(), None, args.backend, clock.elapsed),
                None,
            ),
            end="",
        )
        return LIMIT
    if not isinstance(problem, Problem):
        try:
            return _solve_stream(args, problem)
        except _StreamEndedError as ended:
            return int(ended.args[0])
    check_outputs(*outputs)
    result, code = _solve(args, problem, clock, start)
    answer(_render(args, result, problem.graph), end="")
    if args.output == "csv":
        from ..output.assignment import as_csv

        answer(as_csv(problem, result), end="")
    if args.plot and result.value is not None:
        from ..output.pictures import save

        save(problem, result, Path(args.graph).name, Path(args.plot))
    elif args.plot:
        say("there is no solution to plot")
    return code


def _read_start(args: Namespace, problem: Problem) -> Any:
    """If a leading number may be the size or a vertex, whichever makes it a solution."""
    if args.start is None:
        return None
    from ..checking.definitions import verify
    from ..formats.solutions import read_solution
    from ..formats.source import read_text

    text = read_text(args.start, args.encoding)
    readings = read_solution(text, problem.graph, problem.kind.is_labelled, None)
    for reading in readings:
        if verify(problem, reading):
            return reading
    raise text.error(f"the start is not a solution: {verify(problem, readings[0])}")


def _solve(
    args: Namespace, problem: Problem, clock: Clock, start: Any = None
) -> tuple[Result, int]:
    options = {"start": start, **{name: getattr(args, name) for name in OPTIONS}}
    limit = None if args.time_limit is None else clock.left
    try:
        with (
            display.progress_line() as progress,
            nullcontext() if limit is None else held_to(clock),
        ):
            result = solve_problem(
                problem, args.backend, time_limit=limit, progress=progress, **options
            )
        code = PROVED if result.proven or (result.shard and result.shard.complete) else LIMIT
        reason = OUT_OF_TIME * (code == LIMIT and limit is not None)
        if code == LIMIT and result.gap is not None and result.gap <= (args.gap or 0):
            reason, code = f"the value is within {result.gap:.2%} of the bound", PROVED
        if args.certificate and not result.stats["certificate"]["files"]:
            code, reason = LIMIT, ""  # a note has said why
    except Ending as ending:
        if ending.result is None:
            raise
        result, (reason, code) = ending.result, why(ending)
    for failure in result.failures:
        if failure not in reason:
            say(failure)
    if reason:
        say(reason)
    return result, code


def _render(args: Namespace, result: Result, graph: Graph | None, brief: bool = False) -> str:
    if args.json:
        explained = {"explanation": result.explanation} if args.explain else {}
        return display.as_json({**display.record(result), **explained}) + "\n"
    explanation = "".join(f"- {note}\n" for note in result.explanation) * args.explain
    if not args.output:
        return (
            explanation
            + (display.one_line(result) if brief else display.report(result, graph))
            + "\n"
        )
    with suppress(OSError):
        print(explanation, end="", file=sys.stderr)
    if result.status != Status.OPTIMAL:
        say(f"value: {display.verdict(result)}")
    if result.reason:
        say(f"reason: {result.reason}")
    if result.value is None or args.output == "csv":
        return "-1\n" * (args.output == "unidom")
    chosen = in_order(result.vertices)
    return ("\n" if args.output == "pace" else " ").join(
        [str(len(chosen)), *map(display.quoted, chosen)]
    ) + "\n"


def _solve_stream(args: Namespace, items: Iterator[Graph | formats.Lines]) -> int:
    """One line for each graph, in order, flushed as it goes. The time limit is for each graph."""
    from ..dispatch import stream

    make_settings(args.workers)
    worst, template = PROVED, None
    if has_only_a_variant(args) and args.backend in ("auto", "backtrack") and not args.explain:
        template = (
            None
            if any(getattr(args, name) for name in OWN_ENGINE)
            else problem_of(args, Graph.from_edges([]))
        )

    def solve_each(item: Graph | formats.Lines) -> None:
        nonlocal worst
        for graph in formats.each_graph(iter([item])):
            result, code = _solve(args, problem_of(args, graph), Clock(args.time_limit))
            worst = max(worst, code)
            print(_render(args, result, graph, brief=True), end="", flush=True)
            if code not in (PROVED, LIMIT):
                raise _StreamEndedError(code)

    with suppress(BrokenPipeError):  # whoever was reading has had enough
        for item in items:
            if isinstance(item, Graph) or not template or not stream.can_batch(template):
                solve_each(item)
                continue
            began = time.monotonic()
            try:
                with held_to(Clock(args.time_limit)):
                    masks = stream.solve_lines(item.text.data, template)
            except CompilingError:
                solve_each(item)
                continue
            seconds, lines = (time.monotonic() - began) / len(masks), item.text.data.split(b"\n")

            @cache
            def text_of(mask: int, seconds: float = seconds) -> str:
                chosen = frozenset(
                    v for v in range(mask.bit_length()) if mask > 0 and mask >> v & 1
                )
                status, value = (
                    (Status.INFEASIBLE, None)
                    if mask == stream.NO_SOLUTION
                    else (Status.OPTIMAL, len(chosen))
                )
                return _render(
                    args,
                    Result(status, value, value, chosen, None, "backtrack", seconds),
                    None,
                    brief=True,
                )

            for number, mask in enumerate(masks):
                if mask == stream.NOT_DONE:
                    solve_each(
                        formats.Lines(replace(item.text, data=lines[number]), item.first + number)
                    )
                else:
                    sys.stdout.write(text_of(mask))
            sys.stdout.flush()
    return worst
