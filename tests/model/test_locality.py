"""Renumbering a cover for the cache."""

from dataclasses import replace

import networkx as nx
import numpy as np
from covers import cover_of, optimum, random_covers
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.model.locality.renumber import leading_part, renumbered


@given(random_covers(), st.integers(0, 999))
def test_a_renumbered_cover_has_the_same_solutions(cover, seed):
    other, names = renumbered(cover)
    for picked in np.random.default_rng(seed).random((20, len(cover))) < 0.7:
        assert other.cost(picked) == cover.cost(picked[names])
        assert other.admits(picked) == cover.admits(picked[names])
    assert optimum(other) == optimum(cover)
    afresh = replace(other, rows=replace(other.rows))
    assert list(afresh.columns) == list(other.columns)
    assert (afresh.column_coefficients == other.column_coefficients).all()


def test_the_columns_of_a_row_get_numbers_that_are_close():
    shuffled = nx.cycle_graph(np.random.default_rng(1).permutation(500).tolist())
    graph = nx.empty_graph(500)
    graph.add_edges_from(shuffled.edges)
    rows = renumbered(cover_of(ds.Problem(graph)))[0].rows
    assert max(row[-1] - row[0] for row in rows) <= 8


def test_the_leading_part_of_a_renumbered_grid_is_compact():
    part = leading_part(renumbered(cover_of(ds.Problem(ds.load("grid:60,60"))))[0], 500)
    assert len(part.rows) == 500
    assert len(part) < 600
