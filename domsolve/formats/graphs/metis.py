"""METIS graphs: `n m`, then line i lists the neighbours of vertex i, or is empty."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...graph import Graph
from ...runtime.limits import check_size
from ...support.sparse import Array, spans
from ..numbers import is_number, lengths_in
from ..source import SAMPLE, Text
from ..table import ANY_SEPARATOR, Table
from .directions import as_declared
from .pace import check_count


def _layout(header: list[str]) -> tuple[int, int, int, int] | None:
    """n, m, the fields before the neighbours (a size, weights), and the fields for each."""
    if not re.fullmatch(r"\d{1,30} \d{1,30}( [01]{1,3}( \d{1,3})?)?", " ".join(header), re.ASCII):
        return None
    sizes, weights, lengths = map(int, "".join(header[2:3]).zfill(3))
    constraints = max(int(header[3]), 1) if header[3:] else 1
    return int(header[0]), int(header[1]), sizes + weights * constraints, 1 + lengths


def looks_like(text: Text, rows: list[list[str]]) -> bool:
    """Only a whole and consistent file does. The first rows spare most others the trial."""
    if len(rows) < 3 or not (layout := _layout(rows[0])):
        return False
    n, m, skipped, step = layout
    lists = [row[skipped::step] for row in rows[1:]]
    if any((len(row) - skipped) % step or not all(map(is_number, row)) for row in rows[1:]):
        return False
    if not all(v.isdecimal() and len(v) < 19 and 1 <= int(v) <= n for near in lists for v in near):
        return False
    if len(rows) < SAMPLE and (sum(map(len, lists)) != 2 * m or text.data.count(b"\n") < n):
        return False
    if len(rows) == SAMPLE and len(set(map(len, rows[1:]))) == 1:
        # Rows of one width are an edge list's, and too many to try, unless their number is n.
        if not n < text.data.count(b"\n") < n + SAMPLE:
            return False
    try:
        _graph(text)
    except InputError:
        return False
    return True


def read(text: Text) -> Iterator[Graph]:
    graph = _graph(text)
    if graph.attributes:
        text.note("its vertex weights count only with --weight weight")
    yield as_declared(text, graph)


def _graph(text: Text) -> Graph:
    rows = Table.of(text, blanks=ANY_SEPARATOR)
    if len(rows) > 1 and rows.integers[0] < 0:  # a title
        rows = rows[1:]
    if not len(rows) or not (layout := _layout(header := rows.row(0))):
        raise text.error("expected a first line 'VERTICES EDGES', as in a METIS file")
    n, m, skipped, step = layout
    check_size(n, m, text.name)
    owners, rows = _owners(rows, n), rows[1:]
    rows.expect(owners < n, f"only the {n} vertices that the header declares")
    fits = (rows.width >= skipped) & ((rows.width - skipped) % step == 0)
    rows.expect(fits, f"the weights that the format code {''.join(header[2:3])} announces")
    degrees = (rows.width - skipped) // step
    places = spans(np.zeros(len(rows), np.int64), degrees) * step
    fields = np.repeat(rows.first + skipped, degrees) + places
    tails, heads = np.repeat(owners, degrees), rows.vertices(fields, n, 1)
    check_count(text, len(heads), 2 * m, "ends of edges")
    extra: dict[str, Any] = {}
    if step == 2:
        pairs = replace(
            rows, first=fields, width=np.full(len(fields), 2), line=rows.line.repeat(degrees)
        )
        extra["edge_data"] = lengths_in(pairs, 1, tails, heads)
    if (code := "".join(header[2:3]).zfill(3))[1] == "1":
        weights = map(rows.field, rows.first + int(code[0]))
        extra["attributes"] = {"weight": dict(zip((owners + 1).tolist(), weights, strict=True))}
    graph = Graph.from_indices(tails, heads, range(1, n + 1), True, **extra).simplest()
    if graph.directed:
        raise text.error("a METIS file lists each edge from both ends, and this one does not")
    return graph


def _owners(rows: Table, n: int) -> Array:
    """The vertex of each row after the header. Empty lines count, unless none is needed."""
    if len(rows) - 1 >= n:
        return np.arange(len(rows) - 1)
    data = rows.text.data
    starts = [found.start() for found in re.finditer(rb"(?m)^[ \t]*[%#]", data)]
    comments = np.searchsorted(np.flatnonzero(np.frombuffer(data, np.uint8) == 10), starts) + 1
    lines = rows.line - np.searchsorted(comments, rows.line)
    return np.asarray(lines[1:] - lines[0] - 1)
