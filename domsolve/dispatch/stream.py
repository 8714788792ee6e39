"""Plain, independent or total domination of many small graph6 graphs in one kernel call."""

import numpy as np

from ..checking.batches import masks_are_valid
from ..errors import EngineError
from ..formats.graphs.graph6_kernels import adjacency_masks
from ..native.backtrack.kernels.tiny import GAVE_UP, INFEASIBLE, solve_tiny
from ..problem import Problem
from ..support.counts import ANY, NONE, SOME

BATCH = 2048
NO_SOLUTION, NOT_DONE = INFEASIBLE, GAVE_UP


def can_batch(problem: Problem) -> bool:
    """For a problem that has only a variant, or a sigma and a rho."""
    is_cover = problem.rho == SOME and problem.sigma in (ANY, NONE, SOME)
    return is_cover and problem.kind.measure == "members" and not problem.maximize


def solve_lines(data: bytes, problem: Problem) -> list[int]:
    """For each line: a checked optimal set as a mask, NO_SOLUTION, or NOT_DONE."""
    text = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(text == 10)
    begins, results = np.append(0, ends[:-1] + 1), []
    for at in range(0, len(ends), BATCH):
        sizes, neighbours = adjacency_masks(text, begins[at : at + BATCH], ends[at : at + BATCH])
        n = np.maximum(sizes, 0)
        rows = neighbours if problem.sigma == SOME else neighbours | 1 << np.arange(64)
        conflicts = neighbours if problem.sigma == NONE else np.zeros_like(neighbours)
        value, chosen, _ = solve_tiny(rows, rows, conflicts, np.column_stack((n, n))).T
        valid = masks_are_valid(neighbours, n, chosen, problem) & (
            np.bitwise_count(chosen) == value
        )
        if not valid[value >= 0].all():
            raise EngineError("backtrack returned an invalid solution")
        results += np.where(sizes < 0, NOT_DONE, np.where(value < 0, value, chosen)).tolist()
    return results
