"""From the bags of a tree decomposition to an elimination order."""

from collections.abc import Sequence

import numpy as np

from .sparse import Array, Csr


def rooted_bags(bags: Csr, tails: Array, heads: Array) -> tuple[Array, Array] | None:
    """Each bag's place when leaves go first, and its parent; None if the bags form a cycle."""
    from .peeling import peel

    tree = Csr.from_pairs(tails[tails != heads], heads[tails != heads], len(bags), len(bags))
    order, parent = peel((tree | tree.transposed).arrays, np.zeros(len(bags), np.bool_))
    return (np.argsort(order), parent) if len(order) == len(bags) else None


def last_places(bags: Csr, place: Array) -> Array:
    last = np.full(bags.width, -1)
    np.maximum.at(last, bags.items, place[bags.owners()])
    return last


def elimination_order(
    bags: Sequence[Sequence[int]], edges: Sequence[Sequence[int]], n: int
) -> Array:
    """Each vertex goes when the last bag that holds it does."""
    lists, ends = Csr.from_lists(bags, n), np.array(edges, np.int64).reshape(-1, 2)
    rooted = rooted_bags(lists, ends[:, 0], ends[:, 1])
    return np.argsort(last_places(lists, rooted[0]), kind="stable") if rooted else np.arange(n)
