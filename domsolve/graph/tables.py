"""The edges in a data frame."""

import warnings
from typing import Any

import numpy as np

from ..errors import InputError
from ..support.sparse import Array
from .cells import are_points, starts_with_units
from .columns import (
    chosen_ends,
    describe_vertices,
    may_cite_source,
    rival_ends,
    two_columns,
    usual_ends,
)
from .lengths import EdgeData


def table_edges(table: Any, columns: Any) -> tuple[Array, Array, tuple[Any, ...], EdgeData | None]:
    """The tails, the heads, the labels, and the other columns."""
    if not hasattr(table, "columns"):
        raise InputError(f"expected a data frame, not {type(table).__name__}")
    levels = list(getattr(getattr(table, "index", None), "names", ()))
    if len(levels) > 1 and all(levels) and not set(levels) & set(table.columns):
        table = table.reset_index()  # OSMnx keeps u and v there
    keys = list(table.columns)
    if len(set(keys)) < len(keys):
        raise InputError("the table has two columns of one name")
    chosen = _ends(table, keys, columns)
    ends = [keys[column] for column in chosen]
    cells = [table[key].to_numpy()[:1000] for key in keys]
    first, second = (cells[end] if columns is None else () for end in chosen)
    if are_points(first, second, list(map(str, ends))):
        raise InputError(f"the columns {ends} look like coordinates, not the ends of edges")
    if starts_with_units(cells, chosen):
        warnings.warn("the first row looks like units, but is read as an edge", stacklevel=3)
    values = {key: _values(table[key]) for key in keys}
    index: dict[Any, int] = {}
    try:
        pairs = zip(*(values.pop(key).tolist() for key in ends), strict=True)
        flat = np.array([index.setdefault(v, len(index)) for pair in pairs for v in pair], np.int32)
    except TypeError:
        raise InputError(f"expected vertices, which are hashable, in the columns {ends}") from None
    for vertex, number in index.items():
        if vertex is None or vertex != vertex or vertex == "":
            row, end = divmod(int((flat == number).argmax()), 2)
            raise InputError(f"the column {ends[end]!r} has no vertex in row {row}, counted from 0")
    tails, heads = flat[::2], flat[1::2]
    return tails, heads, tuple(index), EdgeData.of_columns(tails, heads, values)


def _ends(table: Any, keys: list[Any], columns: Any) -> tuple[int, int]:
    names = list(map(str, keys))
    if columns is not None:
        pair = two_columns(columns)
        is_key = all(part in keys for part in pair)
        return chosen_ends((str(pair[0]), str(pair[1])) if is_key else pair, names, len(keys))
    if len(table) == len(keys) and list(getattr(table, "index", ())) == keys:
        raise InputError(
            "this table looks like an adjacency matrix: use networkx.from_pandas_adjacency (on"
            " `table <= radius`, if it holds distances), or name the ends in"
            " Graph.from_table(table, columns=(A, B))"
        )
    if ends := (usual_ends(names) or (len(keys) == 2 and not describe_vertices(names) and (0, 1))):
        cells = [table[key].to_numpy()[:1000] for key in keys]
        if not may_cite_source(names, ends, cells) and not rival_ends(names, cells):
            return ends
    raise InputError(
        f"which two of the columns {', '.join(names)[:200]} hold the ends of an edge?"
        " Use Graph.from_table(table, columns=(A, B))"
    )


def _values(column: Any) -> Array:
    """Numbers as they are, and other things as objects, with None for what is missing."""
    values = np.asarray(column.to_numpy())
    if values.dtype.kind in "iuf":
        return values
    values = np.fromiter(column, object, len(values))
    if hasattr(column, "isna"):
        values[np.asarray(column.isna())] = None
    return values
