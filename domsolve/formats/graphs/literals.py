"""Graphs as JSON or as Python prints them: nodes and links, lists of neighbours, or edges."""

import ast
import csv
import io
import json
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from ...errors import InputError
from ...graph import Graph
from ...graph.columns import column_named, usual_ends
from ...graph.lengths import EdgeData
from .. import edges
from ..labels import distinct_labels
from ..source import DEEPEST, Text
from .directions import is_directed, mixed, oriented

SIGNATURE = (
    rb"""\A(?:\s|//.*|#.*)*+(\{\s*("[^"\n]*"|'[^'\n]*'|\d+)\s*:|\[\s*\{\s*["'][^"'\n]*["']\s*:)"""
)
_IDS = ("id", "key", "name", "label")
_LINKS = ("links", "edges")


def read(text: Text) -> Iterator[Graph]:
    data = _parse(text)
    _check_depth(text, data)
    if isinstance(data, dict):
        if (
            "nodes" not in data
            and isinstance(inner := data.get("graph"), dict)
            and "nodes" in inner
        ):
            data = inner  # JSON Graph Format, which is directed unless it says otherwise
            data.setdefault("directed", True)
        if isinstance(elements := data.get("elements"), dict):  # Cytoscape
            data = data | elements
        if "nodes" in data and data.keys() & {*_LINKS, "adjacency"}:
            yield _node_link(text, data)
            return
        if (graph := _lists(text, data)) is not None:
            yield graph
            return
    yield from edges.read(_as_table(text, data))


def _parse(text: Text) -> Any:
    source = re.sub(
        r"\A(\s*(#|//).*\n)+", lambda found: "\n" * found[0].count("\n"), text.data.decode()
    )
    decode = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=partial(_object, text)).decode
    try:
        return decode(source)
    except InputError:
        raise
    except (ValueError, RecursionError, ArithmeticError) as error:
        problem = error
    with suppress(ValueError, RecursionError, ArithmeticError):  # JSON Lines
        return [decode(line) for line in source.split("\n") if line]
    if len(source) < 1 << 22:  # Python's parser needs far more memory than the text
        with (
            suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError),
            warnings.catch_warnings(action="ignore"),
        ):
            return ast.literal_eval(source.strip())
    cause = getattr(problem, "msg", "it is nested too deeply, or a number is too long")
    raise text.error(f"not valid JSON: {cause}", getattr(problem, "lineno", None))


