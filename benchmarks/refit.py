"""Vary the parameters of `auto` and of the engines, one at a time.

Each is halved and doubled on drawn problems; with --off, each heuristic is switched off. A score is
the geometric mean, against the defaults, of the seconds to a proof, or else of the gap.

With --gains, each heuristic in `switches.py` is switched off on one problem that it is meant for.
"""

import argparse
from pathlib import Path
from statistics import geometric_mean

import domsolve as ds
from domsolve.engine.parameters import overriding

from .common import figure, print_row
from .drawn import draw
from .floor import warm_up
from .switches import PARAMETERS, SWITCHES

NOISE = 0.02  # seconds, added to each run


def cost(problem: ds.Problem, limit: float) -> float:
    """A time-out counts as twice the limit, and as much again for each hundredth of gap."""
    result = ds.solve(problem, time_limit=limit, workers=1)
    gap = 1 if result.gap is None else min(result.gap, 1)
    return NOISE + (result.seconds if result.proven else 2 * limit * (1 + 100 * gap))


def outcome(problem: ds.Problem, limit: float) -> str:
    result = ds.solve(problem, time_limit=limit, workers=1)
    if result.proven:
        return f"proven in {figure(result.seconds)} s"
    return f"{result.value}, bound {result.bound}"


def gains(words: list[str], seed: int) -> None:
    print_row("heuristic", "problem", "limit", "with", "without", header=True)
    for switch in SWITCHES:
        if any(word in switch.name for word in words):
            problem = switch.problem(seed)
            usual = outcome(problem, switch.limit)
            with switch.off():
                without = outcome(problem, switch.limit)
            print_row(switch.name, switch.spec, f"{switch.limit} s", usual, without)


def vary(words: list[str], problems: dict[str, ds.Problem], limit: float, off: bool) -> None:
    usual = {name: cost(problem, limit) for name, problem in problems.items()}
    print_row("parameter", "value", "score", "worst", "on", header=True)
    for title, (owner, name) in PARAMETERS.items():
        default, _, least, most, _, none = owner.declared[name]
        nearby = (type(default)(default * factor) for factor in (0.5, 2))
        for value in [none] if off else [value for value in nearby if least <= value <= most]:
            if value is not None and any(word in title for word in words):
                with overriding({(owner, name): value}):
                    ratios = {n: cost(p, limit) / usual[n] for n, p in problems.items()}
                worst, score = max(ratios, key=ratios.__getitem__), geometric_mean(ratios.values())
                print_row(title, value, f"{score:.2f}", f"{ratios[worst]:.1f}", worst)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", default=[""], help="keep the names that hold one of these words")
    add("--off", action="store_true")
    add("--gains", action="store_true", help="of the other flags, it reads only --seed")
    add("--seed", type=int, default=1)
    add("--count", type=int, default=40)
    add("--only", default="", help="a word that a problem's name must hold")
    add("--data", type=Path, help="the folder of real networks and covers")
    add("--time-limit", type=float, default=1)
    args = parser.parse_args()
    drawn = (draw(args.seed, number, args.data) for number in range(args.count))
    if not (cases := [case for case in drawn if args.only in case.name]):
        parser.error(f"no drawn problem has {args.only!r} in its name")
    warm_up()
    if args.gains:
        gains(args.names, args.seed)
    else:
        problems = {case.name: case.build().problem() for case in cases}
        vary(args.names, problems, args.time_limit, args.off)


if __name__ == "__main__":
    main()
