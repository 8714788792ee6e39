"""Recompute a CSV of published values (graph, quantity, value), as far as a time limit allows."""

import argparse
import csv
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

import domsolve as ds

from .common import figure, print_row

PROBLEMS: dict[str, dict[str, Any]] = {
    "domination": {},
    "independent": {"variant": "independent"},
    "border": {"candidates": "border"},
    "rotated border": {"candidates": "border", "tied": "rotations"},
}


def recompute(row: dict[str, str], args: argparse.Namespace) -> str:
    kind, _, counted = row["quantity"].rpartition(" ")
    is_count, value = counted in ("sets", "classes"), int(row["value"])
    problem = ds.Problem(ds.load(row["graph"]), **PROBLEMS[kind if is_count else row["quantity"]])
    limits: dict[str, Any] = {"time_limit": args.time_limit, "workers": args.workers}
    if is_count:
        try:
            found = ds.count(problem, classes=counted == "classes", **limits)
        except ds.IncompleteError as partial:
            return (
                "out of time" if partial.found <= value else f"MISMATCH: at least {partial.found}"
            )
        return "confirmed" if found == value else f"MISMATCH: {found}"
    result: Any = ds.solve(problem, **limits)
    if not result.bound <= value <= (result.value or value):
        return f"MISMATCH: from {result.bound} to {result.value}"
    return "confirmed" if result.proven else "out of time"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--time-limit", type=float, default=60, help="for each row")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--quantity", help="only the rows of this quantity")
    args = parser.parse_args()
    outcomes: Counter[str] = Counter()
    print_row("graph", "quantity", "published", "outcome", "seconds", header=True)
    for row in csv.DictReader(args.table.read_text().splitlines()):
        if args.quantity in (None, row["quantity"]):
            began, outcome = time.perf_counter(), recompute(row, args)
            outcomes[outcome.partition(":")[0]] += 1
            print_row(
                row["graph"],
                row["quantity"],
                row["value"],
                outcome,
                figure(time.perf_counter() - began),
            )
    print("\n" + ", ".join(f"{number} {outcome}" for outcome, number in outcomes.items()))
    sys.exit("MISMATCH" in outcomes)


if __name__ == "__main__":
    main()
