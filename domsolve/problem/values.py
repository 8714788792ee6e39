"""The options that say something of each vertex, as arrays."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import compress
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import InputError, look_up, unknown
from ..graph import Graph
from ..support.sparse import Array
from ..support.weights import Weights

MOST_DEMAND = 10**9
_ABOUT_TARGETS = ("targets", "demand", "profit", "radius", "outside")


def whole(value: Any, name: str, least: int = 0) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        shown = value if isinstance(value, Decimal) else repr(value)
        raise InputError(f"{name} must be a whole number, {least} or more, not {shown}")
    return int(value)


def meant_by(graph: Graph, names: Any, option: str) -> Any:
    """The vertices of these names. Only in `Graph.from_sets` may a name fit two of them.

    There, an option that is about the targets means the element, and any other means the set.
    """
    last = graph.labels[-1] if "targets" in graph.sets and len(graph) else None
    is_cover = isinstance(last, tuple) and last[:1] == ("element",)
    if not (is_cover and option in _ABOUT_TARGETS and isinstance(names, Iterable)):
        return names
    names = list(names)
    elements = [("element", name) for name in names]
    try:
        fit = [element in graph.positions for element in elements]
        if not any(isinstance(name, tuple) and name[:1] == ("element",) for name in names):
            return [e if ok else e[1] for e, ok in zip(elements, fit, strict=True)]
        if set(compress(elements, fit)) - set(names):
            warnings.warn(f"{option}: beside ('element', e), a bare name is a set", stacklevel=5)
    except TypeError:  # `locate` says what is wrong
        pass
    return names


def groups_of(graph: Graph, tied: Any) -> Array | None:
    if isinstance(tied, str):
        tied = look_up("set of tied groups", tied, graph.groups)
    if tied is None:
        return None
    if not isinstance(tied, Iterable):
        raise InputError(f"tied: expected groups of vertices, not {tied!r}")
    group = np.arange(len(graph))

    def root(vertex: int) -> int:
        while group[vertex] != vertex:
            vertex = group[vertex] = group[group[vertex]]
        return vertex

    for members in tied:  # groups that share a vertex become one
        if roots := [root(vertex) for vertex in graph.locate(members, "tied")]:
            group[roots] = min(roots)
    while (group[group] != group).any():
        group = group[group]
    return None if (group == np.arange(len(graph))).all() else group


def per_vertex(graph: Graph, given: Any, name: str) -> list[Any]:
    """A value for each vertex, or None, from an attribute's name, a mapping or a sequence."""
    if isinstance(given, str):
        if given not in graph.attributes and len(graph):
            raise InputError(
                f"{name}: {unknown('node attribute', given, map(str, graph.attributes))}"
            )
        given = graph.attributes.get(given, {})
    if isinstance(given, Mapping) or hasattr(given, "items"):
        given = dict(given.items())
        given = dict(zip(meant_by(graph, given, name), given.values(), strict=True))
        graph.locate(given, name)
        return list(map(given.get, graph.labels))
    if not isinstance(given, Sequence | np.ndarray) or len(given) != len(graph):
        raise InputError(f"{name}: expected an attribute's name, a mapping, or a value per vertex")
    return list(given.tolist() if isinstance(given, np.ndarray) else given)


def weights_of(graph: Graph, given: Any, needed: Array, name: str = "weight") -> Weights:
    """A vertex that is not `needed` may go without. It gets another's, which keeps the unit."""
    if given is None:
        return Weights(np.ones(len(graph), np.int64))
    values = per_vertex(graph, given, name)
    lacking = np.array([value is None or value != value for value in values], np.bool_)
    if (missed := needed & np.array([value is None for value in values], np.bool_)).any():
        raise InputError(f"{name}: vertex {graph.labels[int(missed.argmax())]!r} has none")
    if (spared := lacking & ~needed).any():
        some = 1 if lacking.all() else values[int(lacking.argmin())]
        values = [some if spare else value for spare, value in zip(spared, values, strict=True)]
    return Weights.of(values, graph.labels, name)


def whole_numbers(graph: Graph, given: Any, name: str, default: int, most: int) -> Array | None:
    """One for each vertex, from one for all or from `per_vertex`. Larger ones become `most`."""

    def number(value: Any) -> int:
        if value is None or (isinstance(value, Real | Decimal) and value == math.inf):
            return default if value is None else most
        is_whole = (
            isinstance(value, float | Decimal) and math.isfinite(value) and value == int(value)
        )
        return min(whole(int(value) if is_whole else value, name), most)

    if given is None:
        return None
    if isinstance(given, Real | Decimal):
        return np.full(len(graph), number(given))
    values = per_vertex(graph, given, name)
    try:
        known = {value: number(value) for value in set(values)}
    except TypeError:
        raise InputError(f"{name}: expected whole numbers") from None
    return np.array(list(map(known.get, values)), np.int64)


def demands_of(graph: Graph, given: Any) -> Array | None:
    demands = whole_numbers(graph, given, "demand", 1, MOST_DEMAND)
    if demands is not None and (demands == MOST_DEMAND).any():
        raise InputError(f"demand must be a whole number below {MOST_DEMAND:,}")
    return demands
