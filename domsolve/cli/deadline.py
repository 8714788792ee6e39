"""The command's time limit."""

from argparse import Namespace

from ..errors import CompilingError
from ..runtime.clock import Clock
from . import why


def clock_of(args: Namespace) -> Clock:
    """The time limit counts from the start of the command."""
    clock = Clock(args.time_limit)
    clock.start, clock.end = args.started, clock.end - (clock.start - args.started)
    return clock


def why_unread(ending: TimeoutError) -> str:
    return why(ending)[0] + " while reading" * (not isinstance(ending, CompilingError))
