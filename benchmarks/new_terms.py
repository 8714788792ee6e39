"""The terms of docs/new-values.md: each by its command, and then in two other ways.

    python -m benchmarks.new_terms [A002566 | A002566:13 ...]

The second run is on a renumbered graph, and uses no symmetry: it counts all the sets up to the
optimal size, or up to one less. On a torus it has one queen fixed, as a translation allows. Last
comes a certificate of the optimal size, if that is written in time, and `verify` checks it.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import domsolve as ds

from .common import DOMSOLVE, figure, print_row, timed


class Sequence(NamedTuple):
    family: str
    options: dict[str, Any]
    what: str  # "size", "sets" or "classes"
    terms: tuple[int, ...]

    @property
    def flags(self) -> list[str]:
        words = (word for name, value in self.options.items() for word in (f"--{name}", value))
        return [word for word in words if word is not True]


SEQUENCES = {
    "A381091": Sequence("queen:{}", {"connected": True}, "size", (14, 15, 16, 17)),
    "A279404": Sequence("torus-queen:{}", {"variant": "independent"}, "size", (19, 20)),
    "A002566": Sequence("queen:{}", {"variant": "total"}, "sets", (13, 14, 15)),
    "A002565": Sequence("queen:{}", {"variant": "total"}, "classes", (12, 13, 14, 15)),
    "A002568": Sequence("queen:{}", {"variant": "independent"}, "sets", (16, 17, 18)),
    "A382385": Sequence("fiveleaper:{}", {}, "sets", (14, 15, 16, 17)),
    "A382387": Sequence("leaper:2,3,{}", {}, "sets", (14, 16, 17)),
    "A382388": Sequence("leaper:3,4,{}", {}, "sets", (9, 11, 12, 13, 14, 15, 16, 17)),
}


def command(*words: Any, cap: float) -> tuple[dict[str, Any], float]:
    run = timed([*DOMSOLVE, *words, "--json"], cap, 2)
    return json.loads(run.out) if run.code == 0 else {}, run.seconds


def second_run(sequence: Sequence, n: int, size: int, cap: float) -> int:
    """The number of sets or classes of at most this size."""
    board = ds.load(sequence.family.format(n))
    names, (tails, heads) = np.random.default_rng(n).permutation(n * n), board.pairs()
    graph = ds.Graph.from_indices(names[tails], names[heads], range(n * n))
    fixed = [0] * sequence.family.startswith("torus")
    problem = ds.Problem(graph, **sequence.options, max_size=size, require=fixed)
    if sequence.what != "classes":
        return ds.count(problem, optimal=False, time_limit=cap)
    cell, grid = np.argsort(names), np.arange(n * n).reshape(n, n)
    moves = np.array([np.rot90(side, k).ravel() for side in (grid, grid.T) for k in range(4)])
    every = ds.solutions(problem, optimal=False, time_limit=cap)
    return len({min(map(tuple, np.sort(moves[:, cell[list(each)]]).tolist())) for each in every})


def certificate(problem: list[str], size: int, seconds: float) -> str:
    """Its megabytes, or a dash."""
    with tempfile.TemporaryDirectory() as folder:
        words = [*problem, "--certificate", path := Path(folder, "proof.vipr")]
        answer, _ = command("solve", *words, "--time-limit", seconds, cap=2 * seconds + 30)
        if not path.exists():
            return "-"
        if answer["value"] != size or timed([*DOMSOLVE, "verify", *words], 3600, 1).code != 0:
            sys.exit(f"the certificate of {problem} fails")
        return figure(path.stat().st_size / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sequences", nargs="*", default=SEQUENCES)
    parser.add_argument("--cap", type=float, default=600, help="seconds for each run")
    parser.add_argument("--proving", type=float, default=15, help="seconds for a certificate")
    args = parser.parse_args()
    titles = "sequence", "n", "term", "size", "seconds", "second run", "proof, MB", "witness"
    print_row(*titles, header=True)
    for name, _, only in (text.partition(":") for text in args.sequences):
        sequence = SEQUENCES[name]
        for n in map(int, only.split(",") if only else sequence.terms):
            problem = [sequence.family.format(n), *sequence.flags]
            best, seconds = command("solve", *problem, cap=args.cap)
            term = size = best.get("value")
            if size and sequence.what != "size":
                classes = ["--classes"] * (sequence.what == "classes")
                counted, seconds = command("count", *problem, *classes, cap=args.cap)
                term = counted.get("count")
            if term is None or size is None:
                print_row(name, n, "-")
                break
            began, is_size = time.perf_counter(), sequence.what == "size"
            try:
                if second_run(sequence, n, size - is_size, args.cap) != (0 if is_size else term):
                    sys.exit(f"the second run contradicts {name}({n}) = {term}")
                again = figure(time.perf_counter() - began)
            except ds.IncompleteError:
                again = "-"
            proof = certificate(problem, size, args.proving) if args.proving else "-"
            witness = " ".join(map(str, best["vertices"]))
            print_row(name, n, term, size, figure(seconds), again, proof, witness)


if __name__ == "__main__":
    main()
