from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import given

import domsolve as ds
from domsolve.model.reductions.pairing import with_paired_sites
from domsolve.model.reductions.reduce import reduce
from domsolve.runtime.clock import Clock


def without_sites(cover):
    return replace(cover, row_site=np.full(len(cover.rows), -1))


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(6, 9), nx.petersen_graph(), nx.path_graph(9)])
def test_shuffled_neighbourhoods_find_their_vertices(graph):
    cover = cover_of(ds.Problem(graph))
    order = np.random.default_rng(0).permutation(len(graph))
    shuffled = without_sites(replace(cover, rows=cover.rows.take(order)))
    assert with_paired_sites(shuffled).row_site.tolist() == order.tolist()
    assert with_paired_sites(cover) is cover


@given(random_covers(10, size_limits=False))
def test_any_pairing_keeps_the_optimum_of_the_dp(cover):
    assert optimum(with_paired_sites(without_sites(cover)), "dp") == optimum(cover)


def test_the_reductions_pair_first():
    cover = without_sites(cover_of(ds.Problem(ds.load("grid:5,9"))))
    assert reduce(cover, Clock()).cover.row_site.min() >= 0
