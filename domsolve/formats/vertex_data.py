"""A table of weights, radii and other values, with a row for each vertex."""

import difflib
import re
from typing import Any

import numpy as np

from ..graph import Graph
from ..graph.columns import AXES
from ..support.sparse import Array
from .labels import Names
from .numbers import Kind, read_numbers
from .source import Text
from .table import Table, delimited

_KINDS = {  # None is yes or no
    "weight": Kind(signed=True),
    "radius": Kind(whole=True, infinite=True),
    "outside": Kind(whole=True, infinite=True),
    "demand": Kind(whole=True),
    "profit": Kind(),
    "propagating": None,
}
COLUMNS = tuple(_KINDS)
_COMMON_WORDS = ("demand", "profit")  # a table may well have a `demand_mw` or a `profile` too
_TRUTHS = {
    "": None,
    **dict.fromkeys(("1", "yes", "y", "true", "t", "x"), True),
    **dict.fromkeys(("0", "no", "n", "false", "f"), False),
}


def read_vertex_data(
    text: Text,
    graph: Graph,
    decimal: str | None = None,
    columns: tuple[str, ...] = COLUMNS,
    *,
    lengths: bool = False,
    places: bool = False,
) -> dict[str, list[Any]]:
    """For each column that is there, a value or None for each vertex.

    With `lengths`, distances need not be whole. With `places`, a pair of `AXES` is read too.
    """
    rows, top = _header(text, columns)
    names, body = [name.lower() for name in rows.row(top)], rows[top + 1 :]
    for name in names:
        near = difflib.get_close_matches(name, columns, 1, 0.7) or [
            c for c in columns if name.startswith(c)
        ]
        if name not in columns and near and near[0] not in names:
            if near[0] not in _COMMON_WORDS or not set(columns) & set(names):
                raise rows.error(top, f"unknown column {name!r}; did you mean {near[0]!r}?")
            text.note(f"the column {name!r} is ignored; did you mean {near[0]!r}?")
        if name in ("vertex", *columns) and names.count(name) > 1:
            raise rows.error(top, f"the column {name!r} comes twice")
    axes = next((pair for pair in AXES if set(pair) <= set(names)), ())
    if not set(columns) & set(names) and not (axes and len(names) == 3):
        raise rows.error(top, f"expected one of the columns {', '.join(columns)}")
    body.expect(
        (names.index("vertex") < body.width) & (body.width <= len(names)), f"{len(names)} columns"
    )
    indices = _vertices(body, body.first + names.index("vertex"), graph)
    body.expect(np.bincount(indices)[indices] == 1, "each vertex only once")
    data = {}
    for name in (name for name in columns + axes * places if name in names):
        filled = body.width > names.index(name)
        values = np.full(len(graph), None)
        if (kind := _KINDS.get(name, Kind(whole=name not in axes, signed=True))) is None:
            which, distinct = _truths(body[filled], names.index(name), name)
        else:
            kind = kind._replace(whole=False) if lengths and kind.infinite else kind
            which, distinct = read_numbers(body[filled], names.index(name), name, kind, decimal)
        values[indices[filled]] = np.array(distinct, object)[which]
        data[name] = values.tolist()
    return data


def _header(text: Text, columns: tuple[str, ...]) -> tuple[Table, int]:
    """The table, and its header row. If that has only spaces in it, commas are decimal commas."""
    for split in (delimited, Table.of):
        rows = split(text)
        headers = [set(map(str.lower, rows.row(row))) for row in range(min(len(rows), 10))]
        if having := [row for row, names in enumerate(headers) if "vertex" in names]:
            return rows, max(having, key=lambda row: len(headers[row].intersection(columns)))
    raise text.error(f"expected a header with 'vertex' and some of {', '.join(columns)}")


def _vertices(rows: Table, fields: Array, graph: Graph) -> Array:
    if isinstance(graph.labels, range):
        indices = rows.integers[fields] - graph.labels.start
        if (rows.integers[fields] >= 0).all() and ((indices >= 0) & (indices < len(graph))).all():
            return np.asarray(indices)
    numbers, texts = rows.texts(fields)
    labels = list(map(Names(graph).get, texts))
    if None in labels:
        stranger = labels.index(None)
        raise rows.error(
            int((numbers == stranger).argmax()),
            f"vertex {texts[stranger][:60]!r} is not in the graph",
        )
    return np.asarray(graph.locate(labels, rows.text.name)[numbers])


def _truths(rows: Table, column: int, name: str) -> tuple[Array, list[Any]]:
    numbers, texts = rows.texts(rows.first + column)
    words = [re.sub(r"[.,]0*$", "", text.lower()) for text in texts]
    rows.expect(np.isin(words, list(_TRUTHS))[numbers], f"yes or no, or 1 or 0, as {name}")
    return numbers, list(map(_TRUTHS.get, words))
