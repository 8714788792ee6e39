"""Conflicts, and the cliques that bound them far better in a linear relaxation."""

from collections.abc import Callable
from itertools import combinations

from .derivations import Derivations, Inequality


def is_conflict(row: Inequality) -> bool:
    return row.least == -1 and list(row.terms.values()) == [-1, -1]


def cliques(
    out: Derivations, conflicts: list[Inequality], poll: Callable[[], object]
) -> list[Inequality]:
    """Rows "at most one of these" that hold every conflict between them, grown greedily.

    With k - 1 times a clique of k, and a newcomer's k conflicts, each member counts k times and
    the right side is 2k - 1. So rounding takes the newcomer in.
    """
    near: dict[int, dict[int, Inequality]] = {}
    for row in conflicts:
        u, v = row.terms
        near.setdefault(u, {})[v] = near.setdefault(v, {})[u] = row
    found, left = [], {v: set(others) for v, others in near.items()}
    for clique in conflicts:
        poll()
        u, v = clique.terms
        if v not in left[u]:
            continue
        common = near[u].keys() & near[v].keys()
        while common:
            members, size = clique.terms.keys(), len(clique.terms)
            new = max((len(near[w].keys() & common), len(left[w] & members), w) for w in common)[2]
            parts = [(clique, size - 1), *((near[new][member], 1) for member in members)]
            clique = out.combine(parts, {**clique.terms, new: -1}, size)
            common &= near[new].keys()
        for u, v in combinations(clique.terms, 2):
            left[u].discard(v)
            left[v].discard(u)
        found.append(clique)
    return found
