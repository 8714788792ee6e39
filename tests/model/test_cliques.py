from dataclasses import replace

import numpy as np
from covers import cover_of, random_covers
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.model.cliques import regroup as cliques
from domsolve.model.cliques.regroup import as_cliques, as_pairs


def solutions(cover):
    sets = np.arange(1 << len(cover))[:, None] >> np.arange(len(cover)) & 1
    matrix = np.zeros((len(cover), len(cover.rows)), int)
    matrix[cover.rows.items, cover.rows.owners()] = cover.coefficients
    return (sets @ matrix >= cover.demands).all(axis=1).tolist()


def edges_of(spec):
    return cover_of(ds.Problem(ds.load(spec), "independent-set"))


@given(random_covers(10), st.integers(1, 3))
def test_pairs_and_cliques_have_the_same_solutions(cover, slack):
    entries = cover.rows.owners(), cover.rows.items, cover.coefficients
    demand = np.maximum(cover.supply(np.ones(len(cover), bool)) - slack, 1)
    for rows in (cover, cover.with_rows(entries, demand, len(cover))):
        pairs = as_pairs(rows)
        assert solutions(rows) == solutions(pairs) == solutions(as_cliques(pairs))


def test_the_lines_of_a_rook_graph_are_found_and_taken_apart():
    pairs = edges_of("rook:5")
    lines = as_cliques(pairs)
    assert (lines.rows.lengths.tolist(), lines.demands.tolist()) == ([5] * 10, [4] * 10)
    assert sorted(as_pairs(lines).rows) == sorted(pairs.rows)
    assert as_pairs(lines).is_plain


def test_a_column_or_both_of_two_others_is_two_pairs():
    cover = replace(edges_of("path:3"), row_site=np.zeros(1, int))
    row = cover.with_rows((np.zeros(3), np.arange(3), np.array([1, 2, 1])), np.array([2]), 3)
    assert list(as_pairs(row).rows) == [[0, 1], [1, 2]]


def test_too_many_pairs_are_not_written(monkeypatch):
    lines = as_cliques(edges_of("rook:5"))
    monkeypatch.setattr(cliques, "MOST_PAIRS", 99)
    assert as_pairs(lines) is lines


def test_out_of_work_the_edges_stay_pairs(monkeypatch):
    monkeypatch.setattr(cliques, "MOST_WORK", 1)
    pairs = edges_of("rook:3")
    assert solutions(as_cliques(pairs)) == solutions(pairs)
    assert len(as_cliques(pairs).rows) == len(pairs.rows) - 2
