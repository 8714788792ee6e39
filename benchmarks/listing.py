"""How fast sets are listed, with start-up left out. Minimal sets are listed beside Sage."""

import argparse
import subprocess
import sys
import time

import domsolve as ds
from domsolve.cli.warm import compile_kernels
from domsolve.engine.run import Settings
from domsolve.formats import FORMATS
from domsolve.listing.request import Request
from domsolve.long_runs.job import LongRun
from domsolve.runtime.clock import Clock

from .common import figure, instance, print_row

SETS = 50_000_000
SAGE = """
import sys, time
import sage.all__sagemath_graphs
from sage.graphs.graph import Graph
graph, began = Graph(sys.argv[1]), time.perf_counter()
print(sum(1 for _ in graph.minimal_dominating_sets()), time.perf_counter() - began)
"""


def visit_rate(graph: ds.Graph, checked: bool) -> float:
    job = Request(ds.Problem(graph), False, False, Settings(), Clock(), LongRun())
    sets, began = 0, time.perf_counter()
    for batch in job.changes() if checked else job.unchecked_changes():
        if (sets := sets + len(batch)) >= SETS:
            break
    return sets / (time.perf_counter() - began) / 1e6


def beside_sage(graph: ds.Graph, python: str) -> tuple[int, float, float | None]:
    began = time.perf_counter()
    sets = sum(1 for _ in ds.solutions(ds.Problem(graph, minimal=True), optimal=False))
    seconds = time.perf_counter() - began
    text = next(iter(FORMATS["graph6"].write(graph)))  # type: ignore[misc]
    run = subprocess.run([python, "-c", SAGE, text], capture_output=True, text=True)
    if run.returncode:
        return sets, seconds, None
    assert int(run.stdout.split()[0]) == sets, "the counts differ"
    return sets, seconds, float(run.stdout.split()[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sage-python", default=sys.executable, help="an interpreter that has passagemath-graphs"
    )
    python = parser.parse_args().sage_python
    list(compile_kernels())
    print_row("all sets of", "million a second", "with each one checked", header=True)
    for spec in ("gnp:30,0.2", "grid:10,10", "grid:100,100"):
        print_row(spec, *(figure(visit_rate(instance(spec), checked)) for checked in (False, True)))
    print()
    print_row("minimal sets of", "sets", "domsolve", "Sage", header=True)
    for spec in ("grid:5,5", "gnp:20,0.2"):
        sets, ours, theirs = beside_sage(instance(spec), python)
        print_row(spec, f"{sets:,}", figure(ours), figure(theirs))


if __name__ == "__main__":
    main()
