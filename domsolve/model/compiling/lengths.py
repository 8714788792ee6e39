"""Distance balls along edges that have lengths, exactly."""

from collections.abc import Iterator

import numpy as np

from ...problem import Problem
from ...runtime.clock import SLICE, Clock
from ...support.sparse import Array, Csr
from ...support.weights import run_exactly
from .dijkstra import walk_lengths

ROOM = SLICE // 16  # the entries of one call: each takes a few steps of a heap


def balls(problem: Problem, clock: Clock) -> Iterator[tuple[Array, Array]]:
    """Pairs of a centre, and another vertex from which it is at most its radius, in batches.

    Lengths beyond 64 bits are first rounded down. That can only add vertices at the very rim of a
    ball, and just those balls that have one there are walked again, in exact arithmetic.
    """
    assert problem.lengths is not None and problem.radii is not None
    graph, lengths, radii = problem.graph.predecessors, problem.lengths.units, problem.radii
    if problem.graph.directed:
        lengths = lengths[np.argsort(problem.graph.successors.items, kind="stable")]
    shift, doubtful = max(problem.far.bit_length() - 60, 0), [np.zeros(0, np.int32)]
    short, near = ((each >> shift).astype(np.int64) for each in (lengths, radii))
    for centres, farthest, sizes, items in _walks(graph, short, near, np.arange(len(graph)), clock):
        sure = (farthest + len(graph) <= near[centres]) | (sizes == 0) | (shift == 0)
        doubtful.append(centres[~sure])
        yield np.repeat(centres[sure], sizes[sure]), items[np.repeat(sure, sizes)]
    for centres, _, sizes, items in _walks(graph, lengths, radii, np.concatenate(doubtful), clock):
        yield np.repeat(centres, sizes), items


def _walks(
    graph: Csr, lengths: Array, radii: Array, centres: Array, clock: Clock
) -> Iterator[tuple[Array, ...]]:
    n, centres = len(graph), centres.astype(np.int32)
    seen, distance, radii = np.full(n, -1, np.int32), np.zeros(n, lengths.dtype), radii[centres]
    while len(centres):
        clock.check()
        farthest, sizes = np.zeros(len(centres), lengths.dtype), np.zeros(len(centres), np.int64)
        items = np.empty(n + min(ROOM, n * len(centres)), np.int32)
        state = seen, distance, farthest, sizes, items
        done = run_exactly(walk_lengths, *graph.arrays, lengths, centres, radii, *state, written=3)
        yield centres[:done], farthest[:done], sizes[:done], items[: sizes.sum()]
        centres, radii = centres[done:], radii[done:]


def from_outside(problem: Problem) -> Array:
    """Each vertex's distance from an existing facility: from one more vertex, joined to all."""
    assert problem.lengths is not None and problem.outside is not None
    graph, n = problem.graph.successors, len(problem.graph)
    arcs = (
        np.append(graph.starts, len(graph.items) + n),
        np.append(graph.items, np.arange(n, dtype=np.int32)),
    )
    lengths = np.append(problem.lengths.units, problem.outside)
    distance, source = np.full(n + 1, problem.far, lengths.dtype), np.full(1, n, np.int32)
    ball = np.full(1, problem.far - 1, lengths.dtype), np.full(n + 1, -1, np.int32), distance
    spare = np.zeros(1, lengths.dtype), np.zeros(1, np.int64), np.empty(n + 1, np.int32)
    run_exactly(walk_lengths, *arcs, lengths, source, *ball, *spare, written=4)
    return distance[:n]
