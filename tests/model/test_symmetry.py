"""Automorphisms."""

import networkx as nx
import numpy as np
import pytest
from covers import cover_of
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.model.symmetry.groups import CoverSymmetry, Digraph
from domsolve.model.symmetry.refine import merge_orbits


@pytest.mark.parametrize(
    ("spec", "order"),
    [("queen:8", 8), ("kneser:7,3", 5040), ("code:3,3,1", 1296), ("torus:5,5", 200)],
)
def test_group_orders(spec, order):
    cover = cover_of(ds.Problem(ds.load(spec)))
    assert CoverSymmetry(cover).group(np.zeros(0, int), np.ones(len(cover), bool)).order == order


@pytest.mark.parametrize("spec", ["queen:7", "hexrook:7", "cycle:12", "grid:3,5"])
def test_stabilisers_in_a_small_group_are_those_of_the_definition(spec):
    graph = ds.load(spec)
    n, plain = len(graph), nx.Graph(zip(*(ends.tolist() for ends in graph.pairs()), strict=True))
    moves = [[move[v] for v in range(n)] for move in nx.vf2pp_all_isomorphisms(plain, plain)]
    group = CoverSymmetry(cover_of(ds.Problem(graph))).group(np.zeros(0, int), np.ones(n, bool))
    assert group.is_listed
    for v in range(n):
        fixing, found = np.array([move for move in moves if move[v] == v]), group.stabiliser(v)
        assert (found.order, found.orbit[:n].tolist()) == (len(fixing), fixing.min(0).tolist())


@given(st.integers(0, 10**6))
def test_orbits_are_the_components_of_the_permutations(seed):
    rng, orbit, graph = np.random.default_rng(seed), np.arange(30), nx.empty_graph(30)
    for _ in range(4):
        image, moved = np.arange(30), rng.choice(30, 7, replace=False)
        image[moved] = rng.permutation(moved)
        graph.add_edges_from(enumerate(image.tolist()))
        merge_orbits(orbit, image)
        assert orbit.tolist() == [min(nx.node_connected_component(graph, v)) for v in range(30)]


@given(st.integers(0, 10**6))
def test_groups_of_regular_graphs_are_complete(seed):
    graph = nx.disjoint_union(*(nx.random_regular_graph(2 + seed % 2, 6, seed + i) for i in (0, 1)))
    graph = graph.subgraph(range(6 + seed % 7))
    arcs = ds.Graph.from_networkx(graph).successors
    found = Digraph(arcs, arcs).automorphisms(np.ones(len(graph), np.int64), lambda: True)
    assert found.order == sum(1 for _ in nx.vf2pp_all_isomorphisms(graph, graph))
