"""How much faster several workers are than one, solve-only."""

import argparse
import statistics

import domsolve as ds

from .common import figure, instance, print_row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=["queen:15", "hexrook:18"])
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=9)
    args = parser.parse_args()
    ds.solve(ds.load("queen:13"))
    print_row("graph", "of the runs", "1 worker", args.workers, "ratio", header=True)
    for spec in args.graphs:
        graph = instance(spec)
        pairs = [
            [ds.solve(graph, workers=workers).seconds for workers in (1, args.workers)]
            for _ in range(args.repeats)
        ]
        for name, pick in (("best", min), ("median", statistics.median)):
            one, many = (pick([pair[side] for pair in pairs]) for side in (0, 1))
            print_row(spec, name, figure(one), figure(many), f"{one / many:.2f}")


if __name__ == "__main__":
    main()
