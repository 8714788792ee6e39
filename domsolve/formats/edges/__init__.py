"""Edge lists and tables: two vertices to a row, or one for a vertex with no edges."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...graph import Graph
from ...graph.lengths import EdgeData
from ...runtime.limits import check_size
from ...support.sparse import Array
from ..graphs.pace import check_count
from ..labels import quoted
from ..source import Text
from ..table import Table, delimited
from ..vertices import number_vertices
from .attributes import columns_of
from .ends import find_ends, lined_up
from .evidence import check_ends, check_labels, check_sets
from .heading import Heading, find_heading
from .preamble import Preamble, read_preamble
from .questions import advised

_CELL_ERROR = re.compile(rb'(?m)^"?(#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!))')
_NO_EDGE = re.compile(r"(?i):?[-=]{2,}:?|(int|float)\d*|integer|double|string|")
_NO_VERTEX = ("NA", "N/A", "NaN", "nan", "NULL", "null", "None", "?")


def read(text: Text) -> Iterator[Graph]:
    yield advised(_graph, text)


def _graph(text: Text) -> Graph:
    said, table = read_preamble(text), delimited(text)
    if not text.declared and not text.columns:
        check_labels(table)
    heading = Heading(table, []) if said.konect and not text.header else find_heading(table)
    del table
    check_size(0, len(heading.rows), text.name)
    if not len(heading.rows):
        raise text.error("there are no edges or vertices in it")
    heading = lined_up(heading)
    rows, names, (one, other) = heading.rows, heading.names, find_ends(heading, said.konect)
    check_ends(heading, (one, other))
    check_sets(heading)
    alone = rows.width == 1
    rows.expect((rows.width > max(one, other)) | (alone & (one == 0)), "two vertices")
    fields = np.column_stack(
        (rows.first + one, np.where(alone, rows.first, rows.first + other))
    ).ravel()
    rows.expect((rows.end[fields] > rows.begin[fields]).reshape(-1, 2).all(axis=1), "two vertices")
    sets: dict[str, Any] = {}
    _check_edge_count(rows, said)
    if said.bipartite:
        rows.expect(~alone, "two vertices")
        ends, labels, sets = _two_sides(rows, fields, said)
    elif counted := heading.vertices or (said.konect and said.vertices and _from_one(said)):
        check_size(len(counted), len(rows), text.name)
        ends, labels = rows.vertices(fields, len(counted), counted.start), counted
    else:
        ends, labels = _with_unlisted(text, *number_vertices(rows, fields), said)
    del fields
    _check_lone_rows(rows, alone, ends, labels)
    _check_names(heading, (one, other), ends, labels)
    _check_total(heading, (one, other), ends)
    _check_comments(heading, labels)
    _note(heading, (one, other), said)
    data = None
    if rows.width.max() > 2:
        data = EdgeData(ends[::2], ends[1::2], columns_of(rows, names, (one, other)))
    del rows, heading
    return Graph.from_indices(
        ends[::2], ends[1::2], labels, bool(text.directed), sets=sets, edge_data=data
    )


def _from_one(said: Preamble) -> range:
    return range(1, max(said.vertices) + 1)


def _check_edge_count(rows: Table, said: Preamble) -> None:
    if said.edges is None or said.edges == len(rows):
        return
    if said.konect:  # a row may stand for several parallel edges
        if rows.width.min() < 3 or rows.integers[rows.first + 2].sum() != said.edges:
            check_count(rows.text, len(rows), said.edges, "edges")
    elif len(rows) < said.edges != 2 * len(rows):  # SNAP may list or count an edge both ways
        if not rows.text.declared:
            check_count(rows.text, len(rows), said.edges, "edges")
        rows.text.note(f"it declares {said.edges} edges, but has {len(rows)}")


def _two_sides(rows: Table, fields: Array, said: Preamble) -> tuple[Array, Any, dict[str, Any]]:
    """KONECT numbers each side of a bipartite graph from 1."""
    sides, sets = [], {}
    for i, side in enumerate(("left", "right")):
        if len(said.vertices) == 2:
            check_size(sum(said.vertices), len(rows), rows.text.name)
            ends = rows.vertices(fields[i::2], said.vertices[i], 1)
            names: Sequence[Any] = range(1, said.vertices[i] + 1)
        else:
            ends, names = number_vertices(rows, fields[i::2])
        sides.append(ends)
        sets[side] = [f"{side}{name}" for name in names]
    ends = np.column_stack((sides[0], sides[1] + len(sets["left"]))).ravel()
    return ends, (*sets["left"], *sets["right"]), sets


def _with_unlisted(
    text: Text, ends: Array, labels: Sequence[Any], said: Preamble
) -> tuple[Array, Sequence[Any]]:
    """Vertices that the file counts, but that are on no edge."""
    if not said.vertices or (n := said.vertices[0]) <= len(labels):
        return ends, labels
    is_whole = len(ends) // 2 >= (said.edges or 0)
    if (
        is_whole
        and isinstance(labels[0], int)
        and 0 <= labels[0] <= labels[-1] < n + bool(labels[0])
    ):
        check_size(n, 0, text.name)
        base = int(labels[0] > 0)
        return (np.array(labels, np.int32) - base)[ends], range(base, n + base)
    text.note(f"it declares {n} vertices, but names only {len(labels)}; the others are left out")
    return ends, labels


def _check_lone_rows(rows: Table, alone: Array, ends: Array, labels: Sequence[Any]) -> None:
    """A lone field is a vertex with no edges; anything else is a broken row."""
    if alone.all():
        if len(labels) < len(rows) and not rows.text.declared:
            raise rows.text.error("no row has two vertices, and some repeat: it is no edge list")
        rows.text.note("no row has two vertices, so the graph has no edges")
    elif alone.any():
        linked = np.bincount(ends.reshape(-1, 2)[~alone].ravel(), minlength=len(labels)) > 0
        are_lists = len(rows) == len(labels) == len(np.unique(ends[::2]))
        hint = " (or --format adjlist, if each row lists a vertex's neighbours)" * are_lists
        rows.expect(~(alone & linked[ends[::2]]), "two vertices" + hint)
        known = set(map(str, labels))
        for row in np.flatnonzero(alone).tolist():
            parts = re.split(r"[\s,;|]+", rows.row(row)[0])
            rows[row:].expect(
                np.array([len(parts) == 1 or not known.intersection(parts)]),
                "the other rows' separator",
            )


def _check_names(
    heading: Heading, columns: tuple[int, int], ends: Array, labels: Sequence[Any]
) -> None:
    """In a table, what stands for a missing value is no vertex, and nor is the header again."""
    rows, text = heading.rows, heading.rows.text
    if not heading.names or not isinstance(labels[0], str):
        return
    pairs = ends.reshape(-1, 2)
    names = [heading.names[column] for column in columns if column < len(heading.names)]
    if len(names) == 2 and all(name in labels for name in names) and heading.top is not None:
        again = (pairs == [labels.index(name) for name in names]).all(axis=1)
        rows.expect(~again | bool(text.header), "an edge, and not the header again")
    below = rows.row(0)
    if len(below) > 1 and all(_NO_EDGE.fullmatch(cell) for cell in below) and not text.declared:
        raise rows.error(0, "expected an edge, not a rule or the columns' types")
    gaps = [labels.index(name) for name in ("-", *_NO_VERTEX) if name in labels]
    if gaps and not text.declared:
        if labels[gaps[0]] == "-" or sum(label[:1].isdigit() for label in labels) + len(
            gaps
        ) == len(labels):
            rows.expect(np.isin(pairs, gaps).sum(axis=1) == 0, "two vertices, and no missing value")


def _check_total(heading: Heading, columns: tuple[int, int], ends: Array) -> None:
    """A spreadsheet may end with the sums of its columns, which would pass for two vertices."""
    rows = heading.rows
    if not heading.names or len(rows) < 2 or rows.text.declared:
        return
    if re.fullmatch(r"(?i)(grand )?(totals?|sum|summe|gesamt):?", rows.row(len(rows) - 1)[0]):
        if 0 not in columns or ends[-2] not in ends[:-2]:
            raise rows.error(len(rows) - 1, "this looks like a row of totals, not an edge")


def _check_comments(heading: Heading, labels: Sequence[Any]) -> None:
    """A row whose first label starts with # or % would be lost as a comment."""
    rows, text = heading.rows, heading.rows.text
    if b"#" in text.data and (broken := _CELL_ERROR.search(text.data)):
        found = broken[1].decode()
        raise text.error_at(f"expected a vertex, found the error {found}", broken.start())
    if not isinstance(labels[0], str) or not (b"#" in text.data or b"%" in text.data):
        return
    for label in labels:
        if label[:1] == "#" and _CELL_ERROR.fullmatch(spelt := label.encode()):
            raise text.error_at(
                f"expected a vertex, found the error {label}", text.data.find(spelt)
            )
    known, start = (
        set(labels),
        0 if heading.top is None else int(heading.top.begin[heading.top.first[0]]),
    )
    for line in re.compile(rb"(?m)^[#%][^\s#%].*").finditer(text.data, start):
        first, *rest = (part.strip('" ') for part in line[0].decode().split(rows.delimiter or None))
        fits = bool(rest) and len(rest) + 1 >= rows.width[0] and first[1:] not in known
        is_row = fits and (rest[0] in known or (heading.top is not None and bool(rows.delimiter)))
        if first in known or is_row:
            raise text.error_at(
                f"is {first[:40]!r} a vertex or the start of a comment? Quote it if it is a vertex",
                line.start(),
            )


