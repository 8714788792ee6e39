"""Pajek networks and projects.

networkx's reader is not used: it merges vertices of one name, and misreads a second section.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...graph import Graph
from ...graph.lengths import EdgeData
from ...runtime.limits import check_size
from ...support.sparse import Array, spans
from ..labels import distinct_labels
from ..numbers import NAMELESS, Kind, read_numbers
from ..source import Text
from ..table import ANY_SEPARATOR, Table
from .directions import as_declared
from .pace import check_count

SIGNATURE = rb'(?im)^[ \t"]*\*vertices[ \t,;"]+\d'
_SECTION = re.compile(rb'(?m)^[ \t"]*\*([A-Za-z]+)(.*)')
_VERTEX = re.compile(r'"?(\d{1,18})"?(?:[\s,;]+(?:"(.*?)"(?![^\s,;])|(\S+))(.*)|[\s,;]*)')
_PLACE = re.compile(r"\s+(-?(?:\d*+\.)?\d++(?:[eE][-+]?\d+)?)" * 2)
_DECIMAL_COMMA = re.compile(r"-?(?![1-9]\d{0,2},\d{3}$)\d*,\d+([eE][-+]?\d+)?")
_OF_VERTICES = ("partition", "vector", "permutation", "cluster", "hierarchy")
_OF_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_DRAWING = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]|\[.*")  # or the times


class Section(NamedTuple):
    name: str
    counts: list[int]
    text: Text
    line: int


class Links(NamedTuple):
    tails: Array
    heads: Array
    values: Array  # as objects
    are_arcs: bool


def read(text: Text) -> Iterator[Graph]:
    marks = list(_SECTION.finditer(text.data))
    networks: list[list[Section]] = []
    aside, after = "", ""  # in a project, what describes the vertices has a *Vertices line too
    line, counted = 1, 0
    for mark, end in zip(marks, [m.start() for m in marks[1:]] + [len(text.data)], strict=False):
        line, counted = line + text.data.count(b"\n", counted, mark.start()), mark.start()
        name = mark[1].decode().lower()
        counts = list(map(int, re.findall(rb"\d{1,30}", mark[2].partition(b"%")[0])))
        section = Section(name, counts, text.part(mark.end(), end, line), line)
        if name == "network" or name in _OF_VERTICES:
            aside = "" if name == "network" else name
        elif name == "vertices" and not aside:
            networks.append([section])
        elif not aside and networks and name in _OF_LINKS:
            networks[-1].append(section)
        elif aside != "hierarchy" and (name, after) != ("vertices", aside):
            wanted = (
                "*Network" if aside else "*Edges, *Arcs or *Matrix" if networks else "*Vertices"
            )
            raise text.error(f"expected {wanted}, found *{mark[1].decode()[:30]}", line)
        after = name
    if not networks:
        raise text.error("expected a line '*Vertices N'")
    for vertices, *sections in networks:
        yield _network(text, vertices, sections)


def _network(text: Text, vertices: Section, sections: list[Section]) -> Graph:
    if not 1 <= len(vertices.counts) <= 2 or vertices.counts[-1] > vertices.counts[0]:
        raise text.error("expected '*Vertices N'", vertices.line)
    n = vertices.counts[0]
    check_size(n, 0, text.name)
    if not sections:
        raise text.error("expected *Edges or *Arcs after the vertices; is the file cut short?")
    labels, places = _vertices(vertices, n)
    parts = [_links(section, vertices.counts) for section in sections]
    directed = any(part.are_arcs for part in [part for part in parts if len(part.tails)] or parts)
    if directed:
        parts += [p._replace(tails=p.heads, heads=p.tails) for p in parts if not p.are_arcs]
    tails, heads, values = (np.concatenate([part[i] for part in parts]) for i in range(3))
    data = EdgeData.of_columns(tails, heads, {"length": values})
    data = data and replace(data, columns=dict.fromkeys(NAMELESS, data.columns["length"]))
    attributes = {axis: {labels[v]: at for v, at in each.items()} for axis, each in places.items()}
    graph = Graph.from_indices(
        tails, heads, labels, directed, attributes=attributes, edge_data=data
    )
    is_matrix = all(section.name == "matrix" for section in sections)
    return as_declared(text, graph.simplest() if is_matrix and not text.directed else graph)


def _vertices(section: Section, n: int) -> tuple[Sequence[Any], dict[str, dict[int, float]]]:
    """Their names if each has one of its own, or else their numbers; and x and y, by index."""
    places: dict[str, dict[int, float]] = {}
    names: dict[int, str] = {}
    for number, line in enumerate(section.text.data.decode().split("\n"), 1):
        if not (line := line.strip()) or line.startswith(("%", "#")):
            continue
        if not (found := _VERTEX.fullmatch(line)) or not 1 <= int(found[1]) <= n:
            raise section.text.error(
                f"expected a vertex from 1 to {n} and its name, found {line[:40]!r}", number
            )
        names[int(found[1])] = found[2] or found[3] or ""
        if place := _PLACE.match(found[4] or ""):
            for axis, text in zip("xy", place.groups(), strict=True):
                places.setdefault(axis, {})[int(found[1]) - 1] = float(text)
    if len(set(names.values()) - {""}) == n:
        return distinct_labels([names[vertex] for vertex in range(1, n + 1)]), places
    if any(names.values()):
        section.text.note("not every vertex has a name of its own, so their numbers are used")
    return range(1, n + 1), places


def _links(section: Section, counts: list[int]) -> Links:
    n, are_arcs = counts[0], section.name.startswith("arcs")
    has_decimal_commas = re.search(rb"\d[ \t]+\d+,\d", section.text.data)
    data = re.sub(rb"(?m)^[ \t]*\d+[ \t]*:", b"", section.text.data)  # the line's relation
    blanks = ";" if has_decimal_commas else ANY_SEPARATOR
    rows = Table.of(replace(section.text, data=data), blanks=blanks)
    if section.name == "matrix":
        return _matrix(rows, n, counts[1] if len(counts) > 1 else None)
    if section.name.endswith("list"):
        tails = np.repeat(rows.vertices(rows.first, n, 1), rows.width - 1)
        heads = rows.vertices(spans(rows.first + 1, rows.width - 1), n, 1)
        return Links(tails, heads, np.full(len(tails), 1, object), are_arcs)
    rows.expect(rows.width > 1, "an edge of two vertices")
    tails, heads = (rows.vertices(rows.first + i, n, 1) for i in (0, 1))
    values = np.full(len(rows), 1, object)  # the value of a line that states none
    which, texts = rows.texts(rows.first[rows.width > 2] + 2)
    if section.text.decimal == "," or any(map(_DECIMAL_COMMA.fullmatch, texts)):
        texts = [text.replace(",", ".") for text in texts]  # else 1,500 is refused if it is used
    stated = [1 if _DRAWING.fullmatch(text) else text for text in texts]
    values[rows.width > 2] = np.array(stated, object)[which]
    return Links(tails, heads, values, are_arcs)


def _matrix(rows: Table, n: int, first_mode: int | None) -> Links:
    """In a two-mode network, the rows are the first mode and the columns the second."""
    height, width = (first_mode, n - first_mode) if first_mode else (n, n)
    fields = rows.fields()
    check_count(rows.text, len(fields), height * width, "entries")
    cells = replace(
        rows, first=fields, width=np.ones_like(fields), line=rows.line.repeat(rows.width)
    )
    which, entries = read_numbers(cells, 0, "an entry", Kind(signed=True), ".")
    places = np.flatnonzero(np.array(list(map(bool, entries)), bool)[which])
    tails, heads = np.divmod(places, max(width, 1))
    values = np.array(entries, object)[which[places]]
    return Links(tails, heads + (first_mode or 0), values, not first_mode)
