"""Whether a file's graph is directed: what the file says, against what the user says."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...graph import Graph
from ...support.sparse import Array
from ..labels import distinct_labels
from ..source import Text

Described = Mapping[Any, Any]
_DIRECTED = dict.fromkeys(("1", "true", "directed"), True)
_DIRECTED |= dict.fromkeys(("0", "false", "undirected", "mutual"), False)


def oriented(text: Text, tails: Array, heads: Array, labels: Sequence[Any], **extra: Any) -> Graph:
    """For formats that list each edge from both ends, or else are digraphs."""
    graph = Graph.from_indices(tails, heads, labels, text.directed is not False, **extra)
    if text.directed is None and (graph := graph.simplest()).directed:
        raise text.error("some edges go one way only; say --directed or --undirected")
    return graph


def as_declared(text: Text, graph: Graph) -> Graph:
    """For formats that say which it is."""
    if text.directed and not graph.directed:
        raise text.error("the file says that it is undirected, so --directed does not apply")
    return graph.undirected() if text.directed is False else graph


def from_names(
    vertices: Mapping[str, Described], edges: Sequence[tuple[str, str, Described]], directed: bool
) -> Graph:
    """From vertices that are named by text. They are integers if they all are."""
    label = dict(zip(vertices, distinct_labels(list(vertices)), strict=True))
    return Graph.from_described(
        {label[name]: data for name, data in vertices.items()},
        [(label[tail], label[head], data) for tail, head, data in edges],
        directed,
    )


def mixed(
    text: Text,
    vertices: Mapping[Any, Described],
    edges: Sequence[tuple[Any, Any, Described, bool]],
    by_default: bool,
) -> Graph:
    """For formats in which each edge says whether it is an arc. Among arcs, it goes both ways."""
    directed = any(edge[3] for edge in edges) if edges else by_default
    arcs = [edge[:3] for edge in edges]
    arcs += [(head, tail, data) for tail, head, data, is_arc in edges if directed and not is_arc]
    return as_declared(text, Graph.from_described(vertices, arcs, directed))


def is_directed(text: Text, word: Any, line: int | None) -> bool:
    if (found := _DIRECTED.get(str(word).strip().lower())) is None:
        raise text.error(f"expected true or false as directed, found {str(word)[:40]!r}", line)
    return found
