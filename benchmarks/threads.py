"""How much faster several workers are than one, solve-only, and how much the machine allows.

Cores may share a cache or a clock, or be threads of one core. So the ceiling is measured too: as
many separate processes as workers each solve the whole problem at once.
"""

import argparse
import multiprocessing
import statistics

import domsolve as ds

from .common import figure, instance, print_row


def warm_up() -> None:
    ds.solve(ds.load("queen:14"), workers=1)


def seconds(spec: str, workers: int = 1) -> float:
    return ds.solve(instance(spec), workers=workers).seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=["hexrook:21", "hexrook:22"])
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3, help="of which the median counts")
    args = parser.parse_args()
    count = args.workers
    warm_up()
    print_row("graph", "1 worker", count, "ratio", f"{count} processes", "ceiling", header=True)
    with multiprocessing.get_context("spawn").Pool(count, warm_up) as pool:
        pool.map(seconds, ["queen:8"] * count, 1)  # so they have started before anything is timed
        for spec in args.graphs:
            runs = [
                (
                    seconds(spec),
                    seconds(spec, count),
                    statistics.harmonic_mean(pool.map(seconds, [spec] * count, 1)),
                )
                for _ in range(args.repeats)
            ]
            one, many, apart = map(statistics.median, zip(*runs, strict=True))
            ratio, ceiling = f"{one / many:.2f}", f"{count * one / apart:.2f}"
            print_row(spec, figure(one), figure(many), ratio, figure(apart), ceiling)


if __name__ == "__main__":
    main()
