"""Tree decompositions from outside, checked and turned into elimination orders."""

from collections.abc import Sequence

import numpy as np

from .errors import InputError
from .graph import Graph
from .sparse import Array, Csr


def _rooted(bags: Csr, tails: Array, heads: Array) -> tuple[Array, Array] | None:
    """Each bag's place when leaves go first, and its parent; None if the bags form a cycle."""
    from .native.forest import peel

    tree = Graph.from_indices(tails, heads, range(len(bags))).successors
    order, parent = peel(tree.arrays, np.zeros(len(bags), np.bool_))
    return (np.argsort(order), parent) if len(order) == len(bags) else None


def _last_places(bags: Csr, place: Array) -> Array:
    last = np.full(bags.width, -1)
    np.maximum.at(last, bags.items, place[bags.owners()])
    return last


def elimination_order(
    bags: Sequence[Sequence[int]], edges: Sequence[Sequence[int]], n: int
) -> Array:
    """Each vertex goes when the last bag that holds it does."""
    lists, ends = Csr.from_lists(bags, n), np.array(edges, np.int64).reshape(-1, 2)
    rooted = _rooted(lists, ends[:, 0], ends[:, 1])
    return np.argsort(_last_places(lists, rooted[0]), kind="stable") if rooted else np.arange(n)


def checked_order(graph: Graph, bags: Csr, tails: Array, heads: Array, source: str) -> Array:
    """The same, once the bags are shown to be a tree decomposition of the graph."""
    rooted = _rooted(bags, tails, heads)
    if rooted is None:
        raise InputError(f"{source}: the bags are joined in a cycle, not a tree")
    place, parent = rooted
    last, owners = _last_places(bags, place), bags.owners().astype(np.int64)
    if (last < 0).any():
        raise InputError(f"{source}: vertex {graph.labels[int(last.argmin())]} is in no bag")

    def holds(which: Array, vertices: Array) -> Array:
        return np.isin(which.astype(np.int64) << 32 | vertices, owners << 32 | bags.items)

    tops = np.bincount(bags.items[~holds(parent[owners], bags.items)], minlength=len(graph))
    if (tops > 1).any():
        raise InputError(
            f"{source}: the bags of vertex {graph.labels[int(tops.argmax())]} are not connected"
        )
    ones, others = graph.pairs()
    lower_top = np.argsort(place)[np.minimum(last[ones], last[others])]
    apart = ~(holds(lower_top, ones) & holds(lower_top, others))
    if apart.any():
        u, v = (graph.labels[ends[apart.argmax()]] for ends in (ones, others))
        raise InputError(f"{source}: no bag holds both ends of the edge {u} {v}")
    return np.argsort(last, kind="stable")
