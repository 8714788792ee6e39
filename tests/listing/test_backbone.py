"""Backbones, and listings by components, equal what the definitions give."""

import json
import pickle
from collections import Counter
from itertools import count, islice

import networkx as nx
import numpy as np
import pytest
from covers import random_covers
from hypothesis import given
from hypothesis import strategies as st
from problems import COVERS, cases

import domsolve as ds
from domsolve.listing import products
from domsolve.listing.request import Request
from domsolve.listing.variation import Variation, swappable
from domsolve.variants import VARIANTS

WITH_MEMBERS = [name for name, row in VARIANTS.items() if not row.is_partition]


def expected(case):
    """From the sets of chosen vertices of all optima."""
    optima = list(case.optima())
    if case.row.is_labelled:
        optima = [frozenset(v for v, label in each if label > 0) for each in optima]
    if not optima:
        return set(), set()
    return frozenset.intersection(*optima), set(case.graph).difference(*optima)


@pytest.mark.parametrize("variant", WITH_MEMBERS)
@given(st.data())
def test_the_backbone_is_what_all_optima_share(variant, data):
    case = data.draw(cases([variant], most=6))
    assert ds.backbone(case.problem, workers=1)[:2] == expected(case)


@given(cases([*COVERS, "independent-set", "roman"], most=8), st.sampled_from([1e-6, 1e-3]))
def test_so_it_is_when_reweighted_solves_run_out_of_time(case, seconds):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Request, "reweighting_seconds", seconds)
        assert ds.backbone(case.problem, workers=1)[:2] == expected(case)


@pytest.mark.parametrize("variant", ["dominating", "total", "independent", "roman"])
def test_it_agrees_with_the_tree_of_all_optima_on_graphs_beyond_brute_force(monkeypatch, variant):
    graph = nx.barabasi_albert_graph(70, 1, seed=2)
    graph.add_edges_from(nx.gnm_random_graph(70, 35, seed=2).edges)
    problem = ds.Problem(graph, variant, weight=[1, 1, 2, 1, 2] * 14)
    optima = [
        {v for v in each if variant != "roman" or each[v]}
        for each in ds.solutions(problem, shard=(1, 1), workers=1)
    ]
    assert ds.backbone(problem)[:2] == (set.intersection(*optima), set(graph).difference(*optima))
    monkeypatch.setattr(products, "FEW_PICKS", 0)
    assert len(list(ds.solutions(problem, workers=1))) == len(optima) > 1


@given(random_covers(9), st.integers(0, 10**6))
def test_swaps_are_all_those_that_keep_a_cover_and_its_cost(cover, seed):
    for picked in np.random.default_rng(seed).random((20, len(cover))) < 0.6:
        if cover.admits(picked):
            found, spare = set(), cover.supply(picked) - cover.demands
            needed = cover.rows.items[cover.coefficients > spare[cover.rows.owners()]]
            for out in np.intersect1d(needed, np.flatnonzero(picked)):
                for into in np.flatnonzero(~picked & (cover.size == cover.size[out])):
                    other = picked ^ np.isin(range(len(cover)), [out, into])
                    if cover.admits(other) and cover.cost(other) == cover.cost(picked):
                        found |= {out, into}
            assert set(swappable(cover, picked)) == found


@given(
    cases([*COVERS, *COVERS, "independent-set", "roman", "coverage"], most=8),
    st.sampled_from([0, 100]),
    st.sampled_from([0, 2, 10]),
    st.sampled_from([1, 1000]),
)
def test_a_product_of_components_has_each_optimum_once(case, seconds, first, cells):
    small = {"FEW_PICKS": -1, "FIRST_WHEEL": first, "CELLS": cells}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Request, "reweighting_seconds", seconds)
        for name, value in small.items():
            patch.setattr(products, name, value)
        listed = [case.key(found) for found in ds.solutions(case.problem, workers=1)]
    assert Counter(listed) == Counter(case.optima().keys())


def test_the_wheels_of_many_components_all_turn():
    parts = [nx.cycle_graph(7), nx.path_graph(4), nx.cycle_graph(9), nx.path_graph(60)]
    graph = nx.disjoint_union_all([*parts, nx.complete_graph(5), nx.cycle_graph(4)])
    listed = list(ds.solutions(graph, workers=2))
    assert len(listed) == len(set(listed)) == 14 * 4 * 3 * 5 * 6


def test_the_first_optima_of_a_large_network_need_no_deep_search():
    graph = nx.barabasi_albert_graph(1500, 1, seed=1)
    graph.add_edges_from(nx.gnm_random_graph(1500, 300, seed=1).edges)
    found, first = ds.backbone(graph, workers=1), set(islice(ds.solutions(graph, workers=1), 300))
    assert len(first) == 300 and found.always and found.never
    assert all(found.always <= each and not found.never & each for each in first)


def run_out_after(patch, solves):
    patch.setattr(Request, "reweighting_seconds", 100)
    calls, advance = count(), Variation.advance

    def hurried(self, seconds):
        if next(calls) >= solves:
            raise TimeoutError
        return advance(self, seconds)

    patch.setattr(Variation, "advance", hurried)


@pytest.mark.parametrize("solves", [0, 1, 2])
def test_out_of_time_it_gives_what_is_settled(monkeypatch, solves):
    graph = nx.gnm_random_graph(80, 100, seed=3)
    whole = ds.backbone(graph)
    run_out_after(monkeypatch, solves)
    with pytest.raises(ds.IncompleteError) as caught:
        ds.backbone(graph)
    always, never, value, undecided = pickle.loads(pickle.dumps(caught.value)).partial
    assert (always, never) == (whole.always - undecided, whole.never - undecided)
    assert value == whole.value and 0 < len(undecided) < len(graph)


def test_the_command_prints_what_is_settled(monkeypatch, cli):
    run_out_after(monkeypatch, 1)
    code, out, _ = cli("backbone path:6 --json")
    partial = {"value": 2, "always": [1, 4], "never": [], "undecided": [0, 2, 3, 5]}
    assert (code, json.loads(out)) == (3, partial)
    run_out_after(monkeypatch, 0)
    assert cli("backbone path:6")[1].splitlines()[-1] == "undecided: 0 1 2 3 4 5"
