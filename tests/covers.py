"""Covers for the tests of single engines."""

import math
from functools import partial
from itertools import repeat

import numpy as np
from hypothesis import strategies as st

from domsolve import backends
from domsolve.engine.run import Incumbent, Run
from domsolve.model.compile import Forms
from domsolve.model.cover import Cover
from domsolve.runtime.clock import Clock
from domsolve.support.sparse import Csr


def cover_of(problem):
    return Forms(problem, Clock()).cover.model


def optimum(cover, backend="brute"):
    run = Run(Incumbent(cover), Clock())
    backends.get(backend).solve(cover, run)
    return run.cost


def random_cover(seed, most=12, size_limits=True):
    """With any mix of weights, demands, coefficients, penalty columns, conflicts and sizes."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(max(most // 2, 2), most + 1))
    m = int(rng.integers(1, 3 * n // 2 + 1))
    own = int(rng.integers(0, min(m, n // 2) + 1)) * (rng.random() < 0.3)
    matrix = (rng.random((m, n)) < rng.uniform(2, 3 + math.sqrt(n)) / n).astype(int)
    matrix[np.arange(m), np.arange(m) % (n - own)] = 1
    if rng.random() < 0.4:
        matrix *= rng.choice([1, 1, 2, 3], (m, n))
    demand = rng.integers(1, rng.choice([2, 3, 3, 4]), m)
    matrix[:, n - own :] = np.eye(m, own, dtype=int) * demand[:, None]
    demand = np.minimum(demand, matrix.sum(axis=1) + (rng.random() < 0.05))
    low, high = [(1, 2), (1, 2), (1, 3), (0, 4), (20, 71), (1, 10**6)][rng.integers(6)]
    size = np.ones(n, np.int64) if rng.random() < 0.7 else rng.integers(0, 3, n)
    pairs = np.triu(rng.random((n, n)) < (rng.random() < 0.25) * 1.2 / n, 1)
    limited = size_limits * rng.random(2) > 0.85
    cover = Cover(
        Csr.empty(0, n),
        rng.integers(low, high, n),
        size,
        Csr.of_matrix(pairs | pairs.T),
        np.arange(n),
        np.where(np.arange(m) < n - own, np.arange(m), -1),
        int(limited[0] * rng.integers(0, n)),
        int(rng.integers(1, n)) if limited[1] else None,
    )
    return cover.with_rows((*np.nonzero(matrix), matrix[matrix > 0]), demand, n)


def random_covers(most=12, size_limits=True):
    return st.integers(0, 10**9).map(lambda seed: random_cover(seed, most, size_limits))


def steps(count):
    """A poll that stops an engine after so many steps."""
    return partial(next, repeat(True, count), False)
