"""The kinds of graph and cover that users bring: drawn at random, or read from a data folder."""

import math
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, connected_components
from scipy.spatial import Delaunay, KDTree

import domsolve as ds
from domsolve.support.sparse import Array

Rng = np.random.Generator
EARTH = 6_371_008.8  # the radius, in metres


@dataclass(frozen=True)
class Network:
    """Edges between numbers. With `sites`, they are arcs from that many vertices to the rest."""

    tails: Array
    heads: Array
    lengths: Array | None = None
    sites: int = 0
    costs: Array | None = None  # of the sites

    @classmethod
    def of(cls, graph: Any) -> "Network":
        graph = graph if isinstance(graph, ds.Graph) else ds.Graph.from_networkx(graph)
        return cls(*graph.pairs())

    def _within(self, vertices: Array) -> "Network":
        kept = np.isin(self.tails, vertices) & np.isin(self.heads, vertices)
        lengths = None if self.lengths is None else self.lengths[kept]
        return Network(self.tails[kept], self.heads[kept], lengths)

    def piece(self, rng: Rng, most: float = math.inf) -> "Network":
        """The largest component, or that many of its vertices around a random one."""
        n = int(max(self.tails.max(), self.heads.max())) + 1
        matrix = coo_array((np.ones(len(self.tails)), (self.tails, self.heads)), (n, n)).tocsr()
        part = connected_components(matrix, directed=False)[1]
        centre = rng.choice(np.flatnonzero(part == np.bincount(part).argmax()))
        order = breadth_first_order(matrix, centre, directed=False, return_predecessors=False)
        return self._within(order[: int(min(most, n))])

    def renumbered(self, rng: Rng, by_length: bool = False) -> tuple[ds.Graph, dict[str, Any]]:
        """The graph, and the options that come with it.

        Vertices on no edge are left out, since they would make many variants infeasible.
        """
        proper = self.tails != self.heads
        ends = np.array([self.tails[proper], self.heads[proper]])
        old = rng.permutation(np.flatnonzero(np.bincount(ends.ravel())))
        new = np.zeros(old.max() + 1, np.int64)
        new[old] = np.arange(len(old))
        (tails, heads), options = new[ends], {}
        if self.sites:
            options["candidates"] = np.flatnonzero(old < self.sites).tolist()
            options["targets"] = np.flatnonzero(old >= self.sites).tolist()
        if self.costs is not None:
            options["weight"] = np.append(self.costs, 1)[np.minimum(old, self.sites)].tolist()
        if by_length and self.lengths is not None:
            lengths = ({"length": length} for length in self.lengths[proper].tolist())
            edges = list(zip(tails.tolist(), heads.tolist(), lengths, strict=True))
            return ds.Graph.from_described({v: {} for v in range(len(old))}, edges, False), options
        return ds.Graph.from_indices(tails, heads, range(len(old)), bool(self.sites)), options


def _seed(rng: Rng) -> int:
    return int(rng.integers(2**31))


def family(name: str, n: int, _: Rng) -> Network:
    """The board or lattice of about n vertices."""
    side = math.ceil(math.sqrt(2 * n if name == "trigrid" else n))
    return Network.of(ds.load(f"{name}:{side}" if name == "trigrid" else f"{name}:{side},{side}"))


def dense(n: int, rng: Rng) -> Network:
    tails, heads = np.nonzero(np.triu(rng.random((n, n)) < rng.uniform(0.1, 0.3), 1))
    return Network(tails, heads)


def sparse(n: int, rng: Rng) -> Network:
    return Network(*rng.integers(0, n, (2, int(n * rng.uniform(1.5, 3)))))


def regular(n: int, rng: Rng) -> Network:
    return Network.of(nx.random_regular_graph(int(rng.choice([3, 3, 4, 5])), n + n % 2, _seed(rng)))


def geometric(n: int, rng: Rng) -> Network:
    reach = math.sqrt(rng.uniform(6, 12) / math.pi / n)
    return Network(*KDTree(rng.random((n, 2))).query_pairs(reach, output_type="ndarray").T)


