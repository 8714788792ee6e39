"""`warm`: compile every kernel, by running a small problem through each."""

import math
import subprocess
import sys
import tempfile
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

import domsolve as ds

from ..errors import InputError
from ..runtime.cache.background import python_environment
from ..runtime.cache.store import folders, writable_folder
from ..runtime.limits import cores, free_memory
from ..runtime.lists import Lists
from . import PROVED, say

COMPILER_BYTES = 1 << 29


def main(_: Namespace) -> int:
    if not writable_folder():
        raise InputError(f"{folders()[-1]} can't be written to; set NUMBA_CACHE_DIR")
    for name in compile_kernels():
        say(f"compiled: {name}")
    return PROVED


def compile_kernels() -> Iterator[str]:
    """Yields the name of each part when it is done. numba compiles on one core in each process."""

    def compile_apart(name: str) -> str:
        subprocess.run(
            [sys.executable, "-P", "-c", f"import {__name__} as warm; warm.PARTS[{name!r}]()"],
            env=python_environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
        return name

    processes = min(cores(), free_memory() // COMPILER_BYTES)
    threads = ThreadPoolExecutor(max(processes, 1))
    try:
        tasks = [threads.submit(compile_apart if processes > 1 else str, name) for name in PARTS]
        for task in as_completed(tasks):
            PARTS[task.result()]()  # this finds the kernels in the cache, or meets what went wrong
            yield task.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def everyday() -> None:
    """What the commonest solves need."""
    _readers()
    for spec in ("queen:5", "queen:12", "grid:7,10"):
        ds.solve(ds.load(spec), workers=1)


def _readers() -> None:
    from ..dispatch.stream import solve_lines

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "edges").write_text("a b\nb c\n")
        solve_lines(b"A_\n", ds.Problem(ds.load(Path(folder, "edges"))))


def _searches() -> None:
    ds.solve(ds.load("queen:12"), "backtrack")
    ds.solve(ds.Problem(ds.load("queen:5"), weight=[1, 2, 3, 4, 5] * 5), "backtrack", reduce=False)
    ds.solve(ds.load("grid:4,5"), strategy="dd")
    ds.solve(ds.Problem(ds.load("grid:7,10"), "independent-set"), "clique", reduce=False)
    ds.solve(ds.load("cycle:1000"), "backtrack", reduce=False)
    ds.solve(ds.Problem(ds.load("queen:4"), minimal=True, maximize=True), "backtrack")
    ds.solve(ds.Problem(ds.load("cycle:200"), weight=[2, 3] * 100), "backtrack", reduce=False)


def _local_searches() -> None:
    from ..engine.run import Incumbent, Run
    from ..model.compile import Forms
    from ..model.locality.renumber import renumbered
    from ..native.local_search.estimates import estimates_for
    from ..runtime.clock import Clock

    choices: list[dict[str, Any]] = [{}, {"demand": 2}, {"variant": "restrained"}]
    for options in choices:
        forms = Forms(ds.Problem(ds.load("cycle:1100"), **options), Clock())
        model = (forms.cover or forms.labelling).model
        if estimates := estimates_for(model, Run(Incumbent(model), Clock())):
            estimates.improve(10**6)
            estimates.tighten_further(10**9)
            estimates.tighten_further(1)
        if forms.cover:
            renumbered(model)


def _bounds() -> None:
    """Only large problems reach these by themselves."""
    from ..engine.run import Incumbent, Run
    from ..model.cliques.regroup import as_cliques, as_pairs
    from ..model.compile import Forms
    from ..native.local_search.estimates import estimate
    from ..native.relaxation.cutting_planes import rounds_of_cuts
    from ..native.sweep.engine import Widening
    from ..runtime.clock import Clock

    def model_of(spec: str, variant: str = "dominating", **options: Any) -> tuple[Any, Run]:
        forms = Forms(ds.Problem(ds.load(spec), variant, **options), Clock())
        assert forms.cover
        return forms.cover.model, Run(Incumbent(forms.cover.model), Clock())

    for spec in ("queen:5", "grid:12,20"):
        estimate(*model_of(spec, connected=True))
    as_cliques(as_pairs(model_of("grid:4,4", "2-packing")[0]))
    cover, run = model_of("grid:5,30")
    list(islice(rounds_of_cuts(cover), 2))
    if sweeps := Widening.of(cover):
        sweeps.go_on(run)


def _connected_sets() -> None:
    from ..native.dp.connected.tables import fill_index

    fill_index(np.zeros(0, np.int64), np.zeros(1, np.int32))
    for spec, backend, options in (
        ("queen:6", "backtrack", {}),
        ("queen:5", "backtrack", {"weight": [1, 2, 3, 4, 5] * 5}),
        ("grid:5,5", "backtrack", {"radius": 2}),
        ("grid:4,4", "sat", {}),
        ("king:11", "dp", {}),
    ):
        ds.solve(ds.Problem(ds.load(spec), connected=True, **options), backend, workers=1)


def _dynamic_programs() -> None:
    grid = ds.load("grid:7,10")
    for weight in (1, 1 << 8, 1 << 16, 1 << 40):
        ds.solve(ds.Problem(grid, weight=[weight, weight + 1] * 35), "dp")
    ds.solve(ds.load("grid:13,13"), "dp")


def _pruned_programs() -> None:
    from ..engine.run import Incumbent, Run
    from ..model.compile import Forms
    from ..native.dp.decomposition import best_schedule
    from ..native.pruned_dp import engine as wide_dp
    from ..native.sweep.engine import Widening
    from ..runtime.clock import Clock

    for spec in ("grid:13,13", "kneser:7,3"):  # the second has joins
        if wide := Forms(ds.Problem(ds.load(spec)), Clock()).cover:
            schedule = best_schedule(wide.model, Clock(), 0, effort=0)
            wide_dp.solve(wide.model, schedule, Run(Incumbent(wide.model), Clock()), math.inf)
    form = Forms(ds.Problem(ds.load("grid:8,30"), "2-packing"), Clock()).cover
    ds.solve(ds.Problem(ds.load("grid:4,4"), "2-packing"), "dp")
    if form and (widening := Widening.of(form.model)):
        widening.go_on(Run(Incumbent(form.model), Clock()))


def _variants() -> None:
    line = ds.load("path:70")
    ds.solve(ds.Problem(line, radius=2, outside={0: 1}))
    ds.solve(ds.Problem(ds.load("grid:3,30"), radius=2, outside={0: 1}, weight=[1, 2] * 45))
    ds.solve(ds.Problem(line, "redundance", radius=2, outside={0: 1}))
    ds.solve(ds.Problem(ds.load("grid:4,4"), "power"))
    ds.solve(ds.Problem(ds.load("grid:3,3"), "zero-forcing"), "backtrack")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        Path(folder, "roads.csv").write_text("from,to,metres\na,b,2\nb,c,3\n")
        ds.solve(ds.Problem(ds.load(Path(folder, "roads.csv")), length="metres", radius=3))


def _listing() -> None:
    from ..listing.kernels.changes import write_sets

    ds.count(ds.load("grid:7,10"), optimal=False)
    ds.count(ds.load("complete:16"), optimal=False)
    for minimal in (False, True):
        next(ds.solutions(ds.Problem(ds.load("path:70"), minimal=minimal), optimal=False))
    nothing = Lists(np.zeros(1, np.int64), np.zeros(0, np.int32))
    names = Lists(nothing.starts, np.frombuffer(b"", np.uint8))
    write_sets(nothing, np.zeros(0, np.bool_), names, False, 0, np.zeros(1, np.uint8))


def _certificates() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("proof.vipr", "proof.cnf"):
            ds.solve(ds.load("cycle:4"), certificate=Path(folder, name))


PARTS: dict[str, Callable[[], None]] = {  # the slowest first
    "searches": _searches,
    "bounds and sweeps": _bounds,
    "dynamic programs": _dynamic_programs,
    "local searches": _local_searches,
    "pruned dynamic programs": _pruned_programs,
    "connected sets": _connected_sets,
    "variants": _variants,
    "listing and counting": _listing,
    "certificates": _certificates,
    "readers": _readers,
}
