"""Solve a folder of PACE instances with the default backend."""

import argparse
import csv
import json
import sys
import tempfile
from pathlib import Path

import numpy as np

import domsolve as ds
from domsolve.support.sparse import identity

from .common import DOMSOLVE, figure, print_row, timed


def as_sets(path: Path, target: Path, seed: int) -> Path:
    """The closed neighbourhoods as a hitting-set file, with rows and columns shuffled apart."""
    near, rng = ds.load(path).neighbours, np.random.default_rng(seed)
    n = len(near)
    rows = (near | identity(n)).take(rng.permutation(n)).rename(rng.permutation(n) + 1, n + 1)
    target.write_text(f"p hs {n} {n}\n" + "".join(" ".join(map(str, r)) + "\n" for r in rows))
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("words", nargs="*", help="only the instances with one of these in the name")
    parser.add_argument("--as-sets", action="store_true", help="as shuffled hitting-set files")
    parser.add_argument("--seed", type=int, default=0, help="of the shuffling")
    parser.add_argument("--optima", type=Path, help="a CSV with the columns instance and optimum")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    known = dict(csv.reader(args.optima.read_text().splitlines())) if args.optima else {}
    paths, proven, wrong = sorted(args.folder.glob("*.gr*")), 0, []
    paths = [path for path in paths if any(word in path.name for word in args.words or [""])]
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
        with tempfile.TemporaryDirectory() as folder:
            source = as_sets(path, Path(folder, "sets.hgr"), args.seed) if args.as_sets else path
            run = timed([*DOMSOLVE, "solve", source, *flags], args.time_limit + 30, args.workers)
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
