"""Graphviz's DOT language.

networkx's readers are not used: one needs Graphviz installed, and the other loses the edges of
subgraphs and takes a port for part of a name.
"""

import re
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from ...graph import Graph
from ...runtime.limits import check_size
from ..source import DEEPEST, Text
from .directions import as_declared, from_names

_LETTER = r"[^\0-/:-@\[-^`{-\x7f]"  # also a digit, _ or anything beyond ASCII
_SKIPPED = r"(?:\s|//.*|#.*|/\*[\s\S]*?\*/)*+"
_QUOTED = r'"(?:[^"\\]++|\\[\s\S])*+"'
SIGNATURE = (  # but not networkx's edge from a vertex called graph, with its attributes in braces
    rf"(?i)\A{_SKIPPED}(strict\s+)?(di)?graph\b{_SKIPPED}({_QUOTED}|[^\s{{\[]+)?{_SKIPPED}\{{(?!'|\}}\n.)"
).encode()
_TOKEN = re.compile(
    rf"{_SKIPPED}(?:(?P<mark>--|->|[{{}}\[\];,:=+])|(?P<quoted>{_QUOTED})|(?P<html><)"
    rf"|(?P<word>-?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]\d+)?(?![\w.])|{_LETTER}(?:{_LETTER}|\.)*+)"
    r"|(?P<end>\Z)|(?P<other>.))"
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")

Attributes = dict[str, str]


class Token(NamedTuple):
    kind: str  # a mark, a keyword, "id", "end" or "other"
    value: str
    at: int


def _tokens(source: str) -> Iterator[Token]:
    at = 0
    while found := _TOKEN.match(source, at):
        kind = str(found.lastgroup)
        value, start, at = found[kind], found.start(kind), found.end()
        if kind == "html":
            depth = 0
            for bracket in re.compile("[<>]").finditer(source, start):
                if not (depth := depth + (1 if bracket[0] == "<" else -1)):
                    value, at = source[at : bracket.start()], bracket.end()
                    break
            kind = "other" if depth else "id"
        elif kind == "quoted":
            kind, value = "id", value[1:-1].replace("\\\n", "").replace('\\"', '"')
        elif kind == "word":
            kind = value.lower() if value.lower() in _KEYWORDS else "id"
        yield Token(value if kind == "mark" else kind, value, start)


@dataclass
class Scope:
    """A graph or subgraph: its vertices, and the attributes that new things start with."""

    node: ChainMap[str, str]
    edge: ChainMap[str, str]
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "Scope"] = field(default_factory=dict)


class Parser:
    def __init__(self, text: Text) -> None:
        self.text, self.source = text, text.data.decode()
        self.tokens = _tokens(self.source)
        self.next = next(self.tokens)

    def takes(self, *kinds: str) -> Token | None:
        if (token := self.next).kind not in kinds:
            return None
        self.next = next(self.tokens)
        return token

    def expect(self, what: str, *kinds: str) -> Token:
        if token := self.takes(*kinds):
            return token
        found = "the end of the file" if self.next.kind == "end" else repr(self.next.value[:30])
        line = self.source.count("\n", 0, min(self.next.at, len(self.source) - 1)) + 1
        raise self.text.error(f"not valid DOT: expected {what}, found {found}", line)

    def name(self) -> str:
        name = self.expect("a name", "id").value
        while self.takes("+"):
            name += self.expect("a string", "id").value
        return name

    def graph(self) -> Graph:
        self.is_strict = bool(self.takes("strict"))
        directed = self.expect("graph or digraph", "graph", "digraph").kind == "digraph"
        self.link = "->" if directed else "--"
        self.vertices: dict[str, Attributes] = {}
        self.edges: list[tuple[str, str, Attributes]] = []
        self.named: dict[tuple[str | None, ...], Attributes] = {}
        if self.next.kind == "id":
            self.name()
        self.block(Scope(ChainMap(), ChainMap()), 0)
        if directed and any(data.get("dir", "forward") != "forward" for _, _, data in self.edges):
            self.text.note("the attribute dir only draws arrows; each arc runs as it is written")
        return as_declared(self.text, from_names(self.vertices, self.edges, directed))

    def block(self, scope: Scope, depth: int) -> None:
        if depth > DEEPEST:
            raise self.text.error(f"its subgraphs are nested more than {DEEPEST} deep")
        self.expect("'{'", "{")
        while not self.takes("}"):
            if defaults := self.takes("graph", "node", "edge"):
                vars(scope).get(defaults.kind, {}).update(self.attributes())
            elif not self.takes(";"):
                self.statement(scope, depth)

    def statement(self, scope: Scope, depth: int) -> None:
        first = self.name() if self.next.kind == "id" else None
        if first is not None and self.takes("="):
            self.name()
            return
        groups = [self.group(scope, depth, first)]
        while self.takes(self.link):
            groups.append(self.group(scope, depth, None))
        attributes = self.attributes()
        if len(groups) == 1 and first is not None:
            for vertex in groups[0]:
                self.vertices[vertex].update(attributes)
        data = dict(scope.edge) | attributes
        for tails, heads in pairwise(groups):
            check_size(0, len(self.edges) + len(tails) * len(heads), self.text.name)
            if self.is_strict or "key" in attributes:
                for tail, head in product(tails, heads):
                    self.restate(tail, head, data, attributes)
            else:
                self.edges += [(tail, head, data) for tail in tails for head in heads]

    def restate(self, tail: str, head: str, data: Attributes, stated: Attributes) -> None:
        """A key names one edge between two vertices, and a strict graph has only one."""
        ends = (tail, head) if self.link == "->" else sorted((tail, head))
        if (name := (*ends, stated.get("key"))) in self.named:
            self.named[name].update(stated)
        elif self.is_strict and (*ends, None) in self.named:
            self.text.note("it is strict, so an edge that comes again with a new key is left out")
        else:
            self.edges.append((tail, head, self.named.setdefault(name, dict(data))))
            if self.is_strict:
                self.named[*ends, None] = self.named[name]

    def group(self, scope: Scope, depth: int, first: str | None) -> list[str]:
        """The vertices at one end of an edge: a list of them, or a subgraph."""
        if first is None and self.next.kind in ("subgraph", "{"):
            inner = Scope(scope.node.new_child(), scope.edge.new_child())
            if self.takes("subgraph") and self.next.kind == "id":
                inner = scope.subgraphs.setdefault(self.name(), inner)
            self.block(inner, depth + 1)
            names = list(inner.members)
        else:
            names = [self.vertex(scope, first)]
            while self.takes(","):
                names.append(self.vertex(scope, None))
        scope.members.update(dict.fromkeys(names))
        return names

    def vertex(self, scope: Scope, name: str | None) -> str:
        name = self.name() if name is None else name
        while self.takes(":"):  # a port
            self.name()
        if name not in self.vertices:
            self.vertices[name] = dict(scope.node)
        return name

    def attributes(self) -> Attributes:
        found = {}
        while self.takes("["):
            while not self.takes("]"):
                if re.fullmatch(r"[\d.]+", self.next.value):  # as in len=1,5
                    self.expect("an attribute's name (decimals need a point)")
                key = self.name()
                found[key] = self.name() if self.takes("=") else "true"
                self.takes(",", ";")
        return found


def read(text: Text) -> Iterator[Graph]:
    parser = Parser(text)
    while parser.next.kind != "end":
        yield parser.graph()
        parser.takes(";")
