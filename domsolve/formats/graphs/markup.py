"""GraphML and GEXF, the two formats in XML.

networkx's readers are not used: they drop nested graphs and elements that they don't know, let an
edge replace another, and refuse a file over an attribute that nobody asked for.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.parsers import expat

from ...graph import Graph
from ..source import DEEPEST, Text
from .directions import is_directed, mixed

Values = Iterable[tuple[str, Any]]
_WHOLE: dict[str, Callable[[str], Any]] = {"int": int, "integer": int, "long": int}
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TYPES = _WHOLE | {"float": float, "double": float, "boolean": lambda x: _TRUTH[x.strip().lower()]}
# What may stand among the nodes and edges, and has no part in the graph
_ASIDE = {"data", "desc", "key", "port", "meta", "attributes", "attvalues", "spells", "slices"}
_ASIDE |= {"attvalue", "parents", "color", "position", "size", "shape", "thickness"}


@dataclass(slots=True)
class Element:
    tag: str  # without its prefix
    is_prefixed: bool
    marks: dict[str, str]  # its attributes, in XML's sense
    line: int
    children: list["Element"] = field(default_factory=list)
    content: list[str] = field(default_factory=list)

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def below(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.below()


class Key(NamedTuple):
    """The declaration of an attribute."""

    name: str
    convert: Callable[[str], Any] = str
    default: str | None = None

    def value(self, given: str) -> tuple[str, Any]:
        """One that is not of its type stays text, to be refused if it is used."""
        with suppress(ValueError, KeyError):
            return self.name, self.convert(given)
        return self.name, given


Keys = dict[str | None, Key]


def _parse(text: Text, kind: str) -> Element:
    data = text.data.lstrip()
    skipped = text.data.count(b"\n", 0, len(text.data) - len(data))
    parser, path = expat.ParserCreate("utf-8"), [Element("", False, {}, 0)]

    def start(tag: str, marks: dict[str, str]) -> None:
        line = parser.CurrentLineNumber + skipped
        if len(path) > DEEPEST:
            raise text.error(f"its elements are nested more than {DEEPEST} deep", line)
        path[-1].children.append(new := Element(tag.rpartition(":")[2], ":" in tag, marks, line))
        path.append(new)

    def outside(*_: Any) -> Any:
        line = parser.CurrentLineNumber + skipped
        raise text.error("an entity stands for text in another file; put that text here", line)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler = lambda piece: path[-1].content.append(piece)
    parser.ExternalEntityRefHandler = parser.SkippedEntityHandler = outside
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise text.error(f"not valid {kind}: {cause}", error.lineno + skipped) from None
    if (root := path[0].children[0]).tag != kind.lower():
        raise text.error(f"expected <{kind.lower()}>, found <{root.tag[:30]}>", root.line)
    return root


def _parts(text: Text, parent: Element, *wanted: str) -> Iterator[Element]:
    for child in parent.children:
        if child.tag in wanted:
            yield child
        elif child.tag not in _ASIDE and (
            not child.is_prefixed
            or child.tag in ("include", "hyperedge", "locator", "node", "edge")
        ):
            fix = "write the graph as <node> and <edge> elements in one <graph>"
            raise text.error(f"<{child.tag[:30]}> is not read in <{parent.tag}>; {fix}", child.line)


def _graph(
    text: Text,
    graph: Element,
    default: str,
    own: str,
    keys: dict[str, Keys],
    values: Callable[[Element, Keys], Values],
) -> Graph:
    """Graphs within it are part of it. The marks `default` and `own` tell arcs from edges."""
    vertices: dict[str, dict[str, Any]] = {}
    edges: list[tuple[str, str, dict[str, Any], bool]] = []
    notes: dict[str, int] = {}
    defaults = {
        kind: dict(key.value(key.default) for key in each.values() if key.default is not None)
        for kind, each in keys.items()
    }

    def mark(element: Element, name: str) -> str:
        if name not in element.marks:
            raise text.error(f'expected {name}="..." in this <{element.tag}>', element.line)
        return element.marks[name]

    def described(element: Element, found: dict[str, Any]) -> dict[str, Any]:
        for name, value in values(element, keys[element.tag]):
            if found.setdefault(name, value) != value:  # no number, so it is refused if it is used
                found[name] = f"{found[name]} or {value}"[:200]
        return found

    def walk(parent: Element, are_arcs: bool) -> None:
        if default in parent.marks:
            are_arcs = is_directed(text, parent.marks[default], parent.line)
        for part in _parts(text, parent, "node", "edge", "nodes", "edges", "graph"):
            if part.tag == "node":
                if (name := mark(part, "id")) in vertices:
                    notes.setdefault("nodes that share an id are one vertex", part.line)
                described(part, vertices.setdefault(name, {}))
                if parent.tag == "node" or part.all("graph") or part.all("nodes"):
                    notes.setdefault("a node that holds others is a vertex beside them", part.line)
            elif part.tag == "edge":
                is_arc = is_directed(text, part.marks.get(own, are_arcs), part.line)
                data = defaults["edge"] | described(part, {})
                edges.append((mark(part, "source"), mark(part, "target"), data, is_arc))
                lines.append(part.line)
            if part.children:
                walk(part, are_arcs)

    lines: list[int] = []
    walk(graph, False)
    for edge, line in zip(edges, lines, strict=True):
        for end in edge[:2]:
            if end not in vertices:
                notes.setdefault("an end of an edge that is no node is made a vertex", line)
                vertices[end] = {}
    for note, line in notes.items():
        text.note(f"{note}, as on line {line}")
    vertices = {name: defaults["node"] | data for name, data in vertices.items()}
    return mixed(text, vertices, edges, is_directed(text, graph.marks.get(default, 0), graph.line))


def _key(element: Element, name: str, convert: Callable[[str], Any]) -> Key:
    default = next(("".join(each.content) for each in element.all("default")), None)
    return Key(element.marks.get(name, element.marks.get("id", "")), convert, default)


def read_graphml(text: Text) -> Iterator[Graph]:
    root = _parse(text, "GraphML")
    keys: dict[str, Keys] = {"node": {}, "edge": {}}
    for element in root.all("key"):
        key = _key(element, "attr.name", _TYPES.get(element.marks.get("attr.type", ""), str))
        for kind, known in keys.items():
            if element.marks.get("for", "all") in (kind, "all"):
                known[element.marks.get("id")] = key
            else:
                known.setdefault(element.marks.get("id"), key._replace(default=None))

    def values(element: Element, known: Keys) -> Values:
        for data in element.all("data"):
            if (name := data.marks.get("key")) not in known:
                raise text.error(f"no <key> has the id {str(name)[:30]!r}; declare it", data.line)
            if data.children:
                yield from _drawn(data).items()
            else:
                yield known[name].value("".join(data.content))

    for graph in _parts(text, root, "graph"):
        yield _graph(text, graph, "edgedefault", "directed", keys, values)


def _drawn(data: Element) -> dict[str, Any]:
    """The place, the shape and the label that yEd gives a node or an edge."""
    found: dict[str, Any] = {}
    for part in reversed(list(data.below())):
        if part.tag == "Geometry":
            found |= {axis: part.marks.get(axis) for axis in "xy"}
        elif part.tag in ("Shape", "GenericNode"):
            found["shape_type"] = part.marks.get("type", part.marks.get("configuration"))
        elif part.tag in ("NodeLabel", "EdgeLabel"):
            found["label"] = "".join(part.content[:1])
    return found


def read_gexf(text: Text) -> Iterator[Graph]:
    for graph in _parts(text, _parse(text, "GEXF"), "graph"):
        keys: dict[str, Keys] = {"node": {}, "edge": {"": Key("weight", float, "1")}}
        for group in graph.all("attributes"):
            for element in group.all("attribute"):  # as text, a length keeps its digits
                key = _key(element, "title", _WHOLE.get(element.marks.get("type", ""), str))
                keys.get(group.marks.get("class", ""), {})[element.marks.get("id")] = key
        if not any(part.tag == "edge" and "weight" in part.marks for part in graph.below()):
            del keys["edge"][""]  # among edges with a weight, one that states none has 1
        if graph.marks.get("mode") == "dynamic":
            text.note("its times are ignored: every node and edge that it ever has is read")
        yield _graph(text, graph, "defaultedgetype", "type", keys, _gexf_values)


def _gexf_values(element: Element, known: Keys) -> Values:
    given = [
        known.get(name, Key(name)).value(value.marks.get("value", ""))
        for group in (element, *element.all("attvalues"))
        for value in group.all("attvalue")
        for name in [value.marks.get("for", value.marks.get("id", ""))]  # version 1.0 has id
    ]
    own = {axis: place.marks.get(axis) for place in element.all("position") for axis in "xy"}
    own |= {name: element.marks[name] for name in ("label", "pid") if name in element.marks}
    if "weight" in element.marks:
        own |= [Key("weight", float).value(element.marks["weight"])]
    named = {name for name, _ in given}
    return given + [(name, value) for name, value in own.items() if name not in named]
