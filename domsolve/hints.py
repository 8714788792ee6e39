"""The types of the public signatures. Other libraries' objects are known by their methods.

`GraphLike`, `ProblemLike` and `SolutionLike` stand beside the classes that they name. A module with
a public signature postpones its annotations, so that `help` shows these names and not their parts.
"""

import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias, TypeVar

T_co = TypeVar("T_co", covariant=True)


class NetworkxGraph(Protocol):
    """A networkx graph of any class."""

    @property
    def nodes(self) -> Any: ...
    def __iter__(self) -> Iterator[Any]: ...
    def adjacency(self) -> Iterator[Any]: ...
    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


class IgraphGraph(Protocol):
    """An igraph graph."""

    def get_edgelist(self) -> Any: ...


class RustworkxGraph(Protocol):
    """A rustworkx graph or digraph."""

    def weighted_edge_list(self) -> Any: ...


class DataFrame(Protocol):
    """A pandas table."""

    @property
    def columns(self) -> Any: ...
    def to_numpy(self) -> Any: ...


class SparseMatrix(Protocol):
    """A scipy sparse matrix or array."""

    def tocoo(self) -> Any: ...


class DenseArray(Protocol):
    """A numpy array."""

    def __array__(self) -> Any: ...


class DaskClient(Protocol):
    """A client of a Dask cluster."""

    def scheduler_info(self) -> Any: ...


class Keyed(Protocol[T_co]):
    """A mapping, or a pandas series."""

    def items(self) -> Iterable[tuple[Any, T_co]]: ...


Path: TypeAlias = str | os.PathLike[str]
Number: TypeAlias = int | float | Decimal | Fraction
Edges: TypeAlias = Iterable[Iterable[Hashable]]
Matrix: TypeAlias = DenseArray | SparseMatrix | Sequence[Sequence[float]]
ForeignGraph: TypeAlias = (
    NetworkxGraph | IgraphGraph | RustworkxGraph | DataFrame | DenseArray | SparseMatrix | Edges
)
Vertices: TypeAlias = Iterable[Hashable] | str  # text names a vertex, a set or an attribute
PerVertex: TypeAlias = str | Keyed[Number | None] | Sequence[Number | None] | DenseArray
Point: TypeAlias = Sequence[float] | DenseArray
PerVertexPlace: TypeAlias = str | Keyed[Point] | Sequence[Point] | DenseArray
AllowedCounts: TypeAlias = str | int | Iterable[int]
