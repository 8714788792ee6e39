"""Paired domination: a cover whose columns are the edges of the matching."""

from typing import Any

import numpy as np

from ...support.sparse import Array, Csr
from ...support.weights import exact_array
from ..compiled import Compiled
from ..cover import Cover
from .reach import Reach, check_entries
from .restrictions import restricted_cover


def pair_cover(reach: Reach, order: Array | None, disjoint: bool = False) -> Compiled:
    """Each matching of a set is a solution. The weights must not be negative, nor vertices tied."""
    problem, n, (closed, _) = reach.problem, len(reach.targets), reach.closed
    graph, weights = problem.graph.neighbours, problem.weights.units
    ends = np.column_stack((graph.owners(), graph.items))
    ends = ends[(ends[:, 0] < ends[:, 1]) & problem.allowed[ends].all(axis=1)]
    m = len(ends)
    edges_at = Csr.from_pairs(ends.ravel(), np.repeat(np.arange(m), 2), n, m)

    def edges_of(lists: Csr) -> tuple[Array, Array]:
        """The edges at the vertices of each list, and the list that each is for."""
        check_entries(int(edges_at.lengths[lists.items].sum()), "the rows of edges")
        found = edges_at.take(lists.items)
        return np.repeat(lists.owners(), found.lengths), found.items

    sites = np.flatnonzero(reach.targets & ~problem.required)
    required = np.flatnonzero(problem.required)
    owners, items = edges_of(closed.take(sites))
    own = edges_at.take(required)
    rows = Csr.from_pairs(
        np.append(owners, len(sites) + own.owners()),
        np.append(items, own.items),
        len(sites) + len(required),
        m,
    )
    interchangeable = (
        problem.radii is None
        and not (problem.graph.directed or problem.min_size or len(required))
        and problem.allowed.all()
        and (weights == weights[:1]).all()
    )
    conflicts = Csr.empty(m, m)
    if disjoint or not interchangeable:
        ones, others = edges_of(Csr(2 * np.arange(m + 1), ends.ravel(), n))
        conflicts = Csr.from_pairs(ones[ones != others], others[ones != others], m, m)

    def lift(picked: Array) -> Array:
        """Of two edges that meet, the second moves to a free neighbour. With none, it is idle."""
        chosen = np.zeros(n, np.int8)
        for pair in ends[picked]:
            free = pair[chosen[pair] == 0]
            if len(free) == 1:
                near = graph[free[0]]
                free = np.append(free, near[chosen[near] == 0][:1])
            chosen[free] = len(free) == 2
        return chosen

    cover = Cover(
        rows,
        exact_array(weights[ends].sum(axis=1)),
        np.full(m, 2),
        conflicts,
        ends[:, 0],
        np.append(sites, required),
        order=order,
    )
    none = np.zeros(m, np.bool_)
    return Compiled(restricted_cover(cover, problem, none, none)[0], lift, ends=ends)


def has_perfect_matching(graph: Csr, shown: Array) -> bool:
    import networkx

    members = set(np.flatnonzero(shown).tolist())
    induced: Any = networkx.Graph(
        (v, u) for v in members for u in graph[v].tolist() if u in members
    )
    return 2 * len(networkx.max_weight_matching(induced, maxcardinality=True)) == len(members)
