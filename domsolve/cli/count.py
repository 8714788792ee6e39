"""`count`."""

from argparse import Namespace
from functools import partial
from typing import Any

from .. import formats
from ..errors import EngineError
from ..graph import Graph
from ..runtime.clock import Clock
from . import LIMIT, PROVED, answer, display, say, why
from .deadline import clock_of, why_unread
from .graph_input import graph_or_stream, one_graph
from .listing_input import request_of
from .problem_input import problem_of


def main(args: Namespace) -> int:
    clock, read = clock_of(args), one_graph if args.checkpoint or args.shard else graph_or_stream
    try:
        given = clock.within(lambda: read(args))
    except TimeoutError as ending:
        say(why_unread(ending))
        return LIMIT
    if isinstance(given, Graph):
        return _count(args, given, clock, brief=False)
    worst = PROVED
    for graph in formats.each_graph(given):
        code = _count(args, graph, Clock(args.time_limit), brief=True)
        if code not in (PROVED, LIMIT):
            return code
        worst = max(worst, code)
    return worst


def _count(args: Namespace, graph: Graph, clock: Clock, brief: bool) -> int:
    job, reason, code = None, "", PROVED
    try:
        with display.progress_line() as progress:
            job = request_of(args, clock.within(lambda: problem_of(args, graph)), clock, progress)
            counts = job.count(args.by_size)
    except (TimeoutError, KeyboardInterrupt, EngineError) as ending:
        reason, code = why(ending)
        provisional = job and job.run.log.shard and job.run.log.shard.provisional
        counts = list(job.counts) if job and not provisional else []  # those may not be optimal
    found: dict[str, Any] = {"complete": not code, "count": None if code else sum(counts)}
    found["found"] = sum(counts)
    if args.by_size:
        found["by_size"] = None if code else counts
    found["seconds"] = round(clock.elapsed, 6)
    if shard := job and job.shard():
        found["shard"] = shard | {"complete": not code}
        if not code and not args.json:
            say(f"this is only shard {args.shard[0]} of {args.shard[1]}; merge needs its --json")
    show_count(found, args.json, brief, reason)
    return code


def show_count(found: dict[str, Any], as_json: bool, brief: bool = False, reason: str = "") -> None:
    show: Any = partial(print, flush=True) if brief else answer  # a stream ends with its reader
    if not found["complete"]:
        news = f"the count is incomplete: there are at least {found['found']}"
        say(f"{reason}; {news}" if reason else news)
    if as_json:
        show(display.as_json(found))
    elif not found["complete"]:
        show("incomplete\n" * brief, end="")
    elif found.get("by_size"):
        lines = (f"{size} {number}" for size, number in enumerate(found["by_size"]))
        show(" ".join(map(str, found["by_size"])) if brief else "\n".join(lines))
    else:
        show(found["count"])
