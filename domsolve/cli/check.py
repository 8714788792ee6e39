"""`check`: run the engines side by side."""

from argparse import Namespace

from ..dispatch.cross_check import cross_check
from . import INVALID, LIMIT, PROVED, answer, display, say
from .deadline import clock_of, why_unread
from .listing_input import problem_within


def main(args: Namespace) -> int:
    try:
        problem = problem_within(args, clock_of(args))
    except TimeoutError as ending:
        say(why_unread(ending))
        return LIMIT
    names = args.backend and [name for given in args.backend for name in given.split(",")]
    found = cross_check(problem, names, time_limit=args.time_limit, workers=args.workers)
    proven = any(result.proven for result in found.results.values())
    if args.json:
        results = {name: display.record(result) for name, result in found.results.items()}
        answer(
            display.as_json(
                {
                    "agree": found.agree,
                    "faults": found.faults,
                    "results": results,
                    "skipped": found.skipped,
                }
            )
        )
    else:
        rows = [
            [name, r.status, display.number(r.value), display.number(r.bound), f"{r.seconds:.2f}"]
            for name, r in found.results.items()
        ]
        answer(display.table([["backend", "status", "value", "bound", "seconds"], *rows]))
        if found.skipped:
            answer(f"not for this problem: {', '.join(found.skipped)}")
        answer(
            "\n".join(f"FAULT: {fault}" for fault in found.faults)
            or "the engines agree" + ", but none has a proof" * (not proven)
        )
    return INVALID if not found.agree else PROVED if proven else LIMIT