def scale_free(n: int, rng: Rng) -> Network:
    """Preferential attachment, after Batagelj and Brandes: an edge copies an earlier end."""
    each = int(rng.integers(2, 4))
    numbers = np.arange(n * each)
    end = (rng.random(len(numbers)) * (2 * numbers + 1)).astype(np.int64)  # even for a tail
    while (copies := end % 2 == 1).any():
        end[copies] = end[end[copies] // 2]
    return Network(numbers // each, end // 2 // each)


def small_world(n: int, rng: Rng) -> Network:
    return Network.of(nx.watts_strogatz_graph(n, int(rng.choice([4, 6])), 0.1, _seed(rng)))


def road(n: int, rng: Rng) -> Network:
    """Planar, of mean degree 2.7: the shorter edges of a triangulation, by and large."""
    points = rng.random((n, 2)) * 100 * math.sqrt(n)
    starts, heads = Delaunay(points).vertex_neighbor_vertices
    tails = np.repeat(np.arange(n), np.diff(starts))
    tails, heads = tails[tails < heads], heads[tails < heads]
    lengths = np.ceil(np.linalg.norm(points[tails] - points[heads], axis=1)).astype(np.int64)
    kept = np.argsort(lengths * rng.random(len(lengths)))[: int(1.35 * n)]
    return Network(tails[kept], heads[kept], lengths[kept])


def _in_reach(sites: Array, points: Array, reach: float) -> Network:
    pairs = KDTree(sites).sparse_distance_matrix(KDTree(points), reach, output_type="ndarray")
    return Network(pairs["i"], pairs["j"] + len(sites), sites=len(sites))


def town(n: int, rng: Rng) -> Network:
    """Sites and demand points in the same clusters. A point has 10 to 40 sites in reach."""
    centres = rng.random((3 + int(n**0.35), 2))
    spread = rng.uniform(0.1, 0.4, len(centres)) / math.sqrt(len(centres))
    home = rng.integers(0, len(centres), n)
    places = centres[home] + rng.normal(size=(n, 2)) * spread[home, None]
    sites, points = np.split(places, [int(n * rng.uniform(0.3, 0.6))])
    nearest = KDTree(sites).query(points[:500], [min(int(rng.integers(10, 41)), len(sites) // 4)])
    return _in_reach(sites, points, float(np.median(nearest[0])))


def crews(n: int, rng: Rng) -> Network:
    """A set cover with a hundred columns to a row. A column holds 2 to 10 rows near each other."""
    rows, columns = max(n // 101, 20), max(n // 101, 20) * 100
    owners = np.repeat(np.arange(columns), sizes := rng.integers(2, 11, columns))
    held = (rng.integers(0, rows, columns)[owners] + rng.integers(0, 60, len(owners))) % rows
    costs = 1 + (sizes + rng.integers(0, 5, columns) > 7)
    costs = costs if rng.random() < 0.5 else rng.integers(1, 101, columns)
    return Network(owners, columns + held, sites=columns, costs=costs)


def read(path: Path) -> Network:
    """A graph, with its lengths if it is a table of them; or a set cover, with its costs."""
    with warnings.catch_warnings(action="ignore"):  # the notes on how the file was read
        graph = ds.load(path)
    tails, heads = graph.pairs()
    if graph.weighted:
        problem = ds.Problem(graph)
        place = np.argsort(np.argsort(~problem.allowed, kind="stable"))
        costs = problem.weights.units[problem.allowed] * int(problem.weights.unit)
        return Network(place[tails], place[heads], sites=len(costs), costs=costs)
    network = Network(tails, heads)
    if ".csv" in path.suffixes:
        lengths, once = graph.edge_lengths("length"), graph.successors
        network = replace(network, lengths=lengths.units[once.owners() < once.items])
        assert lengths.unit == 1
    return network


def york(data: Path, metres: float) -> Network:
    """Within a great-circle distance, which is to be within its chord."""

    def places(name: str) -> Array:
        path = data / "siting" / f"york_{name}.csv"
        east, north = np.radians(np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2))).T
        flat = np.cos(north)
        return np.column_stack((flat * np.cos(east), flat * np.sin(east), np.sin(north)))

    return _in_reach(places("sites"), places("demand"), 2 * math.sin(metres / EARTH / 2))
