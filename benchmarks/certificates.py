"""The sizes of certificates, and the times to write and check them.

    python -m benchmarks.certificates [--viprchk PATH] [--drat-trim PATH] [--large]

The outside checkers are built from github.com/scipopt/vipr and github.com/marijnheule/drat-trim.
Times are for one core. Ours leave out the start of Python and the loading of kernels.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pysat.card import CardEnc, EncType

import domsolve as ds
from domsolve.proofs import clausal

from .common import DOMSOLVE, figure, instance, print_row, timed, write

CAP = 600
PROBLEMS: list[tuple[str, str, dict[str, Any]]] = [
    ("", "queen:11", {}),
    ("", "queen:12", {}),
    ("", "hexrook:15", {}),
    ("", "code:2,7,2", {}),
    ("", "gnp:120,0.1", {}),
    ("independent", "queen:11", {"variant": "independent"}),
    ("weighted", "queen:11", {"weight": np.random.default_rng(1).integers(1, 101, 121)}),
    ("Roman", "queen:9", {"variant": "roman"}),
    ("", "torus:11,11", {}),
    ("", "sparse:20000,22000", {}),
    ("perfect code in", "code:2,6,1", {"variant": "perfect-code"}),
    ("connected", "queen:6", {"connected": True}),
]
LARGE: list[tuple[str, str, dict[str, Any]]] = [("", "gnp:150,0.1", {}), ("", "tree:100000", {})]


def clocked(call: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def check_outside(checker: str | None, files: list[Any]) -> float | None:
    if not checker:
        return None
    run = timed([checker, *files], CAP, 1)
    if "Successfully verified" not in run.out and "s VERIFIED" not in run.out:
        raise SystemExit(f"{checker} does not accept {files[0]}:\n{run.out[-500:]}{run.error}")
    return run.seconds


def certify(problem: ds.Problem, path: Path, args: Any) -> tuple[Any, ...]:
    """The result, and the seconds for solving with a proof, for verify, and for the checker."""
    result, writing = clocked(partial(ds.solve, problem, workers=1, certificate=path))
    verdict, verifying = clocked(partial(ds.verify_certificate, problem, path))
    assert verdict.reason is None, verdict
    record = result.stats["certificate"]
    checker = args.viprchk if record["format"] == "vipr" else args.drat_trim
    return result, writing, verifying, check_outside(checker, record["files"])


def textbook(graph: ds.Graph, most: int, encoding: str, folder: Path, args: Any) -> None:
    """A clause for each closed neighbourhood, and a counter."""
    chosen = list(range(1, len(graph) + 1))
    counter = CardEnc.atmost(chosen, most, len(graph), encoding=getattr(EncType, encoding))
    clauses = [[u + 1 for u in (v, *near)] for v, near in enumerate(graph.successors)]
    clauses += counter.clauses
    lines = [f"p cnf {counter.nv} {len(clauses)}", *(" ".join(map(str, [*c, 0])) for c in clauses)]
    formula, proof = folder / "textbook.cnf", folder / "textbook.drat"
    formula.write_text("\n".join([*lines, ""]))
    with proof.open("wb") as file:
        clausal.CONFLICTS = 1 << 30  # in one go, as its own command would
        solving = clocked(partial(clausal.prove, clauses, file.write, lambda: None))[1]
    compare(
        f"CaDiCaL, {encoding}; drat-trim", solving, check_outside(args.drat_trim, [formula, proof])
    )


def compare(name: str, solving: float, checking: float | None) -> None:
    print_row(name, figure(solving), figure(checking), figure(checking and solving + checking))


def race(folder: Path, args: Any) -> None:
    graph, path = instance("queen:11"), folder / "queens.vipr"
    result, writing, verifying, outside = certify(ds.Problem(graph), path, args)
    print_row("queen:11", "solve", "check", "both", header=True)
    compare("domsolve; viprchk", writing, outside)
    compare("domsolve; verify", writing, verifying)
    given = [write(graph, folder / "queens.gr"), "--certificate", path]
    solving, checking = (timed([*DOMSOLVE, word, *given], CAP, 1) for word in ("solve", "verify"))
    assert solving.code == checking.code == 0, solving.error + checking.error
    compare("the same two commands, as whole processes", solving.seconds, checking.seconds)
    for encoding in args.encodings:
        textbook(graph, result.value - 1, encoding, folder, args)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viprchk", metavar="PATH")
    parser.add_argument("--drat-trim", metavar="PATH")
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--encodings", nargs="*", default=["seqcounter", "totalizer"])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for warming in ("warm.vipr", "warm.cnf"):
            ds.solve(ds.load("queen:7"), workers=1, certificate=folder / warming)
        columns = "value", "format", "MB", "solve", "with proof", "verify", "outside checker"
        print_row("problem", *columns, header=True)
        for number, (adjective, spec, options) in enumerate(PROBLEMS + LARGE * args.large):
            problem = ds.Problem(instance(spec), **options)
            plain = min(clocked(partial(ds.solve, problem, workers=1))[1] for _ in range(2))
            result, *seconds = certify(problem, folder / str(number), args)
            record, value = result.stats["certificate"], result.value or "none"
            facts = (
                value,
                record["format"].upper(),
                *map(figure, (record["bytes"] / 2**20, plain, *seconds)),
            )
            print_row(f"{adjective} {spec}".strip(), *facts)
        print()
        race(folder, args)


if __name__ == "__main__":
    main()