def _object(text: Text, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        for key, value in pairs:
            if found[key] != value:
                raise text.error(f"an object has two values for {key[:40]!r}; merge them into one")
    return found


def _check_depth(text: Text, data: Any) -> None:
    level, nesting = [[data]], (list, tuple, dict)
    for _ in range(DEEPEST + 1):
        parts = (each.values() if isinstance(each, dict) else each for each in level)
        level = [part for each in parts for part in each if type(part) in nesting]
    if level:
        raise text.error(f"its brackets are nested more than {DEEPEST} deep")


def _label(text: Text, value: Any) -> Any:
    """JSON has no tuples, so networkx writes them as lists."""
    if isinstance(value, list | tuple):
        return tuple(_label(text, part) for part in value)
    if not isinstance(value, str | int | float | Decimal) or value != value:
        raise text.error(f"expected a vertex, found {str(value)[:40]}")
    return float(value) if isinstance(value, Decimal) else value


def _flat(item: Any) -> dict[str, Any]:
    """Cytoscape, graphology and others keep the attributes one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    inner = (item.get(key) for key in ("attributes", "metadata", "data"))
    return {k: v for part in (*inner, item) if isinstance(part, dict) for k, v in part.items()}


def _node_link(text: Text, data: dict[str, Any]) -> Graph:
    nodes = data["nodes"]
    if isinstance(nodes, dict):
        nodes = [_flat(described) | {"id": name} for name, described in nodes.items()]
    links = data[next(key for key in (*_LINKS, "adjacency") if key in data)]
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise text.error("expected lists of nodes and of links")
    nodes = list(map(_flat, nodes))
    _check_all_is_read(text, data, links, nodes)
    key = next((key for key in _IDS if all(key in node for node in nodes)), None)
    labels = [_label(text, node[key]) for node in nodes] if key else list(range(len(nodes)))
    if not data.keys() & set(_LINKS):  # networkx's adjacency_data
        if len(links) != len(nodes) or not all(isinstance(near, list) for near in links):
            raise text.error("expected a list of neighbours for each node")
        links = [
            (found := _flat(link)) | {"source": tail, "target": found.get("id")}
            for tail, near in zip(labels, links, strict=True)
            for link in near
        ]
    listed = [_link(text, link) for link in links]
    ends = dict.fromkeys(end for link in listed for end in link[:2])
    by_position = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if len(set(labels)) < len(labels):
        if key in ("id", "key") or not by_position:
            raise text.error(f"two nodes have the same {key}")
        labels = list(range(len(nodes)))
    vertex = {str(label): label for label in labels} | {label: label for label in labels}
    if by_position and (
        (key not in ("id", "key") and not all(type(v) is int for v in labels))
        or not any(type(v) is int or str(v).isdigit() for v in labels)
    ):
        vertex = dict(enumerate(labels))  # as D3 has it
    for end in ends:
        if end not in vertex and vertex.setdefault(end, vertex.get(str(end))) is None:
            raise text.error(f"a link ends at {str(end)[:40]!r}, which is not among the nodes")
    kind = data["options"].get("type") if isinstance(data.get("options"), dict) else None
    directed = data.get("directed", kind and kind != "undirected")
    arcs = [(vertex[tail], vertex[head], link) for tail, head, link in listed]
    described = dict(zip(labels, nodes, strict=True))
    if directed is None:
        if text.directed is None and any(link.get("directed") is True for _, _, link in arcs):
            text.note(
                "some links are directed, but it is read as undirected; --directed keeps arcs"
            )
        return Graph.from_described(described, arcs, bool(text.directed))
    directed = is_directed(text, directed, None)
    return mixed(text, described, [(*arc, _is_arc(arc[2], directed)) for arc in arcs], directed)


def _is_arc(link: dict[str, Any], default: bool) -> bool:
    """graphology and the JSON Graph Format let a link differ from its graph."""
    own = link.get("directed")
    return link.get("undirected") is not True and (own if isinstance(own, bool) else default)


def _check_all_is_read(text: Text, data: dict[str, Any], links: Any, nodes: list[Any]) -> None:
    for key in (*_LINKS, "arcs", "hyperedges"):
        if isinstance(data.get(key), list | dict) and data[key] and data[key] != links:
            raise text.error(f"its {key!r} would be left out; put all links in one list of pairs")
    for key in ("nodes", "children", *_LINKS):
        inner = (node[key] for node in nodes if isinstance(node.get(key), list))
        if any(isinstance(part, dict) for parts in inner for part in parts):
            text.note(f"the {key!r} within its nodes are left out; only the outer lists are read")


def _link(text: Text, link: Any) -> tuple[Any, Any, dict[str, Any]]:
    if isinstance(link, list | tuple) and len(link) in (2, 3):
        return _label(text, link[0]), _label(text, link[1]), {"weight": link[2]} if link[2:] else {}
    link = _flat(link)
    keys = ["source", "target"]
    if not link.keys() >= set(keys):
        if not (ends := usual_ends(list(map(str, link)))):
            raise text.error(f"expected a link with a source and a target, found {str(link)[:60]}")
        keys = [list(link)[end] for end in ends]
    tail, head = (link.pop(key) for key in keys)
    tail, head = (
        _label(text, end.get("id") if isinstance(end, dict) else end) for end in (tail, head)
    )
    return tail, head, link


def _lists(text: Text, data: dict[Any, Any]) -> Graph | None:
    """A mapping from each vertex to its neighbours, which all have an entry of their own."""
    if not data or not all(isinstance(near, list | tuple | set | dict) for near in data.values()):
        return None
    if any(isinstance(v, dict | list) for near in data.values() for v in near):
        return None
    index = {str(vertex): i for i, vertex in enumerate(data)}
    if len(index) < len(data) or not all(str(v) in index for near in data.values() for v in near):
        return None
    inner = [v for near in data.values() if isinstance(near, dict) for v in near.values()]
    if not all(isinstance(v, dict) for v in inner):  # a table or a matrix, as pandas writes them
        return None
    tails = np.repeat(np.arange(len(data)), list(map(len, data.values())))
    heads = np.array([index[str(v)] for near in data.values() for v in near], np.int64)
    described = EdgeData.of(tails, heads, inner) if len(inner) == len(heads) else None
    return oriented(text, tails, heads, distinct_labels(list(index)), edge_data=described)


def _are_records(text: Text, data: dict[Any, Any]) -> bool:
    """Whether each key stands for a row, as in BioGRID's answers, and not for a column."""
    outer = list(map(str, data))
    inner = list({str(key): 0 for v in data.values() if isinstance(v, dict) for key in v})
    named = [part for part in text.columns or () if not str(part).isdigit()]
    for names in (outer, inner):
        if column_named(named[0], names) is not None if named else usual_ends(names):
            return names is inner
    if not text.columns:
        return False
    by_rows, by_columns = (all(map(str.isdigit, names)) for names in (outer, inner))
    if by_rows != by_columns and (inner or by_rows):
        return by_rows
    if len(outer) > max(map(len, data.values())) and not (by_rows and outer[0] == "0"):
        hint = "give --columns by name" if inner or not by_rows else "write it as a list of rows"
        raise text.error(f"does each key stand for a row or for a column? To settle it, {hint}")
    if len(outer) > 2 and not named:
        text.note("each key is taken as a column of the table")
    return False


def _as_table(text: Text, data: Any) -> Text:
    """The edges as a CSV file, in the shapes that pandas writes, or as a list of pairs."""
    names: Sequence[Any] = ()
    is_table = False
    if isinstance(data, dict) and isinstance(data.get("data"), list):
        names, data = data.get("columns") or (), data["data"]
    elif isinstance(data, dict) and len(data) == 1 and data.keys() & set(_LINKS):
        (data,) = data.values()
    elif isinstance(data, dict) and data and all(isinstance(v, list | dict) for v in data.values()):
        columns = [list(v.values()) if isinstance(v, dict) else v for v in data.values()]
        is_table = len(set(map(len, columns))) == 1 and min(len(columns), len(columns[0])) > 1
        if _are_records(text, data):
            data = list(data.values())
        elif (text.columns or usual_ends(list(map(str, data)))) and len(
            set(map(len, columns))
        ) == 1:
            if all(isinstance(v, dict) for v in data.values()):  # their rows may come in any order
                keys = dict.fromkeys(key for column in data.values() for key in column)
                columns = [list(map(column.get, keys)) for column in data.values()]
            names, data = list(data), list(zip(*columns, strict=True))
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        data = list(map(_flat, data))
        names = list(dict.fromkeys(key for row in data for key in row))
        data = [list(map(row.get, names)) for row in data]
    if (
        not isinstance(data, list)
        or not isinstance(names, list | tuple)
        or not all(isinstance(row, list | tuple) and len(row) > 1 for row in data)
    ):
        raise text.error(
            "expected JSON with nodes and links, a list of edges, or a list for each vertex"
            + "; for a table of edges, say --columns A,B" * (is_table and not text.columns)
        )
    data = [[tuple(cell) if isinstance(cell, list) else cell for cell in row] for row in data]
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(
        [names] * bool(names) + data
    )
    table = out.getvalue().replace("\0", "").encode(errors="replace") + b"\n"
    return replace(text, name=f"{text.name}, as a table", data=table, header=bool(names))
