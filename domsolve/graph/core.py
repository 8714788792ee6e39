"""Graphs as arrays, with the user's labels."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..runtime.limits import check_size
from ..support.sparse import Array, Csr
from ..support.weights import Weights
from .lengths import EdgeData
from .tables import table_edges


@dataclass(frozen=True, eq=False)
class Board:
    """Where each vertex of a board family lies, and the board's rotations and reflections."""

    row: Array
    column: Array
    triangular: bool
    piece: str
    symmetries: tuple[Array, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple graph or digraph. Self-loops are dropped and parallel edges are merged.

    Get one from `domsolve.load`, or from `Graph.from_networkx`, `from_edges`, `from_matrix`,
    `from_table` or `from_sets`.
    """

    successors: Csr  # vertex i may dominate the vertices of list i
    labels: Sequence[Any]
    directed: bool = False
    sets: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    groups: Mapping[str, Sequence[Sequence[Any]]] = field(default_factory=dict)
    attributes: Mapping[Any, Mapping[Any, Any]] = field(default_factory=dict)
    board: Board | None = None
    order: Array | None = None  # an elimination order that came with the graph
    edge_data: EdgeData | None = None
    weighted: bool = False  # the node attribute `weight` counts without being asked for
    format: str | None = None  # of the file that it was read from

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        kind = "arcs" if self.directed else "edges"
        return f"<Graph: {len(self)} vertices, {self.number_of_edges()} {kind}>"

    def number_of_edges(self) -> int:
        return len(self.successors.items) // (1 if self.directed else 2)

    @property
    def predecessors(self) -> Csr:
        return self.successors.transposed if self.directed else self.successors

    @cached_property
    def neighbours(self) -> Csr:
        """Adjacency with the directions ignored."""
        return self.successors | self.predecessors if self.directed else self.successors

    def pairs(self) -> tuple[Array, Array]:
        """Each edge or arc once, as two arrays of indices."""
        tails, heads = self.successors.owners(), self.successors.items
        kept = slice(None) if self.directed else tails < heads
        return tails[kept], heads[kept]

    def edge_lengths(self, name: Any) -> Weights:
        """An edge attribute, exactly, for each of `successors.items`.

        Lengths are 0 or more. Of parallel edges, the shortest counts.
        """
        if not len(self.successors.items):
            return Weights(np.zeros(0, np.int64))
        if self.edge_data is None:
            raise InputError(f"length: the edges have no attributes, so none is called {name!r}")
        return self.edge_data.shortest(name, self.directed, self.labels)

    @cached_property
    def positions(self) -> dict[Any, int]:
        return {label: index for index, label in enumerate(self.labels)}

    def locate(self, vertices: Iterable[Any], what: str) -> Array:
        """The indices of the given labels."""
        if not isinstance(vertices, Iterable):
            raise InputError(f"{what}: expected a collection of vertices, not {vertices!r}")
        listed = list(vertices)
        if isinstance(self.labels, range) and set(map(type, listed)) == {int}:
            if min(listed) in self.labels and max(listed) in self.labels:
                return np.array(listed, np.int64) - self.labels.start
        try:
            return np.array([self.positions[vertex] for vertex in listed], np.int64)
        except KeyError as missing:
            raise InputError(f"{what}: vertex {missing} is not in the graph") from None
        except TypeError:
            raise InputError(f"{what}: expected vertices, which are hashable") from None

    def name(self, indices: Array) -> list[Any]:
        """The labels of the given indices."""
        if isinstance(self.labels, range):
            return list((indices + self.labels.start).tolist())
        return [self.labels[index] for index in indices.tolist()]

    @classmethod
    def from_indices(
        cls, tails: Array, heads: Array, labels: Sequence[Any], directed: bool = False, **extra: Any
    ) -> "Graph":
        proper = tails != heads
        tails, heads = tails[proper].astype(np.int32), heads[proper].astype(np.int32)
        if not directed:
            tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
        return cls(
            Csr.from_pairs(tails, heads, len(labels), len(labels)), labels, directed, **extra
        )

    @classmethod
    def from_edges(
        cls, edges: Iterable[Any], *, vertices: Iterable[Hashable] = (), directed: bool = False
    ) -> "Graph":
        """From pairs of labels. `vertices` adds those that are on no edge."""
        index = {vertex: i for i, vertex in enumerate(dict.fromkeys(vertices))}
        ends = []
        for edge in edges.tolist() if isinstance(edges, np.ndarray) else edges:
            try:
                tail, head = [] if isinstance(edge, str) else edge
                ends += [index.setdefault(tail, len(index)), index.setdefault(head, len(index))]
            except (TypeError, ValueError):
                raise InputError(f"an edge is a pair of hashable vertices, not {edge!r}") from None
        flat = np.array(ends, np.int32)
        return cls.from_indices(flat[::2], flat[1::2], tuple(index), directed)

    @classmethod
    def from_described(
        cls,
        vertices: Mapping[Any, Mapping[Any, Any]],
        edges: Sequence[tuple[Any, Any, Mapping[Any, Any]]],
        directed: bool,
    ) -> "Graph":
        """From each vertex with its attributes, and each edge among them with its own."""
        index = {vertex: i for i, vertex in enumerate(vertices)}
        tails, heads = (np.array([index[edge[i]] for edge in edges], np.int32) for i in (0, 1))
        return cls.from_indices(
            tails,
            heads,
            tuple(index),
            directed,
            attributes=_by_name(vertices.items()),
            edge_data=EdgeData.of(tails, heads, [edge[2] for edge in edges]),
        )

    @classmethod
    def from_table(cls, table: Any, columns: Any = None, *, directed: bool = False) -> "Graph":
        """From a pandas table with a row for each edge. Its other columns describe the edges.

        `columns` names the two ends, unless their names are usual ones or there are no others.

        >>> import pandas
        >>> Graph.from_table(pandas.DataFrame({"id": [7, 8], "bus0": [1, 2], "bus1": [2, 3]}))
        <Graph: 3 vertices, 2 edges>
        """
        tails, heads, labels, data = table_edges(table, columns)
        return cls.from_indices(tails, heads, labels, directed, edge_data=data)

    @classmethod
    def from_sets(
        cls, sets: Any, costs: Any = None, *, universe: Iterable[Hashable] | None = None
    ) -> "Graph":
        """A set cover: the sets are the candidates, and each dominates its elements.

        `sets` and `costs` are mappings from the sets' names, or sequences. `universe` is what must
        be covered, by default every element. Where a set has an element's name, each element e is
        the vertex `("element", e)`.

        >>> import domsolve
        >>> cover = Graph.from_sets({"A": [1, 2, 3], "B": [1, 2], "C": [3]}, [5, 2, 2])
        >>> sorted(domsolve.solve(cover).vertices)
        ['B', 'C']
        """
        try:
            named = dict(sets.items() if hasattr(sets, "items") else enumerate(sets))
            wanted = None if universe is None else list(universe)
            index = {element: i for i, element in enumerate(dict.fromkeys(wanted or ()))}
            lists = [[index.setdefault(e, len(index)) for e in each] for each in named.values()]
        except TypeError:
            raise InputError("expected sets, each a collection of hashable elements") from None
        elements = [("element", e) for e in index] if named.keys() & index else list(index)
        targets = elements if wanted is None else elements[: len(set(wanted))]
        members = Csr.from_lists(lists, len(index))
        return cls.from_indices(
            members.owners(),
            members.items + len(named),
            (*named, *elements),
            True,
            sets={"candidates": list(named), "targets": targets},
            attributes={} if costs is None else {"weight": _costs(list(named), costs)},
            weighted=costs is not None,
        )

    @classmethod
    def from_matrix(cls, matrix: Any, *, directed: bool | None = None) -> "Graph":
        """From a numpy or scipy adjacency matrix: directed, by default, if it isn't symmetric."""
        matrix = matrix if hasattr(matrix, "tocoo") else np.asarray(matrix)
        if (
            matrix.ndim != 2
            or matrix.shape[0] != matrix.shape[1]
            or matrix.dtype.kind not in "biuf"
        ):
            raise InputError(f"an adjacency matrix is square and numeric, not {matrix.shape}")
        check_size(matrix.shape[0], 0, "the matrix")
        tails, heads = matrix.nonzero()
        graph = cls.from_indices(tails, heads, range(matrix.shape[0]), directed is not False)
        return graph.simplest() if directed is None else graph

    def simplest(self) -> "Graph":
        """The undirected graph, if every arc has its reverse."""
        if all(map(np.array_equal, self.successors.arrays, self.predecessors.arrays)):
            arcs = self.edge_data and replace(self.edge_data, are_arcs=True)
            return replace(self, directed=False, edge_data=arcs) if self.directed else self
        return self

    def undirected(self) -> "Graph":
        """With every arc going both ways."""
        edges = self.edge_data and replace(self.edge_data, are_arcs=False)
        return replace(self, successors=self.neighbours, directed=False, edge_data=edges)

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """From any networkx graph, whose node and edge attributes are copied."""
        index = {vertex: i for i, vertex in enumerate(graph)}
        tails: list[int] = []
        heads: list[int] = []
        described: list[Any] = []
        for vertex, near in graph.adjacency():
            tails += [index[vertex]] * len(near)
            heads += map(index.__getitem__, near)
            described += near.values()
        ends = np.array([tails, heads], np.int32).reshape(2, -1)
        if graph.is_multigraph():
            ends = np.repeat(ends, list(map(len, described)), axis=1)
            described = [data for parallel in described for data in parallel.values()]
        edge_data = None
        if any(described):
            once = np.flatnonzero((ends[0] < ends[1]) | graph.is_directed())
            edge_data = EdgeData.of(ends[0, once], ends[1, once], [described[i] for i in once])
        proper = ends[0] != ends[1]
        successors = Csr.from_pairs(ends[0, proper], ends[1, proper], len(index), len(index))
        return cls(
            successors,
            tuple(index),
            graph.is_directed(),
            attributes=_by_name(graph.nodes(data=True)),
            edge_data=edge_data,
        )

    def to_networkx(self) -> Any:
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(self.labels)
        graph.add_edges_from(zip(*map(self.name, self.pairs()), strict=True))
        for name, values in self.attributes.items():
            networkx.set_node_attributes(graph, dict(values), name)
        return graph


def _by_name(vertices: Iterable[tuple[Any, Mapping[Any, Any]]]) -> dict[Any, dict[Any, Any]]:
    attributes: dict[Any, dict[Any, Any]] = {}
    for vertex, data in vertices:
        for name, value in data.items():
            attributes.setdefault(name, {})[vertex] = value
    return attributes


def _costs(names: list[Any], costs: Any) -> dict[Any, Any]:
    if hasattr(costs, "items"):
        given = dict(costs.items())
        if missing := [name for name in names if name not in given]:
            raise InputError(f"costs: the set {missing[0]!r} has none")
        return {name: given[name] for name in names}
    listed = list(costs) if isinstance(costs, Iterable) else []
    if len(listed) != len(names):
        raise InputError(f"costs: expected a mapping, or one for each of the {len(names)} sets")
    return dict(zip(names, listed, strict=True))
