"""Sparse covers: what the reductions leave, and the CPU seconds of each dynamic program alone."""

import argparse
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

import domsolve as ds
from domsolve.dispatch.auto.sweeping import Sweep
from domsolve.engine.base import Backend
from domsolve.engine.run import Incumbent, Run
from domsolve.model.compile import Forms
from domsolve.model.cover import Cover
from domsolve.model.reductions.reduce import reduce
from domsolve.native.dp.engine import DynamicProgram
from domsolve.runtime.clock import Clock

from .common import figure, instance, print_row

VARIANTS: dict[str, dict[str, Any]] = {
    "plain": {},
    "weighted": {},
    "2-domination": {"demand": 2},
    "Roman": {"variant": "roman"},
    "2-packing": {"variant": "2-packing"},
    "independent": {"variant": "independent"},
}
GRAPHS, ROADS = ["disk:600,12", "disk:1500,10", "grid:16,16"], ["017", "020", "058"]


def seconds_of(engine: str, cover: Cover, limit: float) -> float | None:
    began, run = time.process_time(), Run(Incumbent(cover), Clock(limit))
    backend: Backend[Any] = Sweep(cover) if engine == "sweep" else DynamicProgram()
    with suppress(ds.UnsupportedError, TimeoutError):
        backend.solve(cover, run)
    return time.process_time() - began if run.incumbent.proven else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pace", type=Path, help="the folder of PACE 2025's exact instances")
    parser.add_argument("--time-limit", type=float, default=3)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    graphs = {spec: instance(spec, args.seed) for spec in GRAPHS}
    for number in ROADS if args.pace else ():
        graphs[f"road {number}"] = ds.load(args.pace / f"exact_{number}.gr.xz")
    print_row("graph", "variant", "columns", "left", "reductions", "dp", "sweep", header=True)
    for spec, graph in graphs.items():
        weights = np.random.default_rng(args.seed).integers(20, 71, len(graph)).tolist()
        for name, options in VARIANTS.items():
            problem = ds.Problem(graph, weight=weights if name == "weighted" else None, **options)
            form = Forms(problem, Clock()).cover
            assert form
            began, kernel = time.process_time(), reduce(form.model, Clock()).cover
            times: list[float | None] = [time.process_time() - began]
            times += [seconds_of(engine, kernel, args.time_limit) for engine in ("dp", "sweep")]
            print_row(spec, name, len(form.model), len(kernel), *map(figure, times))


if __name__ == "__main__":
    main()
