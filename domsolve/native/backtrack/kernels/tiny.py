"""Unweighted covers of at most 64 rows and columns: every set is one machine word."""

import numpy as np

from ....runtime.arrays import Array
from ....runtime.jit import kernel, step
from ....runtime.simd import lowest, popcount

INFEASIBLE, GAVE_UP = -1, -2
OPEN, FREE, PICKED, UNTRIED = range(4)  # the sets of a node
OPTIMUM, COLUMNS, NODES = range(3)  # of an answer
NODE_LIMIT = 30_000  # beyond this the main search is faster


@step
def branches(rows: Array, columns: Array, open_rows: int, candidates: int, picks: int) -> int:
    """The candidates of the scarcest open row, or none if `picks` columns are too few."""
    left, best_gain, rest = popcount(open_rows), 0, candidates
    while rest:
        best_gain = max(best_gain, popcount(columns[lowest(rest)] & open_rows))
        rest &= rest - 1
    if best_gain * picks < left:
        return 0
    scarcest = -1
    while open_rows:
        options = rows[lowest(open_rows)] & candidates
        scarcest = options if popcount(options) < popcount(scarcest) else scarcest
        open_rows &= open_rows - 1
    return scarcest


@kernel
def solve_tiny(rows: Array, columns: Array, conflicts: Array, shapes: Array) -> Array:
    """Solve cover i, which has shapes[i] rows and columns, from row i of each array of masks.

    Row i of the result is the optimum (or INFEASIBLE or GAVE_UP), its columns, and the node count.
    """
    answers = np.zeros((len(shapes), 3), np.int64)
    stack = np.zeros((66, 4), np.int64)
    for i in range(len(shapes)):
        best, nodes, depth = 65, 0, -1
        height, width = shapes[i]
        open_rows = -1 if height == 64 else (1 << height) - 1
        candidates, picked = -1 if width == 64 else (1 << width) - 1, 0
        while nodes < NODE_LIMIT:
            nodes, depth = nodes + 1, depth + 1
            if open_rows == 0 and depth < best:
                best, answers[i, COLUMNS] = depth, picked
            untried = branches(rows[i], columns[i], open_rows, candidates, best - 1 - depth)
            stack[depth, OPEN], stack[depth, FREE], stack[depth, PICKED] = (
                open_rows,
                candidates,
                picked,
            )
            stack[depth, UNTRIED] = untried if open_rows else 0
            while depth >= 0 and (stack[depth, UNTRIED] == 0 or depth + 1 >= best):
                depth -= 1
            if depth < 0:
                break
            column, most, rest = 0, -1, stack[depth, UNTRIED]
            while rest:
                gain = popcount(columns[i, lowest(rest)] & stack[depth, OPEN])
                if gain > most:
                    column, most = lowest(rest), gain
                rest &= rest - 1
            stack[depth, UNTRIED] ^= 1 << column
            stack[depth, FREE] ^= 1 << column
            open_rows, picked = (
                stack[depth, OPEN] & ~columns[i, column],
                stack[depth, PICKED] | 1 << column,
            )
            candidates = stack[depth, FREE] & ~conflicts[i, column]
        answers[i, OPTIMUM] = GAVE_UP if depth >= 0 else best if best <= 64 else INFEASIBLE
        answers[i, NODES] = nodes
    return answers
