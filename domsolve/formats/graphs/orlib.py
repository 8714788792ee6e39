"""Beasley's OR-Library: set covers (scp, rail) and p-median networks (pmed)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...graph import Graph
from ...runtime.limits import check_size
from ...support.sparse import Array, spans
from ..numbers import lengths_in
from ..source import SAMPLE, Text
from ..table import ANY_SEPARATOR, Table
from .directions import as_declared
from .pace import check_count, hitting_set


def _numbers(text: Text) -> Table:
    rows = Table.of(text, blanks=ANY_SEPARATOR)
    return rows[1:] if len(rows) > 1 and rows.integers[0] < 0 else rows  # without a title


def looks_like_scp(text: Text, rows: list[list[str]]) -> bool:
    """Only a whole file does. If its rows could be edges too, the user has to say."""
    if not rows or len(rows[0]) != 2 or not all(cell.isdigit() for row in rows for cell in row):
        return False
    widths = set(map(len, rows[1:]))
    may_be_edges = widths <= {2, 3} or (len(widths) == 1 and len(rows) < SAMPLE)
    if max(widths, default=0) < 3 or (may_be_edges and (text.length or text.ignore_extra_columns)):
        return False
    try:
        next(read_scp(text))
    except InputError:
        return False
    if may_be_edges:
        raise text.error(
            "is this an OR-Library set cover, or edges with lengths? Say --format scp, or"
            " --ignore-extra-columns or --length length for edges",
            int(_numbers(text).line[0]),
        )
    return True


def read_sets(text: Text) -> Iterator[Graph]:
    """`N M`, then the elements of each set, as in the Steiner triple covering problems."""
    rows = _numbers(text)
    if not len(rows) or rows.width[0] != 2 or rows.integers[rows[:1].fields()].min() < 0:
        raise text.error("expected a first line 'ELEMENTS SETS'")
    n, m = rows.integers[rows.first[0] :][:2].tolist()
    check_size(n, m, text.name)
    yield replace(hitting_set(text, n, m, rows[1:]), format="sets")


def read_scp(text: Text) -> Iterator[Graph]:
    """A digraph with an arc from each column to the rows that it covers."""
    rows = _numbers(text)
    fields = rows.fields()
    values = rows.integers[fields]
    if len(values) and values.min() < 0:
        rows.vertices(fields[values < 0], 0, 0, "whole")
    if len(values) < 2:
        raise text.error("expected the numbers of rows and of columns")
    m, n = values[:2].tolist()
    check_size(m + n, 0, text.name)
    by_rows, by_columns = _counts(values, 2 + n, m, 0), None
    if not _is_all(values, by_rows, m) and _is_all(values, rail := _counts(values, 2, n, 1), n):
        by_columns = rail
    elif not _is_all(values, by_rows, m):
        whole = len(by_rows) - int(
            len(by_rows) > 0 and by_rows[-1] + values[by_rows[-1]] >= len(values)
        )
        check_count(text, whole, m, "rows")
        raise text.error(f"there are numbers after the last of the {m} rows")
    places = by_rows if by_columns is None else by_columns
    owners = np.repeat(np.arange(len(places)), values[places])
    listed = fields[spans(places + 1, values[places])]
    if by_columns is None:
        costs, columns, covered = values[2 : 2 + n], rows.vertices(listed, n, 1, "column"), owners
    else:
        costs, columns, covered = values[places - 1], owners, rows.vertices(listed, m, 1, "row")
    if costs.max(initial=0) >= 10**18:
        raise text.error("a cost is beyond 10^18")
    names = [f"row{i}" for i in range(1, m + 1)]
    yield Graph.from_indices(
        columns,
        covered + n,
        (*range(1, n + 1), *names),
        True,
        sets={"candidates": range(1, n + 1), "targets": names},
        attributes={"weight": dict(enumerate(costs.tolist(), 1))},
        weighted=True,
    )


def _counts(values: Array, at: int, lists: int, skipped: int) -> Array:
    """Where each list's length stands, as far as they go. In a rail file a cost comes first."""
    places: list[int] = []
    while len(places) < lists and at + skipped < len(values):
        places.append(at + skipped)
        at += skipped + 1 + int(values[at + skipped])
    return np.array(places, np.int64)


def _is_all(values: Array, places: Array, lists: int) -> bool:
    return len(places) == lists > 0 and places[-1] + values[places[-1]] + 1 == len(values)


def looks_like_pmed(text: Text, rows: list[list[str]]) -> bool:
    """As an edge, the first row would have an end far beyond all the other vertices."""
    if not rows or not all(
        len(row) == 3 and "".join(row).isdecimal() and len("".join(row)) < 50 for row in rows
    ):
        return False
    n, m, p = map(int, rows[0])
    if not (0 < p < n < m - 10 and m < text.data.count(b"\n") < 2 * m + SAMPLE):
        return False
    try:
        return bool(_pmed(text).successors.lengths.min())
    except InputError:
        return False


def read_pmed(text: Text) -> Iterator[Graph]:
    graph = _pmed(text)
    if not text.length:
        text.note("distances count edges, unless you say --length length")
    yield as_declared(text, graph)


def _pmed(text: Text) -> Graph:
    rows = _numbers(text)
    if not len(rows) or rows.width[0] != 3 or rows.integers[rows[:1].fields()].min() < 0:
        raise text.error("expected a first line 'VERTICES EDGES P'")
    (n, m), rows = rows.integers[rows.first[0] :][:2].tolist(), rows[1:]
    check_size(n, m, text.name)
    rows.expect(rows.width == 3, "two vertices and a length")
    check_count(text, len(rows), m, "edges")
    tails, heads = (rows.vertices(rows.first + i, n, 1) for i in (0, 1))
    # Where an edge comes twice, the library's own rule is that the last length counts.
    keys = np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)
    last = np.sort(m - 1 - np.unique(keys[::-1], return_index=True)[1])
    data = lengths_in(rows[last], 2, tails[last], heads[last])
    return Graph.from_indices(tails, heads, range(1, n + 1), edge_data=data)
