"""Vary the parameters of `auto` and of the engines, one at a time, on drawn problems.

Each is halved and doubled; with --off, each heuristic is switched off. A score is the geometric
mean, against the defaults, of the seconds to a proof, or where there is none, of the gap.
"""

import argparse
from pathlib import Path
from statistics import geometric_mean

import domsolve as ds
from domsolve.dispatch.auto.parameters import all_parameters
from domsolve.engine.parameters import overriding

from .common import print_row
from .drawn import draw
from .floor import warm_up

NOISE = 0.02  # seconds, added to each run


def cost(problem: ds.Problem, limit: float) -> float:
    """A time-out counts as twice the limit, and as much again for each hundredth of gap."""
    result = ds.solve(problem, time_limit=limit, workers=1)
    gap = 1 if result.gap is None else min(result.gap, 1)
    return NOISE + (result.seconds if result.proven else 2 * limit * (1 + 100 * gap))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", help="words that a parameter's name must hold, such as sweep")
    add("--off", action="store_true")
    add("--seed", type=int, default=1)
    add("--count", type=int, default=40)
    add("--only", default="", help="a word that a problem's name must hold")
    add("--data", type=Path, help="the folder of real networks and covers")
    add("--time-limit", type=float, default=1)
    args = parser.parse_args()
    warm_up()
    cases = [draw(args.seed, number, args.data) for number in range(args.count)]
    problems = {case.name: case.build().problem() for case in cases if args.only in case.name}
    usual = {name: cost(problem, args.time_limit) for name, problem in problems.items()}
    print_row("parameter", "value", "score", "worst", "on", header=True)
    for (owner, name), declared in all_parameters().items():
        title, default = f"{owner.__module__.split('.')[2]}.{name}", declared.default
        values = [declared.off] if args.off else [type(default)(default * f) for f in (0.5, 2)]
        for value in values if any(word in title for word in args.names or [""]) else ():
            if value is not None and (args.off or declared.least <= value <= declared.most):
                with overriding({(owner, name): value}):
                    ratios = {n: cost(p, args.time_limit) / usual[n] for n, p in problems.items()}
                worst, score = max(ratios, key=ratios.__getitem__), geometric_mean(ratios.values())
                print_row(title, value, f"{score:.2f}", f"{ratios[worst]:.1f}", worst)


if __name__ == "__main__":
    main()
