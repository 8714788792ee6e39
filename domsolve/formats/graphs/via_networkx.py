"""The formats that networkx and scipy read: GraphML, GEXF, GML and Matrix Market."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import InputError
from ...graph import Graph
from ...graph.lengths import EdgeData, Values
from ...runtime.limits import check_size
from ..numbers import NAMELESS
from ..source import Text
from .directions import as_declared, oriented

_GEXF = "http://www.gexf.net/1.2draft"


@contextmanager
def _blaming(text: Text, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these readers raise all sorts of things for a bad file
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise text.error(f"not valid {kind}: {cause}") from None


def _converted(text: Text, graph: Any) -> Graph:
    for kind, items in (("node", graph.nodes), ("edge", graph.edges)):
        if defaults := graph.graph.get(f"{kind}_default"):
            for *_, data in items(data=True):
                data.update(defaults | data)
    return as_declared(text, Graph.from_networkx(graph))


def read_graphml(text: Text) -> Iterator[Graph]:
    import networkx

    with _blaming(text, "GraphML"):
        markup = (
            text.data.decode()
            .strip()
            .replace("<graphml>", '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">')
        )
        graphs = list(networkx.GraphMLReader()(string=markup))
    for graph in graphs:
        yield _converted(text, graph)


def read_gexf(text: Text) -> Iterator[Graph]:
    from xml.etree import ElementTree

    import networkx

    with _blaming(text, "GEXF"):
        root = ElementTree.fromstring(text.data.decode().strip())
        places = {
            node.get("id"): {axis: child.get(axis) for axis in "xy"}
            for node in root.iter()
            for child in node
            if _tag(child) == "position"
        }
        _simplify_gexf(root)
        graph = networkx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
        for node, data in graph.nodes(data=True):
            data.update(places.get(node, {}) | data)
    yield _converted(text, graph)


def _simplify_gexf(root: Any) -> None:
    """Into what networkx takes: one version, no drawing, no times, and one kind of edge."""
    kept = "gexf graph attributes attribute default nodes node edges edge attvalues attvalue"
    declared = {element.get("id") for element in root.iter() if _tag(element) == "attribute"}
    for element in list(root.iter()):
        if _tag(element) == "attvalues":
            for value in element:
                value.set("for", value.get("for", value.get("id")))  # as version 1.0 has it
            element[:] = [value for value in element if value.get("for") in declared - {None}]
        element[:] = [child for child in element if _tag(child) in kept.split()]
        for name in ("start", "end", "mode", "timeformat"):
            element.attrib.pop(name, None)
        if _tag(element) == "attribute" and element.get("type") not in ("integer", "long"):
            element.set("type", "string")  # a length then keeps the digits that it was given
    for element in root.iter():
        element.tag = f"{{{_GEXF}}}{_tag(element)}"
    for graph in root:
        edges = list(graph.iter(f"{{{_GEXF}}}edge"))
        default = graph.get("defaultedgetype", "undirected")
        kinds = [edge.get("type", default) for edge in edges]
        directed = "directed" in (kinds or [default])
        graph.set("defaultedgetype", "directed" if directed else "undirected")
        for edge, kind in zip(edges, kinds, strict=True):
            edge.set(
                "type",
                "mutual" if directed and kind != "directed" else graph.get("defaultedgetype"),
            )
            edge.attrib.pop("id", None)  # networkx would let an edge replace one of the same id


def _tag(element: Any) -> str:
    return str(element.tag.rpartition("}")[2])


def read_gml(text: Text) -> Iterator[Graph]:
    import networkx

    with _blaming(text, "GML"):
        graph = networkx.parse_gml(
            re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text.data.decode(), count=1),
            label=None,
        )
        names = networkx.get_node_attributes(graph, "label")
        if len(set(names.values())) == len(graph):
            graph = networkx.relabel_nodes(graph, names)
    yield _converted(text, graph)


def read_matrix_market(text: Text) -> Iterator[Graph]:
    from scipy.io import mminfo, mmread
    from scipy.sparse import coo_array

    banner, _, rest = text.data.lstrip().partition(b"\n")
    banner = b" ".join([b"%%MatrixMarket", *banner.lower().split()[1:]])
    data = banner + b"\n" + re.sub(rb"(?m)^[ \t]*%.*$", b"", rest)
    with _blaming(text, "Matrix Market"):
        height, width, entries, *_ = mminfo(io.BytesIO(data))
        check_size(height, entries, text.name)
        if height != width:
            raise text.error(f"an adjacency matrix is square, not {height} by {width}")
        if entries > len(data):
            raise text.error(f"the header declares {entries} entries; is the file cut short?")
        matrix = coo_array(mmread(io.BytesIO(data)))
    tails, heads, values = (part[matrix.data != 0] for part in (*matrix.coords, matrix.data))
    has_values = b"pattern" not in banner and values.dtype.kind != "c"
    lengths = (
        EdgeData(tails, heads, dict.fromkeys(NAMELESS, Values(values))) if has_values else None
    )
    yield oriented(text, tails, heads, range(1, height + 1), edge_data=lengths)
