"""Graphs as arrays, with the user's labels."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..hints import DataFrame, Edges, Keyed, Matrix, NetworkxGraph, Number
from ..runtime.limits import check_size
from ..support.sparse import Array, Csr
from ..support.weights import Weights
from .lengths import EdgeData
from .matrices import note_distances
from .tables import table_edges

if TYPE_CHECKING:
    import networkx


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

    Get one from `load`, or from `Graph.from_networkx`, `from_edges`, `from_matrix`, `from_table` or
    `from_sets`; the constructor is private. `len` gives the number of vertices. The other public
    methods are `number_of_edges` and `to_networkx`.

    Attributes:
        labels: The vertices, in order.
        directed: Whether the edges are arcs. An arc from u to v lets u dominate v.
        sets: The named sets of vertices of a family or a file, such as a board's `"border"`.
        format: The format of the file that it was read from, or None.

    Examples:
        >>> import domsolve as ds
        >>> graph = ds.load("grid:3,3")
        >>> len(graph), graph.directed, graph.sets["diagonal"]
        (9, False, [0, 4, 8])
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
        """Count the edges, without loops and parallel ones.

        Returns:
            The number of edges, or of arcs in a digraph.

        Examples:
            >>> Graph.from_edges([(1, 2), (2, 1), (2, 2)]).number_of_edges()
            1
        """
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
    ) -> Graph:
        proper = tails != heads
        tails, heads = tails[proper].astype(np.int32), heads[proper].astype(np.int32)
        if not directed:
            tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
        return cls(
            Csr.from_pairs(tails, heads, len(labels), len(labels)), labels, directed, **extra
        )

    @classmethod
    def from_edges(
        cls, edges: Edges, *, vertices: Iterable[Hashable] = (), directed: bool = False
    ) -> Graph:
        """Build a graph from pairs of vertices.

        Args:
            edges: The pairs. A vertex is any hashable value.
            vertices: More vertices, such as those on no edge. They come first in `labels`.
            directed: Whether a pair (u, v) lets only u dominate v.

        Returns:
            The graph.

        Raises:
            InputError: If an edge is not a pair of hashable values.

        Examples:
            >>> Graph.from_edges([("a", "b"), ("b", "c")], vertices=["island"])
            <Graph: 4 vertices, 2 edges>
        """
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
    ) -> Graph:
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
    def from_table(
        cls,
        table: DataFrame,
        columns: str | Sequence[Hashable] | None = None,
        *,
        directed: bool = False,
    ) -> Graph:
        """Build a graph from a table with a row for each edge.

        Args:
            table: A pandas table. The columns beside the two ends become edge attributes, which
                `Problem` can take as its `length`.
            columns: The two ends, by name or by position from 1. It may be left out if they have
                usual names, such as `source` and `target`, or if there are no other columns.
            directed: Whether a row lets only its first end dominate its second.

        Returns:
            The graph.

        Raises:
            InputError: If it is not clear which columns are the ends, or a row lacks one.

        Examples:
            >>> import pandas
            >>> Graph.from_table(pandas.DataFrame({"id": [7, 8], "bus0": [1, 2], "bus1": [2, 3]}))
            <Graph: 3 vertices, 2 edges>
        """
        tails, heads, labels, data = table_edges(table, columns)
        return cls.from_indices(tails, heads, labels, directed, edge_data=data)

    @classmethod
    def from_sets(
        cls,
        sets: Keyed[Iterable[Hashable]] | Iterable[Iterable[Hashable]],
        costs: Keyed[Number] | Iterable[Number] | None = None,
        *,
        universe: Iterable[Hashable] | None = None,
    ) -> Graph:
        """State a set cover: the sets are the candidates, and each dominates its elements.

        Args:
            sets: A mapping from each set's name to its elements, or a sequence of sets, which are
                then numbered from 0.
            costs: The cost of each set, as a mapping or a sequence (default 1).
            universe: What must be covered (default: every element).

        Returns:
            A digraph with a vertex for each set and each element. If some set has an element's
                name, each element e is the vertex `("element", e)`.

        Raises:
            InputError: If an element is not hashable, or `costs` leaves a set out.

        Examples:
            >>> import domsolve as ds
            >>> cover = ds.Graph.from_sets({"A": [1, 2, 3], "B": [1, 2], "C": [3]}, [5, 2, 2])
            >>> sorted(ds.solve(cover).vertices)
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
    def from_matrix(cls, matrix: Matrix, *, directed: bool | None = None) -> Graph:
        """Build a graph from its adjacency matrix.

        Args:
            matrix: A square numpy or scipy matrix, or a list of rows. An entry other than 0 in row
                u and column v lets u dominate v. Its size is not kept as a length; one
                that looks like a matrix of distances gets a warning.
            directed: By default, the graph is directed if some arc lacks its reverse.

        Returns:
            The graph, whose vertices are numbered from 0.

        Raises:
            InputError: If the matrix is not square and numeric.

        Examples:
            >>> Graph.from_matrix([[0, 1, 1], [0, 0, 0], [0, 0, 0]])
            <Graph: 3 vertices, 2 arcs>
        """
        array: Any = matrix if hasattr(matrix, "tocoo") else np.asarray(matrix)
        if array.ndim != 2 or array.shape[0] != array.shape[1] or array.dtype.kind not in "biuf":
            raise InputError(f"an adjacency matrix is square and numeric, not {array.shape}")
        check_size(array.shape[0], 0, "the matrix")
        note_distances(array)
        tails, heads = array.nonzero()
        graph = cls.from_indices(tails, heads, range(array.shape[0]), directed is not False)
        return graph.simplest() if directed is None else graph

    def simplest(self) -> Graph:
        """The undirected graph, if every arc has its reverse."""
        if all(map(np.array_equal, self.successors.arrays, self.predecessors.arrays)):
            arcs = self.edge_data and replace(self.edge_data, are_arcs=True)
            return replace(self, directed=False, edge_data=arcs) if self.directed else self
        return self

    def undirected(self) -> Graph:
        """With every arc going both ways."""
        edges = self.edge_data and replace(self.edge_data, are_arcs=False)
        return replace(self, successors=self.neighbours, directed=False, edge_data=edges)

    @classmethod
    def from_networkx(cls, graph: NetworkxGraph) -> Graph:
        """Convert a networkx graph. `Problem` does so itself; this saves doing it many times.

        Args:
            graph: A networkx graph of any class. Its node and edge attributes are copied.

        Returns:
            The graph, with the same vertices.

        Examples:
            >>> import networkx as nx
            >>> Graph.from_networkx(nx.petersen_graph())
            <Graph: 10 vertices, 15 edges>
        """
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

    def to_networkx(self) -> networkx.Graph:
        """Convert to networkx.

        Returns:
            A `networkx.Graph` or `DiGraph`, with the node attributes but not those of the edges.

        Examples:
            >>> list(Graph.from_edges([("a", "b")]).to_networkx().edges)
            [('a', 'b')]
        """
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
