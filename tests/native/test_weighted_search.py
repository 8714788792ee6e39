"""The weighted search bounds in float32, where nothing may overflow or close a live node."""

import numpy as np
import pytest

from domsolve.engine.tree import root
from domsolve.model.cover import Cover
from domsolve.native.backtrack.explorers import WeightedExplorer
from domsolve.support.sparse import Csr

N = 12
SETS = np.arange(1 << N)[:, None] >> np.arange(N) & 1


def extreme_cover(seed):
    """Weights and sizes over 17 orders of magnitude, and the tightest size limit; its optimum."""
    random = np.random.default_rng(seed)
    matrix = (random.random((N, N)) < 0.25) | np.eye(N, dtype=bool)
    weight, size = 1 << random.choice([0, 30, 55, 56, 57], (2, N))
    covers = SETS[(SETS @ matrix.T).all(axis=1)]
    most, sites = int((covers @ size).min()), np.arange(N)
    cover = Cover(Csr.of_matrix(matrix), weight, size, Csr.empty(N, N), sites, sites, max_size=most)
    return cover, int((covers @ weight)[covers @ size <= most].min())


def cost_found(explorer, limit):
    found = explorer.explore(root(N, False), limit, 10**9).found
    return [int(matrix[0] @ explorer.cover.weight) for matrix in found]


@pytest.mark.parametrize("first_price", [None, 1e24])
def test_a_size_times_its_price_stays_finite(first_price):
    for seed in range(200):
        cover, optimum = extreme_cover(seed)
        explorer = WeightedExplorer(cover, cover.ceiling, False)
        if first_price:
            explorer.stack.first_price[:] = first_price
        assert cost_found(explorer, cover.ceiling) == [optimum]
        assert float(explorer.stack.rate.max()) * int(cover.size.sum()) < 1e30


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 3e38])
@pytest.mark.parametrize("hint", ["first_price", "first_part"])
def test_no_first_guess_closes_a_live_node(hint, value):
    for seed in range(20):
        cover, optimum = extreme_cover(seed)
        explorer = WeightedExplorer(cover, optimum, False)
        getattr(explorer.stack, hint)[::2] = value
        assert cost_found(explorer, optimum) == [optimum]
