"""The Graph Modelling Language.

networkx's reader is not used: it takes 5e-05 for 5, and refuses the -Inf that igraph writes.
"""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ...graph import Graph
from ..source import DEEPEST, Text
from .directions import is_directed, mixed

_TOKEN = re.compile(r'#.*|\n|"[^"]*"|[^\s"[\]#]+|\S')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_STRUCTURE = ("graph", "node", "edge", "source", "target", "directed")


class Record(dict[str, list[Any]]):
    """What stands between two brackets: all the values of each key."""

    line = 1

    def plain(self, *omitted: str) -> dict[str, Any]:
        found = {}
        for key in (key for key in self if key not in omitted):
            values = [v.plain() if isinstance(v, Record) else v for v in self[key]]
            is_marked = values[0] == "_networkx_list_start"
            found[key] = values[is_marked:] if len(values) > 1 else values[0]
        return found


def _parse(text: Text) -> Record:
    path, key, line = [Record()], None, 1
    for token in _TOKEN.findall(text.data.decode()):
        if token[0] in "#\n":
            line += token == "\n"
        elif key is None and token == "]" and len(path) > 1:
            path.pop()
        elif key is None and _KEY.fullmatch(token):
            is_ours = len(path) <= 3 and token.lower() in _STRUCTURE
            key = token.lower() if is_ours else token
        elif key is None or token in ("]", '"'):
            wanted = "a key" if key is None else f"a value for {key[:30]}"
            raise text.error(f"not valid GML: expected {wanted}, found {token[:30]!r}", line)
        else:
            value = Record() if token == "[" else _value(token)
            path[-1].setdefault(key, []).append(value)
            key, line = None, line + token.count("\n")
            if isinstance(value, Record):
                value.line = line
                path.append(value)
                if len(path) > DEEPEST:
                    raise text.error(f"its lists are nested more than {DEEPEST} deep", line)
    if key or len(path) > 1:
        raise text.error("not valid GML: it ends too soon; is the file cut short?", line - 1)
    return path[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        joined = " ".join(map(str.strip, token.split("\n")))[1:-1]
        return re.sub(r"&#?\w{1,30};", lambda entity: html.unescape(entity[0]), joined)
    for number in (int, float) if "_" not in token else ():
        with suppress(ValueError):
            return number(token)
    return token


def _parts(text: Text, parent: Record, *wanted: str) -> Iterator[list[Record]]:
    """The lists under each of these keys. No other list may hold a part of a graph."""
    for key, values in parent.items():
        for value in values:
            if key in wanted and not isinstance(value, Record):
                raise text.error(f"not valid GML: expected [ after {key}", parent.line)
            if key not in wanted and _is_structure(key, value, "edge" in wanted):
                fix = "write the graph as node and edge lists in one graph"
                raise text.error(f"the list {key[:30]} is not read here; {fix}", value.line)
    return (parent.get(key, []) for key in wanted)


def _is_structure(key: str, value: Any, in_graph: bool) -> bool:
    return isinstance(value, Record) and (
        key in ("graph", "node", "edge")
        or (in_graph and ("id" in value or {"source", "target"} <= value.keys()))
        or any(isinstance(part, Record) for k in ("node", "edge") for part in value.get(k, ()))
    )


def _one(text: Text, record: Record, key: str, default: Any = None) -> Any:
    value, *others = record.get(key, [default])
    if (
        value is None
        or isinstance(value, Record)
        or value != value
        or others.count(value) < len(others)
    ):
        raise text.error(f"not valid GML: expected one {key} in this list", record.line)
    return value


def read(text: Text) -> Iterator[Graph]:
    (graphs,) = _parts(text, _parse(text), "graph")
    for graph in graphs:
        nodes, edges = _parts(text, graph, "node", "edge")
        directed = is_directed(text, _one(text, graph, "directed", 0), graph.line)
        vertices: dict[Any, dict[str, Any]] = {}
        for node in nodes:
            _parts(text, node)
            if (name := _one(text, node, "id")) in vertices:
                raise text.error(f"two nodes have the id {str(name)[:40]}", node.line)
            vertices[name] = node.plain("id")
        names = [data.get("label") for data in vertices.values()]
        usable = {name for name in names if isinstance(name, str | int | float) and name == name}
        label = dict(zip(vertices, names if len(usable) == len(names) else vertices, strict=True))
        links = []
        for edge in edges:
            tail, head = (_one(text, edge, end) for end in ("source", "target"))
            if (end := head if tail in label else tail) not in label:
                raise text.error(f"an edge ends at {str(end)[:40]!r}, which is no id", edge.line)
            is_arc = is_directed(text, _one(text, edge, "directed", directed), edge.line)
            links.append((label[tail], label[head], edge.plain("source", "target"), is_arc))
        yield mixed(text, {label[v]: data for v, data in vertices.items()}, links, directed)
