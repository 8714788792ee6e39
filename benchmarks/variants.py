"""Each variant beside hand-written SCIP and CP-SAT models, on one core."""

import argparse
import os
import time
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np

import domsolve as ds
from domsolve.cli.warm import compile_kernels

from . import by_hand
from .common import figure, instance, print_row, renumbered
from .question import Question

OPTIONS: dict[str, dict[str, Any]] = {
    "2-domination": {"demand": 2},
    "2-tuple": {"variant": "tuple", "demand": 2},
    "Roman": {"variant": "roman"},
    "2-packing": {"variant": "2-packing"},
    "weighted": {},
    "independent": {"variant": "independent"},
    "total": {"variant": "total"},
    "upper": {"minimal": True, "maximize": True},
}
DENSE = {
    "2-domination": "queen:8 gnp:70,0.15 gnp:100,0.2",
    "2-tuple": "queen:8 gnp:70,0.15 gnp:100,0.2",
    "Roman": "queen:9 gnp:90,0.1",
    "weighted": "queen:11 gnp:130,0.1",
    "upper": "queen:6 gnp:45,0.15",
}
SPARSE = {
    "2-domination": "road:017 disk:400,12",
    "2-tuple": "disk:600,12",
    "Roman": "road:020 hubs:5000,3 disk:600,12",
    "2-packing": "gnp:200,0.03 road:020 disk:1500,10",
    "weighted": "disk:1500,10 road:020 hubs:2000,3",
    "independent": "road:020 hubs:2000,3",
    "total": "disk:1500,10",
}


class Trial(NamedTuple):
    variant: str
    spec: str
    problem: ds.Problem
    question: Question


def trial(variant: str, spec: str, seed: int, pace: Path | None) -> Trial:
    """Vertices with no neighbour are left out, since they would make some variants infeasible."""
    if spec.startswith("road"):
        assert pace
        graph = renumbered(ds.load(pace / f"exact_{spec[5:]}.gr.xz"), seed)
    else:
        graph = instance(spec, seed)
    ends = np.unique(graph.pairs(), return_inverse=True)[1].reshape(2, -1)
    graph = ds.Graph.from_indices(ends[0], ends[1], range(int(ends.max()) + 1))
    weights = np.random.default_rng(seed).integers(20, 71, len(graph)).tolist()
    options = OPTIONS[variant] | ({"weight": weights} if variant == "weighted" else {})
    question = Question(graph, options.pop("variant", "dominating"), options)
    assert question.adjacent  # the models get the lists for free
    return Trial(variant, spec, question.problem(), question)


def compare(case: Trial, limit: float) -> tuple[float | None, float | None]:
    """Our seconds and the better model's. The second model gets only as long as the first took."""
    began = time.perf_counter()
    result = ds.solve(case.problem, time_limit=limit, workers=1)
    answers = [(result.value if result.proven else None, time.perf_counter() - began)]
    for solver in ("CP-SAT", "SCIP"):
        found = by_hand.solve(solver, case.question, limit)
        answers.append((found.value if found.proven else None, found.seconds))
        limit = limit if answers[-1][0] is None else answers[-1][1]
    values = {value for value, _ in answers} - {None}
    assert len(values) <= 1, f"the optima of {case.variant} on {case.spec} differ: {answers}"
    ours, *theirs = (None if value is None else seconds for value, seconds in answers)
    value = values.pop() if values else f"{result.value}, bound {result.bound}"
    print_row(case.variant, case.spec, value, *map(figure, (ours, *theirs)))
    return ours, min(filter(None, theirs), default=None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="words that a row's variant or graph must hold")
    parser.add_argument("--pace", type=Path, help="the folder of PACE 2025's exact instances")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--time-limit", type=float, default=10)
    args = parser.parse_args()
    list(compile_kernels())
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    warming = trial("weighted", "queen:4", 0, None)
    for backend in ("cpsat", "scip", "maxsat"):  # both sides have their solvers imported
        ds.solve(warming.problem, backend, reduce=False)
    ratios: dict[str, list[float]] = {"dense": [], "sparse": []}
    slower = []
    print_row("variant", "graph", "value", "domsolve", "CP-SAT", "SCIP", header=True)
    for kind, suite in (("dense", DENSE), ("sparse", SPARSE)):
        rows = [(variant, spec) for variant, specs in suite.items() for spec in specs.split()]
        for variant, spec, seed in ((*row, seed) for row in rows for seed in args.seeds):
            wanted = all(word in f"{variant} {spec}" for word in args.only)
            if wanted and (args.pace or not spec.startswith("road")):
                ours, theirs = compare(trial(variant, spec, seed, args.pace), args.time_limit)
                if ours or theirs:  # a time-out counts as the limit
                    ratios[kind].append((theirs or args.time_limit) / (ours or args.time_limit))
                if theirs and (not ours or ours > 1.5 * theirs + 0.2):
                    slower.append(f"{variant} on {spec}, seed {seed}")
    print()
    for kind, found in {"all": ratios["dense"] + ratios["sparse"], **ratios}.items():
        if found:
            mean = geometric_mean(found)
            print(f"Times as fast as the better model, over {len(found)} ({kind}): {mean:.1f}.")
    print(f"Over 1.5 times its time plus 0.2 s: {'; '.join(slower) or 'none'}.")


if __name__ == "__main__":
    main()
