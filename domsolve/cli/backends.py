"""`backends`."""

from argparse import Namespace

from . import PROVED, display


def main(args: Namespace) -> int:
    from ..backends import BACKENDS, exact, get
    from ..dispatch.requested_backend import support

    accepted, summaries = support(), {name: get(name).summary for name in BACKENDS}
    if args.json:
        for name, summary in summaries.items():
            rows = [row for row, names in accepted.items() if name in names or not get(name).exact]
            print(display.as_json({"name": name, "summary": summary, "accepts": rows}))
        return PROVED
    choosers = [
        ("auto", "reduces, then picks or races for each component"),
        ("race", "every exact backend that accepts it, side by side"),
    ]
    grid = [[row, *("yes" if n in accepted[row] else "-" for n in exact())] for row in accepted]
    print(display.table([*choosers, *summaries.items()]), end="\n\n")
    print(display.table([["", *exact()], *grid]))
    return PROVED
