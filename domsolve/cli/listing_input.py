"""From parsed arguments to a request to list or count."""

from argparse import Namespace
from typing import Any

from ..dispatch.solve import make_settings
from ..listing.request import Request
from ..long_runs.job import LongRun
from ..problem import Problem
from ..runtime.clock import Clock
from .graph_input import one_graph
from .problem_input import problem_of


def request_of(args: Namespace, problem: Problem, clock: Clock, progress: Any = None) -> Request:
    given = vars(args)  # not every command has every option
    long_run = LongRun(
        given.get("checkpoint"), args.shard, given.get("scheduler"), "json" in given and args.json
    )
    return Request(
        problem, not args.all, args.classes, make_settings(args.workers), clock, long_run, progress
    )


def problem_within(args: Namespace, clock: Clock) -> Problem:
    return clock.within(lambda: problem_of(args, one_graph(args)))
