"""Solve a partition as a series of labellings, one for each number of classes."""

from dataclasses import replace

import numpy as np

from .. import backends
from ..engine.run import Incumbent, Log, Run, Solver
from ..model.cover import Cover
from ..model.labelling import Partition
from ..runtime.clock import Clock
from ..support.sparse import Csr
from .auto.choose import solve_cover

BOUNDING = 1.0  # seconds, at the most


def settle_classes(partition: Partition, run: Run, solver: Solver) -> None:
    """Ask for one class more, or one fewer, until that is infeasible."""
    if partition.start is None:
        return run.prove()
    run.offer(partition.start)
    if partition.rows is not None and run.engine == "auto":
        _bound_classes(partition.rows, run)
    while run.going():
        step = partition.into(abs(run.cost - 1), False)
        attempt = Incumbent(step)
        solver(step, replace(run, incumbent=attempt))
        if attempt.best is not None:
            run.incumbent.offer(step.shown[attempt.best], attempt.closer)
        elif attempt.proven:
            run.incumbent.prove(run.cost, attempt.closer)
        else:
            break
    return None


def _bound_classes(rows: Csr, run: Run) -> None:
    """If each class takes at least k of the n vertices, there are at most n / k classes."""
    n = rows.width
    ones, sites = np.ones(n, np.int64), np.arange(n)
    cover = Cover(rows, ones, ones, Csr.empty(n, n), sites, np.full(len(rows), -1))
    clock = Clock(min(BOUNDING, run.clock.left / 10))
    smallest = Run(Incumbent(cover), clock, run.settings, "relaxation", Log(), run.is_wanted)
    backends.get("greedy").solve(cover, smallest)
    if n // smallest.cost < -run.incumbent.bound:
        solve_cover(cover, smallest)
        run.incumbent.prove(-(n // max(smallest.incumbent.bound, 1)), "relaxation")
