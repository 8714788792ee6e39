"""A connected cover states its problem, its cuts are valid, and reductions keep the optimum."""

import networkx as nx
import numpy as np
import pytest
from connected import (
    connected_cases,
    connected_covers,
    form_of,
    known_solutions,
    least_cost,
    solutions,
)
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.model.connected.reduce import reduce_connected
from domsolve.model.connected.separator import component_cuts
from domsolve.runtime.clock import Clock


def cover_of(graph, **options):
    return form_of(ds.Problem(graph, connected=True, **options)).model


@given(connected_cases())
def test_the_solutions_of_the_cover_are_those_of_the_problem(case):
    form, vertices = form_of(case.problem), np.array(case.graph)
    found = {frozenset(vertices[labels > 0]) for labels in form.lift(solutions(form.model))}
    assert found == set(case.solutions())


@pytest.mark.parametrize("options", [{"tied": [[0, 3]]}, {"variant": "independent"}])
def test_columns_that_are_not_free_vertices_make_no_cover(options):
    assert form_of(ds.Problem(nx.cycle_graph(6), connected=True, **options)) is None


def test_domination_becomes_total_unless_one_vertex_does():
    assert list(cover_of(nx.path_graph(4)).rows) == [[1], [0, 2], [1, 3], [2]]
    assert list(cover_of(nx.path_graph(3)).rows) == [[1], [0, 1, 2], [1]]


@given(connected_covers(10), st.randoms(use_true_random=True))
def test_a_rejected_set_breaks_clauses_that_every_solution_meets(cover, rng):
    separator, every = cover.separator, solutions(cover)
    for picked in rng.choices(known_solutions(cover), k=4):
        given, cuts = separator.conditional(picked)
        assert separator.accepts(picked) == (not len(cuts))
        for ones, cut in zip(given, cuts, strict=True):
            assert picked[ones].all() and not picked[cut].any()
            assert every[every[:, ones].all(axis=1)][:, cut].any(axis=1).all()
        if separator.upward_closed:
            assert list(separator.missed(picked)) == list(cuts)
        repaired = separator.repair(picked)
        assert separator.accepts(repaired) and (cover.supply(repaired) >= cover.demands).all()


def test_cuts_are_minimal():
    graph = ds.load("grid:3,7")
    picked = np.isin(np.arange(21) % 7, [1, 5])
    cuts, grid = cover_of(graph).separator.missed(picked), graph.to_networkx()
    grid = nx.relabel_nodes(grid, {label: i for i, label in enumerate(graph.labels)})
    assert len(cuts) == 2
    for cut in map(set, cuts):
        assert not nx.is_connected(grid.subgraph(grid.nodes - cut))
        assert all(nx.is_connected(grid.subgraph(grid.nodes - cut | {v})) for v in cut)


def test_without_rows_a_cut_binds_only_two_members():
    graph = ds.Problem(nx.path_graph(5)).graph.neighbours
    pairs, cuts = component_cuts(graph, np.array([1, 0, 0, 0, 1], bool))
    assert (list(pairs), list(cuts)) == ([[0, 4], [0, 4]], [[1], [3]])


@given(connected_covers(simple=True))
def test_reductions_keep_the_optimum(cover):
    reduction = reduce_connected(cover, Clock())
    assert reduction.offset + least_cost(reduction.cover) == least_cost(cover)
    for picked in solutions(reduction.cover)[:5]:
        lifted = reduction.lift(picked)
        assert cover.admits(lifted)
        assert cover.cost(lifted) == reduction.offset + reduction.cover.cost(picked)


def test_a_tree_reduces_to_one_column():
    tree = nx.random_labeled_tree(300, seed=0)
    reduction = reduce_connected(cover_of(tree), Clock())
    assert len(reduction.cover) == 1
    assert reduction.offset + 1 == sum(degree > 1 for _, degree in tree.degree)
