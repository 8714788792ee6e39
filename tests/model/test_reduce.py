from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import COVERS, cases

import domsolve as ds
from domsolve import backends
from domsolve.engine.run import Incumbent, Run
from domsolve.model.cover import Cover
from domsolve.model.reductions.reduce import reduce
from domsolve.runtime.clock import Clock
from domsolve.support.sparse import Csr


def cover_from(rows, weight, demand=None, conflicts=()):
    """A column that is listed twice in a row counts twice."""
    n, apart = len(weight), np.zeros((len(weight),) * 2, bool)
    for a, b in conflicts:
        apart[a, b] = apart[b, a] = a != b
    sites = np.arange(n), np.full(len(rows), -1)
    cover = Cover(Csr.empty(0, n), np.array(weight), np.ones(n, int), Csr.of_matrix(apart), *sites)
    owners = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    entries = owners, np.concatenate(rows), np.ones(len(owners))
    return cover.with_rows(entries, np.array(demand or [1] * len(rows)), n)


def check(cover):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("domsolve.model.reductions.reduce.LARGE", 10**6 * (len(cover.rows) % 2))
        patch.setattr("domsolve.model.reductions.reduce.HUGE", 10**6 * (len(cover.rows.items) % 4))
        patch.setattr("domsolve.model.reductions.reduce.SAMPLE", 3)
        patch.setattr("domsolve.model.reductions.reduce.WORTH_IT", len(cover) > 9)
        reduction = reduce(cover, Clock())
    run = Run(Incumbent(reduction.cover), Clock())
    backends.get("brute").solve(reduction.cover, run)
    assert reduction.offset + run.cost == optimum(cover)
    if run.incumbent.best is not None:
        lifted = reduction.lift(run.incumbent.best)
        assert cover.admits(lifted)
        assert cover.cost(lifted) == reduction.offset + run.cost
    return reduction


@given(cases(COVERS, most=12, plain=True))
def test_reductions_keep_the_optimum(case):
    check(cover_of(case.problem))


@settings(max_examples=1000)
@given(st.integers(0, 10**9))
def test_reductions_keep_the_optimum_where_most_rows_are_pairs(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(4, 14)
    rows = [
        rng.choice(n, rng.choice([2, 2, 2, 3, 4]), replace=False)
        for _ in range(rng.integers(n, 2 * n))
    ]
    check(cover_from(rows, rng.integers(1, 2 + seed % 2, n)))


@settings(max_examples=500)
@given(random_covers())
def test_reductions_keep_the_optimum_of_any_cover(cover):
    check(cover)


@given(random_covers())
def test_reductions_keep_the_optimum_of_weights_beyond_64_bits(cover):
    check(replace(cover, weight=cover.weight.astype(object) * 10**20))


def sparse_cover(seed):
    """Short rows that can just be satisfied, where every rule has its chance."""
    rng = np.random.default_rng(seed)
    n, doubling, demanding = rng.integers(5, 13), rng.choice([0, 0.5]), rng.choice([0, 0.5, 1])
    rows, demand = [], []
    for _ in range(rng.integers(n // 2, 3 * n // 2)):
        row = rng.choice(n, rng.choice([2, 2, 3, 3, 4, 5]), replace=False).tolist()
        demand.append(int(rng.integers(1, len(row))) if rng.random() < demanding else 1)
        rows.append(row + row[:1] * (demand[-1] * (rng.random() < doubling)))
    weight = rng.integers(*[(1, 2), (1, 3), (0, 5), (2, 9)][rng.integers(4)], n)
    return cover_from(rows, weight, demand, rng.integers(0, n, (rng.choice([0, 0, 2, n]), 2)))


@settings(max_examples=1000)
@given(st.integers(0, 10**9))
def test_reductions_keep_the_optimum_where_rows_are_short(seed):
    check(sparse_cover(seed))


RING = [[0, 1, 2], [2, 3, 4], [4, 5, 0], [1, 3, 5]]  # no rule applies to these alone


def test_a_pendant_column_is_folded_into_its_alternative():
    reduction = check(cover_from([*RING, [0, 6]], [5] * 6 + [1]))
    assert (reduction.offset, reduction.cover.weight.tolist()) == (1, [4, 5, 5, 5, 5, 5])


def test_several_light_columns_outdo_a_heavy_one():
    assert len(check(cover_from([[*row, 6] for row in RING], [5] * 6 + [15])).cover) == 6


def test_a_larger_demand_implies_a_row_that_lacks_one_column():
    rows = [[0, 1, 2, 3], [1, 2, 3, 4], [0, 4, 5]]
    cover = replace(cover_from(rows, [1] * 6, [2, 1, 1]), max_size=5)
    assert list(check(cover).cover.rows) == [rows[0], rows[2]]


def test_a_column_needs_as_many_rivals_as_its_rows_demand():
    rows = [[0, 1, 2, 3, 4], [0, 1, 2, 5, 6], [1, 3, 5, 7], [2, 4, 6, 7]]
    assert check(cover_from(rows, [1] * 8, [2] * 4)).rounds[0].column_of[0] < 0
    assert check(cover_from(rows, [1] * 8, [3, 3, 2, 2])).rounds == []


def test_a_cover_with_a_separator_is_left_alone():
    cover = replace(cover_from([[0], [0, 1]], [1, 1]), separator=object())
    assert reduce(cover, Clock()).cover is cover


def test_folding_finishes_a_cycle_of_pairs():
    assert len(check(cover_from([[i, (i + 1) % 11] for i in range(11)], [1] * 11)).cover) == 0


def test_a_column_replaces_its_partner():
    rows = [
        [0, 1],
        [0, 2],
        [1, 2, 3],
        [1, 2, 4],
        [3, 4, 5],
        [0, 5, 6],
        [2, 5, 6],
        [3, 6, 7],
        [4, 7],
        [5, 7],
    ]
    assert check(cover_from(rows, [1] * 8)).rounds[0].taken[0]


@given(st.integers(0, 10**6), st.sampled_from(COVERS), st.integers(-2, 2))
def test_components_add_up(seed, variant, slack):
    parts = [nx.gnp_random_graph(12 + (seed + i) % 9, 0.3 + i / 20, seed + i) for i in range(5)]
    values = [ds.solve(ds.Problem(part, variant), "brute").value for part in parts]
    total = None if None in values else sum(values)
    limit = total + slack if total and slack < 2 else None
    for backend in ("auto", "backtrack"):
        result = ds.solve(
            ds.Problem(nx.disjoint_union_all(parts), variant, max_size=limit), backend
        )
        assert (result.proven, result.value) == (True, total if slack >= 0 else None)
