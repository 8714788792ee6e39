"""`warm`: compile every kernel, by running small problems through the engines."""

import os
import sys
import tempfile
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from functools import partial
from itertools import repeat
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

import numpy as np

import domsolve as ds

from ..backends import BACKENDS, get
from ..errors import InputError
from ..runtime.cache.background import python_environment
from ..runtime.cache.store import folders, writable_folder
from ..runtime.cache.waiting import compile_here
from ..runtime.clock import Clock
from ..runtime.limits import cores, free_memory
from ..runtime.lists import Lists
from . import PROVED, say

COMPILER_BYTES = 1 << 29
STEPS = 12
DONE = b"done\n"


def main(_: Namespace) -> int:
    if not writable_folder():
        raise InputError(f"{folders()[-1]} can't be written to; set NUMBA_CACHE_DIR")
    compile_here()
    for name in compile_kernels():
        say(f"compiled: {name}")
    return PROVED


def compile_kernels() -> Iterator[str]:
    """Yields the name of each part when it is done. numba compiles on one core in each process."""
    count = min(cores(), free_memory() // COMPILER_BYTES, len(parts()))
    line = [sys.executable, "-P", "-c", f"import {__name__} as warm; warm.serve()"]
    children = [  # each takes many parts, since numba needs seconds to start
        Popen(line, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=python_environment(), bufsize=0)
        for _ in range(count if count > 1 else 0)
    ]
    idle = children.copy()

    def compile_apart(name: str) -> bool:
        with suppress(IndexError, OSError):  # there is no child left, or this one has died
            child = idle.pop()
            assert child.stdin and child.stdout
            child.stdin.write(f"{name}\n".encode())
            if DONE in child.stdout:
                idle.append(child)
                return True
        return False

    threads = ThreadPoolExecutor(max(count, 1))
    try:
        tasks = {threads.submit(compile_apart, name): name for name in parts()}
        for task in as_completed(tasks):
            if not task.result():
                warm(tasks[task])  # which also meets what went wrong
            yield tasks[task]
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for child in children:
            with child:
                child.kill()


def serve() -> None:
    for name in sys.stdin:
        warm(name.strip())
        os.write(1, DONE)


def parts() -> list[str]:
    return [*(name for name in BACKENDS if get(name).examples), *OTHERS]


def warm(name: str) -> None:
    """An engine gets its examples as they are. One that would never end gets a few steps."""
    from ..engine.run import Incumbent, Run
    from ..model.compile import Forms

    if name in OTHERS:
        return OTHERS[name]()
    for spec, options in (backend := get(name)).examples:
        model = next(
            Forms(ds.Problem(ds.load(spec), **options), Clock()).among(backend.forms)
        ).model
        steps = repeat(True) if backend.exact else repeat(True, STEPS)
        backend.solve(model, Run(Incumbent(model), Clock(), poll=partial(next, steps, False)))
    return None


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


def _reductions() -> None:
    from ..model.compile import Forms
    from ..model.locality.renumber import renumbered

    for connected in (False, True):
        ds.solve(problem := ds.Problem(ds.load("grid:3,30"), connected=connected))
    ds.solve(ds.Problem(ds.load("grid:4,4"), connected=True), "sat")
    ds.solve(ds.load("queen:12"))
    ds.solve(ds.Graph.from_sets({f"s{i}": [i, (i + 1) % 70, (i + 5) % 70] for i in range(70)}))
    if form := Forms(ds.Problem(problem.graph), Clock()).cover:
        renumbered(form.model)


def _variants() -> None:
    line = ds.load("path:70")
    ds.solve(ds.Problem(ds.load("grid:3,30"), radius=2, outside={0: 1}, weight=[1, 2] * 45))
    ds.solve(ds.Problem(line, "redundance", radius=2, outside={0: 1}))
    ds.solve(ds.Problem(ds.load("grid:4,4"), "power"))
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


OTHERS: dict[str, Callable[[], None]] = {  # the kernels that belong to no engine
    "the reductions": _reductions,
    "variants": _variants,
    "listing and counting": _listing,
    "certificates": _certificates,
    "readers": _readers,
}
