"""`backbone`."""

from argparse import Namespace
from typing import Any

from ..errors import IncompleteError
from ..listing import api
from ..result import in_order
from . import LIMIT, PROVED, answer, display, say
from .deadline import clock_of
from .listing_input import problem_within


def main(args: Namespace) -> int:
    clock = clock_of(args)
    try:
        problem = problem_within(args, clock)
        found = api.backbone(
            problem,
            time_limit=None if args.time_limit is None else clock.left,
            workers=args.workers,
        )
    except TimeoutError as error:
        say("the time limit was reached before the backbone was known")
        if isinstance(error, IncompleteError) and error.partial.value is not None:
            _show(args, error.partial)
        return LIMIT
    _show(args, found)
    return PROVED


def _show(args: Namespace, found: Any) -> None:
    """A partial backbone has one more set, of the undecided vertices."""
    sets = {name: vertices for name, vertices in found._asdict().items() if name != "value"}
    if args.json:
        lists = {name: in_order(vertices) for name, vertices in sets.items()}
        answer(display.as_json({"value": found.value, **lists}))
    elif found.value is None:
        answer("value:  none (proven infeasible)")
    else:
        answer(f"value:  {display.number(found.value)}")
        for name, vertices in sets.items():
            answer(f"{name + ':':7} {display.words(vertices)}")
