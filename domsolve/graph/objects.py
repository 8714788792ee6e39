"""Whatever stands for a graph in the Python interface.

Other libraries' objects are known by their methods, so that none of them is a dependency.
"""

import sys
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any, TypeAlias

import numpy as np

from ..errors import InputError
from ..hints import ForeignGraph
from .cells import are_points
from .core import Graph
from .lengths import EdgeData

GraphLike: TypeAlias = Graph | ForeignGraph


def as_graph(given: Any) -> Graph:
    if isinstance(given, Graph):
        return given
    if "networkx" in sys.modules and isinstance(given, sys.modules["networkx"].Graph):
        return Graph.from_networkx(given)
    if hasattr(given, "get_edgelist") and hasattr(given, "vcount"):
        return _from_igraph(given)
    if hasattr(given, "weighted_edge_list") and hasattr(given, "node_indices"):
        return _from_rustworkx(given)
    if hasattr(given, "columns") and hasattr(given, "to_numpy"):
        return Graph.from_table(given)
    if hasattr(given, "tocoo"):
        return Graph.from_matrix(given)
    if isinstance(given, np.ndarray):
        if given.shape == (2, 2) and not np.isin(given, (0, 1)).all():
            raise InputError(
                "a 2 by 2 array is ambiguous: use Graph.from_matrix or Graph.from_edges"
            )
        is_list = given.ndim == 2 and given.shape[1] == 2 and len(given) != 2
        return _from_pairs(given) if is_list else Graph.from_matrix(given)
    if isinstance(given, str | bytes | Mapping | Number) or not isinstance(given, Iterable):
        raise InputError(
            "expected a networkx graph, a matrix, a list of edges or the result of domsolve.load,"
            f" not {type(given).__name__}"
        )
    return _from_pairs(given)


def _from_pairs(pairs: Any) -> Graph:
    pairs = pairs.tolist() if isinstance(pairs, np.ndarray) else list(pairs)
    graph = Graph.from_edges(pairs)
    if any(isinstance(label, float) for label in graph.labels[:10]):
        some = [pair for pair in pairs[:1000] if isinstance(pair, list | tuple)]
        if are_points([pair[0] for pair in some], [pair[1] for pair in some]):
            raise InputError("these pairs look like coordinates; for edges, use Graph.from_edges")
    return graph


def _from_igraph(graph: Any) -> Graph:
    """The vertices are their names if those are all there and distinct, else their indices."""
    values = {name: graph.vs[name] for name in graph.vertex_attributes()}
    names = values.get("name", ())
    is_named = all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names)
    labels = tuple(names) if names and is_named else range(graph.vcount())
    attributes = {
        name: {v: value for v, value in zip(labels, column, strict=True) if value is not None}
        for name, column in values.items()
    }
    tails, heads = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2).T
    columns = {name: graph.es[name] for name in graph.edge_attributes()}
    data = EdgeData.of_columns(tails, heads, columns)
    return Graph.from_indices(
        tails, heads, labels, graph.is_directed(), attributes=attributes, edge_data=data
    )


def _from_rustworkx(graph: Any) -> Graph:
    """The vertices are their indices. A payload is a mapping of attributes, or else the weight."""

    def described(payload: Any) -> Mapping[Any, Any]:
        if isinstance(payload, Mapping):
            return payload
        return {"weight": payload} if isinstance(payload, Number) else {}

    vertices = {index: described(graph[index]) for index in graph.node_indices()}
    edges = [(tail, head, described(data)) for tail, head, data in graph.weighted_edge_list()]
    return Graph.from_described(vertices, edges, directed=hasattr(graph, "in_degree"))
