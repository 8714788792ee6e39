"""The options that name a set of vertices: by its members, by its name, or by yes and no."""

import re
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..graph import Graph
from ..support.sparse import Array
from .values import meant_by, per_vertex

_TRUTHS = {
    **dict.fromkeys(("", "nan", "none", "na", "<na>"), None),
    **dict.fromkeys(("1", "yes", "y", "true", "t", "x"), True),
    **dict.fromkeys(("0", "no", "n", "false", "f"), False),
}


def truth_of(value: Any) -> bool | None:
    """Yes, no or empty, as programs and spreadsheets write them. Anything else is a KeyError."""
    return _TRUTHS[re.sub(r"(?<=\d)[.,]0*$", "", str(value).strip().lower())]


def mask_of(graph: Graph, given: Any, name: str, default: bool) -> Array:
    """Text is a named set, or else a vertex, or else a node attribute."""
    if given is None:
        return np.full(len(graph), default)
    if isinstance(given, str):
        if given in graph.sets or meant_by(graph, [given], name)[0] in graph.positions:
            given = graph.sets.get(given, [given])
        elif given in graph.attributes:
            return marked(graph, given, name)
        else:
            known = [*graph.sets, *map(str, graph.attributes)]
            raise InputError(f"{name}: {unknown('vertex, named set or attribute', given, known)}")
    elif _are_marks(graph, given, name):
        return marked(graph, given, name)
    mask = np.zeros(len(graph), np.bool_)
    mask[graph.locate(meant_by(graph, given, name), name)] = True
    return mask


def marked(graph: Graph, given: Any, name: str) -> Array:
    """The vertices whose value says yes. One that has no value is left out."""
    marks = []
    for vertex, value in zip(graph.labels, per_vertex(graph, given, name), strict=True):
        try:
            marks.append(truth_of(value))
        except KeyError:
            raise InputError(
                f"{name}: expected yes or no, or 1 or 0, but vertex {vertex!r} has {value!r:.40}"
            ) from None
    if None in marks and not any(marks):
        warnings.warn(f"{name}: no vertex is marked yes, so the set is empty", stacklevel=4)
    return np.array(marks, np.bool_)


def _are_marks(graph: Graph, given: Any, name: str) -> bool:
    """True and False would pass for the vertices 1 and 0, and a mapping for all of its keys."""
    if not isinstance(given, Collection) or getattr(given, "ndim", 1) != 1:
        return False
    is_mapping = hasattr(given, "keys") and not hasattr(given, "index")
    cells = list(given.values() if is_mapping else given)  # type: ignore[attr-defined]
    kinds = set(map(type, cells))
    if kinds & {bool, np.bool_}:
        if not is_mapping and any(isinstance(v, bool | np.bool_) for v in graph.labels):
            return False
        if not hasattr(given, "items") and len(cells) != len(graph):
            raise InputError(f"{name}: expected vertices, or True or False for every vertex")
        return True
    are_numbers = all(issubclass(kind, int | float | np.number) for kind in kinds)
    if are_numbers and (is_mapping or len(cells) == len(graph) > 2) and set(cells) == {0, 1}:
        taken = "keys" if is_mapping else "0 and 1"
        warnings.warn(
            f"{name}: its {taken} are taken as the vertices; to mark them, use True and False",
            stacklevel=4,
        )
    return False
