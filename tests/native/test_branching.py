"""The search trees themselves, with no local search or shortcut in front of them."""

import math
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_cover, random_covers
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from problems import COVERS, cases

import domsolve as ds
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.engine.tree import Frontier, WorkerPool, root
from domsolve.engine.trivial import is_trivial
from domsolve.native.backtrack import branching
from domsolve.native.backtrack.branching import DenseExplorer, explorers
from domsolve.native.backtrack.parameters import Tuning
from domsolve.native.clique.engine import _CliqueExplorer
from domsolve.runtime.clock import Clock

SYMMETRIC = [
    "queen:5",
    "torus:4,5",
    "kneser:6,2",
    "hypercube:4",
    "hexrook:6",
    "rook:4",
    "cycle:17",
    "knight:5",
]


def descend(cover, make, start, work):
    run, frontier = Run(Incumbent(cover), Clock()), Frontier([start])
    pool = WorkerPool(make, 1)
    while frontier.pending:
        for found in frontier.advance(pool, run, run.limit, work):
            run.offer(found[0])
    return run.cost


def search(cover, work, dense=True):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "brief", 0)  # so that even small trees use their symmetry
        if not dense:
            patch.setattr(DenseExplorer, "fits", lambda *_: False)
            patch.setattr(branching.WeightedExplorer, "fits", lambda *_: False)
        return descend(cover, explorers(cover, cover.ceiling), root(len(cover), True), work)


@given(cases(COVERS, most=13, plain=True), st.sampled_from([0, 300, 10**9]), st.booleans())
def test_the_tree_finds_the_optimum_however_it_is_sliced(case, work, dense):
    cover = cover_of(case.problem)
    assume(not is_trivial(cover))
    assert search(cover, work, dense) == optimum(cover)


@given(st.sampled_from(SYMMETRIC), st.sampled_from(COVERS), st.integers(0, 10**6), st.booleans())
def test_orbital_branching_respects_the_options(spec, variant, seed, dense):
    graph, rng = ds.load(spec), np.random.default_rng(seed)
    some = rng.permutation(len(graph)).tolist()
    weight = [1 + (v == some[0]) for v in graph.labels] if seed % 2 else None
    problem = ds.Problem(
        graph, variant, weight=weight, exclude=some[1 : seed % 3], tied=[some[3 : seed % 6]]
    )
    cover = cover_of(problem)
    assert search(cover, 10**9, dense) == optimum(cover, "maxsat" if len(cover) > 20 else "brute")


@given(
    st.integers(0, 10**6),
    st.sampled_from(["dominating", "independent", "total"]),
    st.sampled_from([0, 200, 2000]),
    st.sampled_from([100, 1500, 10**9]),
)
def test_orbits_in_the_kernel_lose_no_optimum(seed, variant, brief, work):
    """Random graphs with a rotation and a reflection, which fixes some of the vertices."""
    rng, turns, places = np.random.default_rng(seed), 2 + seed % 5, 4 + seed % 4
    graph = nx.cartesian_product(nx.cycle_graph(turns), nx.path_graph(places))
    for a, b, step in rng.integers(0, places, (places, 3)).tolist():
        for turn, sign in product(range(turns), (1, -1)):
            graph.add_edge((turn, a), ((turn + sign * step) % turns, b))
    cover = cover_of(ds.Problem(graph, variant))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "brief", brief)
        found = descend(cover, explorers(cover, cover.ceiling), root(len(cover), True), work)
    assert found == optimum(cover, "maxsat")


@given(st.integers(33, 110), st.integers(0, 10**6), st.sampled_from(COVERS))
def test_matrices_of_several_vectors(n, seed, variant):
    graph = nx.random_geometric_graph(n, math.sqrt((3 + seed % 9) / n), seed=seed)
    cover = cover_of(ds.Problem(graph, variant))
    assume(not is_trivial(cover))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "deep", math.inf)
        assert search(cover, 20_000) == optimum(cover, "cpsat")


