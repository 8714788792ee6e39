"""Signs that a matrix holds distances. As an adjacency matrix, it would join every pair."""

import warnings
from typing import Any

import numpy as np

from ..errors import InputError
from ..support.sparse import Array

_ADVICE = "for distances, pass `matrix <= radius` and no radius; for adjacency, pass `matrix != 0`"


def _entries(matrix: Any) -> Array:
    """Those that stand for edges, if any is not 1."""
    if hasattr(matrix, "tocoo"):
        stored = matrix.tocoo()
        entries = stored.data[(stored.row != stored.col) & (stored.data != 0)]
    else:
        edges = np.asarray(matrix) != 0
        np.fill_diagonal(edges, False)
        entries = np.asarray(matrix)[edges]
    return np.asarray(entries if (entries != 1).any() else entries[:0])


def _are_distances(entries: Array, n: int) -> bool:
    """A few may be 0, where places coincide, or infinite, where there is no way."""
    return len(entries) > 0.8 * n * (n - 1) or not np.isfinite(entries).all()


def note_distances(matrix: Any) -> None:
    if _are_distances(_entries(matrix), matrix.shape[0]):
        message = "the matrix looks like distances, but each entry other than 0 is an edge"
        warnings.warn(f"{message}: {_ADVICE}", stacklevel=3)


def check_steps(given: Any) -> None:
    """Of what is given as the graph, where there is a radius."""
    if not (isinstance(given, np.ndarray) or hasattr(given, "tocoo")):
        return
    if given.ndim != 2 or given.shape[0] != given.shape[1] or given.dtype.kind not in "iuf":
        return
    message = f"radius counts edges, and takes no account of the matrix's entries: {_ADVICE}"
    if _are_distances(entries := _entries(given), given.shape[0]):
        raise InputError(message)
    if len(entries):
        warnings.warn(message, stacklevel=3)
