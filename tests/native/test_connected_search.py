"""The search, the walks and the DP for connected covers agree with brute force."""

import math

import networkx as nx
import numpy as np
import pytest
from connected import connected_covers, form_of, least_cost, solutions
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.engine.tree import root
from domsolve.native.backtrack.branching import explorers
from domsolve.native.dp.connected import program as connected_dp
from domsolve.native.dp.connected.plan import improved, items_of, plan_for, quick_plan
from domsolve.native.local_search.connected_walk import ConnectedWalk
from domsolve.native.local_search.parameters import Tuning
from domsolve.runtime.clock import Clock

SLICES = st.sampled_from([0, 500, 10**7])
SETTINGS = st.sampled_from([Settings(), Settings(), Settings(), Settings(strategy="dd")])


def cover_of(graph):
    return form_of(ds.Problem(graph, connected=True)).model


@given(connected_covers(11), st.integers(0, 3), SLICES, SETTINGS)
def test_the_search_lists_each_solution_once(cover, slack, work, settings):
    limit = min(least_cost(cover) + slack, cover.ceiling)
    explorer = explorers(cover, limit, settings, listing=True)()
    pending, found = [root(len(cover))], []
    while pending:
        outcome = explorer.explore_all(pending, limit, work)
        pending, found = outcome.rest, found + [r for m in outcome.found for r in m.tolist()]
    every = solutions(cover)
    assert sorted(found) == sorted(every[every @ cover.weight <= limit].tolist())


@given(connected_covers(), SLICES, SETTINGS)
def test_the_search_finds_the_optimum_under_symmetry(cover, work, settings):
    run = Run(Incumbent(cover), Clock())
    explorer = explorers(cover, run.limit, settings, listing=False)()
    pending = [root(len(cover), symmetric=True)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("domsolve.native.backtrack.parameters.Tuning.brief", 0)
        while pending:
            outcome = explorer.explore_all(pending, run.limit, work)
            pending = outcome.rest
            for matrix in outcome.found:
                run.offer(matrix[0])
    assert run.cost == least_cost(cover)


@given(connected_covers(), st.booleans())
def test_walks_offer_only_solutions_and_find_one_without_size_limits(cover, annealing):
    run = Run(Incumbent(cover), Clock())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "many_joined_picks", 0 if annealing else 100)
        walk = ConnectedWalk(cover, run)
    for work in (0, 5000, 50_000):
        walk.improve(work)
    assert run.cost >= least_cost(cover)
    assert cover.has_size_limits or run.cost < math.inf


def test_annealing_beats_the_greedy_set_of_networkx():
    graph = nx.random_geometric_graph(1200, 0.06, seed=1)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    cover = cover_of(graph)
    run = Run(Incumbent(cover), Clock())
    ConnectedWalk(cover, run).improve(10_000_000)
    assert run.cost < 0.95 * len(nx.connected_dominating_set(graph))


@given(connected_covers(simple=True), st.integers(0, 10**6))
def test_the_dp_finds_the_optimum_in_any_order(cover, seed):
    items = items_of(cover)
    shuffled = plan_for(items, np.random.default_rng(seed).permutation(len(items)))
    for plan in (quick_plan(cover), shuffled):
        if plan.steps:
            run = Run(Incumbent(cover), Clock())
            connected_dp.solve(cover, run, plan)
            assert run.incumbent.proven and run.cost == least_cost(cover)


def test_annealing_finds_a_cheaper_order_for_a_king_graph():
    plan = quick_plan(cover_of(ds.load("king:10")))
    assert improved(plan, Clock(), seed=0, effort=0.3).states < plan.states / 2


def test_the_dp_refuses_what_is_too_wide_or_too_large():
    for graph, memory, reason in (("queen:6", None, "allows 16"), ("grid:6,6", 999, "limit")):
        cover = cover_of(ds.load(graph))
        with pytest.raises(ds.UnsupportedError, match=reason):
            ds.backends.get("dp").solve(
                cover, Run(Incumbent(cover), Clock(), Settings(memory_limit=memory))
            )
