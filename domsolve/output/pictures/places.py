"""Where the vertices stand: at their coordinates, or in a layout."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...graph import Graph
from ...graph.columns import AXES
from ...problem.values import per_vertex
from ...support.sparse import Array

MOST_LAID_OUT = 450
_POINTS = ("position", "coords", "coordinates", "graphics")  # GML has the last


class Places(NamedTuple):
    shown: Array  # the vertices that are drawn
    points: Array  # an x and a y for each of them
    aspect: float = 1  # the length of a unit of y, in units of x
    remark: str = ""


def given_places(graph: Graph, positions: Any) -> Places:
    if hasattr(positions, "items"):  # it may be the layout of a larger graph
        positions = {v: point for v, point in positions.items() if v in graph.positions}
    points = _points(per_vertex(graph, positions, "positions"))
    if (missing := np.isnan(points[:, 0])).any():
        vertex = graph.labels[int(missing.argmax())]
        raise InputError(f"positions: expected two numbers, x and y, for vertex {vertex!r}")
    return Places(np.arange(len(graph)), points)


def own_places(graph: Graph) -> Places | None:
    """From the node attributes, if most vertices have coordinates, and not all the same ones."""
    for values, in_degrees in _coordinates(graph):
        points = _points(values)
        known = ~np.isnan(points[:, 0])
        if 2 * known.sum() <= len(graph) or not np.ptp(points[known], axis=0).any():
            continue
        if graph.format == "pajek" or "shape_type" in graph.attributes:  # Pajek's and yEd's
            points[:, 1] *= -1  # y runs down the screen
        latitude = np.abs(points[known, 1]).mean()
        aspect = 1 / math.cos(math.radians(latitude)) if in_degrees and latitude < 85 else 1
        remark = f"vertices without coordinates are left out: {(~known).sum():,}"
        return Places(np.flatnonzero(known), points[known], aspect, "" if known.all() else remark)
    return None


def _coordinates(graph: Graph) -> Iterator[tuple[list[Any], bool]]:
    """Each way to read a point for every vertex, and whether it is in degrees."""
    named = {str(name).lower(): values for name, values in graph.attributes.items()}
    for names in (*AXES[:-1], ("pos",), AXES[-1], *zip(_POINTS)):
        if named.keys() >= set(names):
            columns = [list(map(named[name].get, graph.labels)) for name in names]
            values = columns[0] if len(names) == 1 else list(zip(*columns, strict=True))
            yield values, names in AXES[:-1]


def _points(values: list[Any]) -> Array:
    """NaN for what is not a point."""

    def point(value: Any) -> tuple[float, float]:
        try:
            if isinstance(value, str):  # DOT has "1.5,2!"
                value = value.strip("()[]! ").replace(",", " ").split()
            x, y = (value["x"], value["y"]) if isinstance(value, Mapping) else value[:2]
            if abs(float(x)) + abs(float(y)) < 1e100:
                return float(x), float(y)
        except (TypeError, ValueError, LookupError, OverflowError):
            pass
        return math.nan, math.nan

    return np.array(list(map(point, values))).reshape(-1, 2)


def laid_out(graph: Graph, chosen: Array) -> Places:
    """All of a small graph; of a large one, the vertices nearest to a busy chosen one."""
    shown, remark = np.arange(len(graph)), ""
    if len(graph) > MOST_LAID_OUT:
        queue = [int(((graph.neighbours.lengths + 1) * chosen).argmax())]
        for v in queue:
            fresh = sorted(set(graph.neighbours[v][:MOST_LAID_OUT].tolist()).difference(queue))
            queue += fresh[: MOST_LAID_OUT - len(queue)]
        shown, remark = np.array(queue), f"{len(queue)} of its {len(graph):,} vertices"
        remark += ", around one that is chosen" * bool(chosen.any())
    if len(shown) < 2:
        return Places(shown, np.zeros((len(shown), 2)), 1, remark)
    adjacent = np.zeros((len(shown), len(shown)), np.bool_)
    adjacent[*edges_among(graph, shown).T] = True
    return Places(shown, _layout(adjacent), 1, remark)


def edges_among(graph: Graph, shown: Array) -> Array:
    """Each edge or arc once, as two indices into `shown`."""
    place_of = np.full(len(graph), -1, np.int32)
    place_of[shown] = np.arange(len(shown))
    ends = place_of[np.column_stack(graph.pairs())]
    return np.asarray(ends[(ends >= 0).all(axis=1)])


def _layout(adjacent: Array) -> Array:
    """Places whose distances follow the graph's: classical scaling, then stress majorisation."""
    from scipy.sparse.csgraph import shortest_path

    far = shortest_path(adjacent, directed=False, unweighted=True)
    far = np.minimum(far, far[np.isfinite(far)].max() + 1)
    squares = far**2 - (far**2).mean(axis=0)
    values, vectors = np.linalg.eigh(squares.mean(axis=1, keepdims=True) - squares)
    points = (vectors * np.sqrt(np.abs(values) / 2))[:, -2:] @ [1j, 1]
    points = points + np.random.default_rng(0).normal(0, 0.1, (len(far), 2)) @ [1, 1j]
    pull = 1 / np.where(far, far, np.inf) ** 2 + 1e-9
    for _ in range(120):
        gaps = points[:, None] - points
        wanted = points + far * gaps / (np.abs(gaps) + 1e-9)
        points = (points + (pull * wanted).sum(axis=1) / pull.sum(axis=1)) / 2
    return np.column_stack((points.real, points.imag))
