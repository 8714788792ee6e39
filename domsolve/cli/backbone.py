"""`backbone`."""

from argparse import Namespace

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
    except TimeoutError:
        say("the time limit was reached before the backbone was known")
        return LIMIT
    if args.json:
        sets = {"always": in_order(found.always), "never": in_order(found.never)}
        answer(display.as_json({"value": found.value, **sets}))
    elif found.value is None:
        answer("value:  none (proven infeasible)")
    else:
        answer(f"value:  {display.number(found.value)}")
        answer(f"always: {display.words(found.always)}\nnever:  {display.words(found.never)}")
    return PROVED