def _note(heading: Heading, ends: tuple[int, int], said: Preamble) -> None:
    rows, names, text = heading.rows, heading.names, heading.rows.text
    unused = max(len(names), rows.width.max()) - 2 - bool(text.length)
    if max(ends) < len(names) and not text.columns and (unused > 0 or max(ends) > 1):
        text.note(f"the edges run between the columns {names[ends[0]]!r} and {names[ends[1]]!r}")
    elif heading.vertices and unused > 0 and not text.ignore_extra_columns:
        text.note("distances count edges, unless you say --length length")
    kinds = [i for i, name in enumerate(names) if name.lower() == "type"]  # as Gephi says it
    cells = [
        cell
        for row in range(min(len(rows), 100))
        for i in kinds
        for cell in rows.row(row)[i : i + 1]
    ]
    if text.directed is None and (said.directed or "directed" in map(str.lower, cells)):
        text.note("it calls itself directed, but is read as undirected; --directed keeps the arcs")


def write(graph: Graph, separator: str = " ") -> Iterator[str]:
    names = list(map(quoted, graph.labels))
    yield f"source{separator}target" if separator == "," else "# source target"
    tails, heads = (ends.tolist() for ends in graph.pairs())
    yield from (names[u] + separator + names[v] for u, v in zip(tails, heads, strict=True))
    yield from (
        names[v] + separator + names[v] for v in np.flatnonzero(graph.neighbours.lengths == 0)
    )
