"""Set covers with far more columns than rows: the core, the dives, and fixing by reduced cost."""

import itertools

import numpy as np
from covers import optimum, steps
from hypothesis import given
from hypothesis import strategies as st
from tunings import tunings

from domsolve.backends import get
from domsolve.dispatch.auto.choose import solve_cover
from domsolve.dispatch.auto.first_steps import prepared, promising_columns
from domsolve.engine.parameters import overriding
from domsolve.engine.run import Incumbent, Run
from domsolve.model.cover import Cover
from domsolve.native.local_search.diving import Diving
from domsolve.native.relaxation.core import CoreRelaxation, is_wide
from domsolve.native.relaxation.parameters import Tuning
from domsolve.runtime.clock import Clock
from domsolve.support.sparse import Csr


def set_cover(seed, m, n, length=3):
    rng = np.random.default_rng(seed)
    matrix = rng.random((m, n)) < length / m
    matrix[np.arange(m), rng.integers(0, n, m)] = True
    low, high = [(1, 2), (1, 3), (0, 4), (20, 71), (1, 10**6), (1, 10**15)][rng.integers(6)]
    weight, ones = rng.integers(low, high, n), np.ones(n, np.int64)
    return Cover(Csr.of_matrix(matrix), weight, ones, Csr.empty(n, n), np.arange(n), np.full(m, -1))


def set_covers(most):
    return st.builds(set_cover, st.integers(0, 10**9), st.integers(1, 10), st.integers(1, most))


@given(set_covers(9), st.sampled_from([0, 1, 10**7]), tunings())
def test_no_cover_costs_less_than_the_bound_and_its_reduced_costs(cover, work, tuning):
    with tuning:
        relaxation = CoreRelaxation(cover)
        relaxation.ascend(work)
    _, bound, reduced = relaxation.prices()
    for picked in map(np.array, itertools.product([False, True], repeat=len(cover))):
        if cover.admits(picked):
            assert cover.cost(picked) >= bound + reduced[picked].max(initial=0)


@given(set_covers(14), st.sampled_from([0, 9, 12, 1000]), tunings())
def test_fixing_by_reduced_cost_keeps_the_optimum(cover, count, tuning):
    run = Run(Incumbent(cover), Clock(), poll=steps(count))
    get("greedy").solve(cover, run)
    with tuning:
        kept = promising_columns(cover, run)
    assert run.incumbent.bound <= optimum(cover) == optimum(cover.with_columns(kept))


@given(set_covers(14))
def test_an_optimum_of_what_is_left_lifts_to_one_of_the_whole(cover):
    run = Run(Incumbent(cover), Clock())
    with overriding({(Tuning, "wide"): 1e-3}):
        rest = prepared(cover, run)
    if rest:
        part = Run(Incumbent(rest.cover), Clock())
        solve_cover(rest.cover, part)
        run.offer(rest.lift(part.incumbent.best))
    assert run.cost == optimum(cover)


def test_a_core_of_few_columns_reaches_the_relaxation_of_them_all():
    from scipy.optimize import linprog

    cover = set_cover(1, 60, 3000, 5)
    relaxation = CoreRelaxation(cover)
    relaxation.ascend(10**9)
    scale = cover.weight.mean()
    value = scale * linprog(cover.weight / scale, -1.0 * cover.rows.dense(), -np.ones(60)).fun
    assert is_wide(cover) and len(relaxation.core.columns) < 300
    assert 0.99 * value <= relaxation.prices().bound <= value * (1 + 1e-6)


def test_dives_find_a_partition_that_is_hidden_among_many_columns():
    rng, matrix = np.random.default_rng(0), np.zeros((100, 1000), np.bool_)
    for column in range(20, 1000):
        matrix[rng.choice(100, 4 + (column % 20 == 0), replace=False), column] = True
    matrix[np.arange(100), np.arange(100) // 5] = True
    ones, names = np.ones(1000, np.int64), np.arange(1000)
    rows = Csr.of_matrix(matrix[:, rng.permutation(1000)])
    cover = Cover(rows, ones, ones, Csr.empty(1000, 1000), names, np.full(100, -1))
    greedy, run = (Run(Incumbent(cover), Clock()) for _ in range(2))
    get("greedy").solve(cover, greedy)
    Diving(cover, run).improve(200_000_000)
    assert run.cost == run.incumbent.bound == 20 < greedy.cost