@pytest.mark.parametrize(("n", "density"), [(50, 0.5), (140, 0.6), (260, 0.66), (530, 0.7)])
def test_the_last_two_picks_lose_no_cover_of_a_dense_graph(n, density):
    cover = cover_of(ds.Problem(nx.gnp_random_graph(n, density, n)))
    missed, expected = 1 - cover.rows.dense().astype(np.float32), 0
    for first in range(n):
        later = missed[missed[:, first] > 0, first + 1 :]
        expected += np.count_nonzero(np.triu(later.T @ later == 0, 1))
    explorer, rest, listed = DenseExplorer(cover, 3, listing=True), [root(n)], 0
    while rest:
        found, rest, *_ = explorer.explore_all(rest, 3, 50_000)
        listed += sum(np.count_nonzero(matrix.sum(axis=1) == 3) for matrix in found)
    assert listed == expected > 0


@given(st.integers(2, 18), st.integers(0, 10**6), st.sampled_from([0, 10**9]))
def test_the_clique_search_finds_the_optimum(n, seed, work):
    graph, rng = nx.gnp_random_graph(n, 0.1 + seed % 8 / 10, seed), np.random.default_rng(seed)
    cover = cover_of(
        ds.Problem(graph, "independent-set", weight=rng.integers(seed % 2, 2 + seed % 5, n))
    )
    compatible = nx.to_numpy_array(nx.complement(graph), dtype=bool)
    make = lambda: _CliqueExplorer(compatible, cover.weight, rng.permutation(n))  # noqa: E731
    assert descend(cover, make, root(n), work) == optimum(cover)


def test_each_bound_of_the_thesis_needs_fewer_nodes_than_the_last():
    nodes = [
        ds.solve(ds.load("queen:9"), strategy=s, workers=1).stats["nodes"]
        for s in ("fixed", "dd", "mdd", "prices")
    ]
    assert nodes == sorted(nodes, reverse=True)


def test_there_is_no_cap_on_vertices():
    assert ds.solve(nx.star_graph(5000), "backtrack", reduce=False).value == 1
    assert ds.solve(ds.load("cycle:3000"), "backtrack").value == 1000


def test_workers_agree():
    cover = replace(cover_of(ds.Problem(ds.load("hexrook:16"))), max_size=7)
    run = Run(Incumbent(cover), Clock(), Settings(workers=3))
    ds.backends.get("backtrack").solve(cover, run)
    assert run.incumbent.bound == math.inf
    assert ds.count(ds.load("queen:12"), workers=3) == 8


@given(random_covers(14), st.sampled_from([0, 300, 10**9]), st.booleans())
def test_the_tree_takes_weights_demands_and_penalties(cover, work, dense):
    assume(not is_trivial(cover))
    assert search(cover, work, dense) == optimum(cover)


@given(random_covers(11), st.sampled_from([0, 10**9]), st.integers(0, 3))
def test_the_tree_lists_each_cover_within_a_limit_once(cover, work, quarters):
    assume(not is_trivial(cover))
    limit, frontier = cover.ceiling * (quarters + 1) // 4, Frontier([root(len(cover))])
    pool, run = WorkerPool(explorers(cover, limit, listing=True), 1), Run(Incumbent(cover), Clock())
    listed = []
    while frontier.pending:
        listed += [tuple(row) for rows in frontier.advance(pool, run, limit, work) for row in rows]
    every = np.array(list(product([False, True], repeat=len(cover))))
    every = every[every @ cover.weight <= limit]
    assert sorted(listed) == [tuple(picked) for picked in every if cover.admits(picked)]


@settings(max_examples=40)
@given(st.integers(0, 10**9))
def test_tiles_of_several_vectors(seed):
    cover = random_cover(seed, 70)
    assume(not is_trivial(cover) and not cover.min_size)
    assume((least := optimum(cover, "cpsat")) < math.inf)  # with no limit, the bare tree is vast
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "few_rows", seed % 2 * 1000)
        assert search(cover, 50_000) == least
