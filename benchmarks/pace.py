"""Solve a folder of PACE instances with the default backend."""

import argparse
import csv
import json
import sys
from pathlib import Path

from .common import DOMSOLVE, figure, print_row, timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--optima", type=Path, help="a CSV with the columns instance and optimum")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    known = dict(csv.reader(args.optima.read_text().splitlines())) if args.optima else {}
    paths, proven, wrong = sorted(args.folder.glob("*.gr*")), 0, []
    print_row("instance", "status", "value", "bound", "engine", "seconds", "MB", header=True)
    for path in paths:
        flags = (
            "--json",
            "--time-limit",
            args.time_limit,
            "--workers",
            args.workers,
            "--memory-limit",
            "7G",
        )
        run = timed([*DOMSOLVE, "solve", path, *flags], args.time_limit + 30, args.workers)
        result, name = json.loads(run.out), path.name.partition(".")[0]
        proven += result["status"] == "optimal"
        wrong += [name] * (
            name in known and not result["bound"] <= int(known[name]) <= result["value"]
        )
        print_row(
            name,
            *(result[k] for k in ("status", "value", "bound", "backend")),
            figure(run.seconds),
            round(run.megabytes),
        )
    print(
        f"\n{proven} of {len(paths)} proven optimal; contradictions: {', '.join(wrong) or 'none'}"
    )
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
