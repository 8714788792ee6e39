"""Covers with some of their rows kept back by a separator."""

from dataclasses import dataclass, replace

import numpy as np
from covers import random_cover
from hypothesis import strategies as st

from domsolve.model.cover import Cover
from domsolve.model.forts.separator import Forts
from domsolve.model.separator import Separator
from domsolve.support.sparse import Csr, numbering


@dataclass(frozen=True, eq=False)
class Withheld(Separator):
    rows: Csr

    def missed(self, picked):
        return self.rows.take(np.flatnonzero(self.rows.count(picked) == 0)[:2])


def hidden_cover(seed, most=10):
    """A cover with a separator, and the same with every row written down."""
    rng, cover = np.random.default_rng(seed), random_cover(seed, most)
    n = len(cover)
    if rng.random() < 0.2:
        none = np.zeros(0, np.int32)
        cover = cover.restricted(none, np.arange(n), n)
    matrix = rng.random((rng.integers(1, 2 * n), n)) < 2 / n
    matrix[np.arange(len(matrix)), rng.integers(n, size=len(matrix))] |= rng.random() < 0.95
    hidden = Csr.of_matrix(matrix)
    entries = (
        np.concatenate((cover.rows.owners(), hidden.owners() + len(cover.rows))),
        np.concatenate((cover.rows.items, hidden.items)),
        np.concatenate((cover.coefficients, np.ones(len(hidden.items), int))),
    )
    demand = np.concatenate((cover.demands, np.ones(len(hidden), int)))
    whole = cover.with_rows(entries, demand, n, row_site=np.full(len(demand), -1))
    return replace(cover, separator=Withheld(hidden)), whole


def hidden_covers(most=10):
    return st.integers(0, 10**9).map(lambda seed: hidden_cover(seed, most))


def random_forts(seed, most=10):
    """Power domination or zero forcing, with any mix of weights, arcs, targets and restrictions."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, most + 1))
    arcs = np.triu(rng.random((n, n)) < rng.uniform(1.5, 4) / n, 1)
    arcs = arcs | (arcs.T & (rng.random((n, n)) < rng.choice([1, 1, 0.5])))
    observers = np.eye(n, dtype=bool) | (arcs.T & (rng.random() < 0.6))
    propagating, needed, free = rng.random((3, n)) < rng.choice([1, 1, 0.7], (3, 1))
    weight = rng.integers(*[(1, 2), (1, 2), (0, 4), (20, 71)][rng.integers(4)], n)
    forts = Forts(Csr.of_matrix(arcs), Csr.of_matrix(observers), propagating, needed, weight)
    free[0] = True
    return forts.renamed(numbering(free), int(free.sum()), ~free & (rng.random(n) < 0.3))


def observes(forts, picked):
    """From the definition."""
    seen = {v for v, row in enumerate(forts.observers) if forts.known[v] or picked[row].any()}
    near = [set(row) for row in forts.successors]
    while forced := [
        near[v] - seen for v in seen if forts.propagating[v] and len(near[v] - seen) == 1
    ]:
        seen = seen.union(*forced)
    return seen >= set(np.flatnonzero(forts.needed).tolist())


def fort_cover(forts):
    n, none = len(forts.weight), np.zeros(0, int)
    rows, conflicts = Csr.empty(0, n), Csr.empty(n, n)
    return Cover(
        rows, forts.weight, np.ones(n, int), conflicts, np.arange(n), none, separator=forts
    )


def fort_covers(most=10):
    return st.integers(0, 10**9).map(lambda seed: fort_cover(random_forts(seed, most)))
