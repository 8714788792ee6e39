from itertools import product

import numpy as np
from hidden import observes, random_forts
from hypothesis import given
from hypothesis import strategies as st

from domsolve.model.forts.separator import Forts
from domsolve.support.sparse import Csr, identity

seeds = st.integers(0, 10**9)


def solutions(forts):
    sets = (np.array(bits) for bits in product((False, True), repeat=len(forts.weight)))
    return np.array([s for s in sets if observes(forts, s)], bool).reshape(-1, len(forts.weight))


@given(seeds)
def test_the_rows_are_missed_and_every_solution_meets_them(seed):
    forts = random_forts(seed, 30)
    picked = np.random.default_rng(seed).random(len(forts.weight)) < 0.1
    rows = forts.missed(picked)
    assert forts.accepts(picked) == observes(forts, picked) == (not len(rows))
    for row in rows.dense():
        assert not (row & picked).any()
        assert not observes(forts, ~row)


def test_the_forts_of_a_star_are_pairs_of_leaves():
    star, every = Csr.from_lists([range(1, 9), *[[0]] * 8], 9), np.ones(9, bool)
    rows = Forts(star, identity(9), every, every, np.ones(9, int)).missed(~every)
    assert len(rows) > 1
    assert all(len(row) == 2 and 0 not in row for row in rows)


@given(seeds)
def test_a_repair_succeeds_if_it_can_and_a_variation_is_no_dearer(seed):
    forts = random_forts(seed, 30)
    found = forts.repair(np.zeros(len(forts.weight), bool))
    assert (found is not None) == observes(forts, np.ones(len(forts.weight), bool))
    if found is not None:
        varied = forts.varied(found, seed)
        assert observes(forts, found)
        assert observes(forts, varied)
        assert forts.weight[varied].sum() <= forts.weight[found].sum()


@given(seeds)
def test_some_optimum_has_no_replaceable_column_and_every_solution_has_the_indispensable_ones(seed):
    forts = random_forts(seed, 8)
    every = solutions(forts)
    kept = every[~every[:, forts.replaceable(forts.weight)].any(axis=1)]
    assert not len(every) or (forts.indispensable() == every.all(axis=0)).all()
    assert min(kept @ forts.weight, default=None) == min(every @ forts.weight, default=None)
