"""The local search on covers."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import assume, given
from hypothesis import strategies as st
from problems import COVERS, cases

import domsolve as ds
from domsolve.engine.run import Incumbent, Run
from domsolve.engine.trivial import is_trivial
from domsolve.model.separator import Separator
from domsolve.native.local_search import cover_walk
from domsolve.native.local_search.engine import walk_for
from domsolve.native.local_search.parameters import Tuning
from domsolve.native.relaxation.engine import CoverBound
from domsolve.runtime.clock import Clock

COMPILED = cases(COVERS, most=13, plain=True).map(lambda case: cover_of(case.problem))


def walk_of(cover):
    return cover_walk.CoverWalk(cover, Run(Incumbent(cover), Clock()))


@given(random_covers() | COMPILED, st.booleans())
def test_the_search_and_the_bound_lie_on_either_side_of_the_optimum(cover, anneal):
    assume(not is_trivial(cover))
    walk = walk_of(cover)
    CoverBound(walk.cover, walk.run).ascend(10**6)
    bound = walk.run.incumbent.bound
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "many_picks", 0 if anneal else 99)
        for _ in range(3):
            walk.improve(5000)
    assert bound <= optimum(cover) <= walk.run.cost
    assert walk.run.cost < math.inf or cover.has_conflicts or cover.has_size_limits


@given(random_covers(20))
def test_the_searches_for_many_picks_know_the_cost_and_size_of_their_best(cover):
    assume(not is_trivial(cover))
    walk = walk_of(cover)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "many_picks", 0)
        walk.improve(20_000)
    assume(walk.offered < cover_walk.NO_COST and walk.search.__class__ is not cover_walk.Weighting)
    best = walk.search.best()
    assert cover.cost(best) == walk.offered
    assert (cover if walk.limited else replace(cover, min_size=0, max_size=None)).admits(best)


@pytest.mark.parametrize(
    "options",
    [{"variant": variant} for variant in [*COVERS, "roman"]] + [{"variant": "tuple", "demand": 2}],
    ids=str,
)
def test_the_search_improves_on_a_large_greedy_cover(options):
    walk = walk_of(cover_of(ds.Problem(nx.random_regular_graph(4, 4000, 1), **options)))
    walk.improve(0)
    greedy = walk.run.cost
    walk.improve(10**7)
    assert walk.run.cost < 0.97 * greedy


def test_the_search_goes_on_from_a_known_cover():
    cover = cover_of(ds.Problem(nx.random_regular_graph(4, 4000, 1)))
    first = walk_of(cover)
    first.improve(10**6)
    second = walk_for(cover, first.run)
    second.improve(0)
    assert second.offered <= first.run.cost


@pytest.mark.parametrize(("spec", "optimum"), [("torus:50,50", 500), ("grid:100,100", 2076)])
def test_a_lattice_starts_from_one_perfect_pattern(spec, optimum):
    graph = ds.load(spec)
    names = np.random.default_rng(1).permutation(len(graph))
    shuffled = ds.Graph.from_indices(*names[np.array(graph.pairs())], range(len(graph)))
    walk = walk_of(cover_of(ds.Problem(shuffled)))
    walk.improve(0)
    assert walk.run.cost <= 1.01 * optimum


def test_a_budget_is_spent_nearly_as_well_as_it_can_be():
    roman = cover_of(ds.Problem(nx.random_geometric_graph(500, 0.09, seed=1), "roman"))
    guards = (roman.weight == 2).astype(np.int64)
    walk = walk_of(replace(roman, weight=1 - guards, size=guards, max_size=25))
    walk.improve(0)
    assert walk.run.cost < math.inf
    walk.improve(10**6)
    CoverBound(walk.cover, walk.run).ascend(10**7)
    assert walk.run.cost <= 1.15 * walk.run.incumbent.bound


def test_a_share_of_the_demands_is_met_with_few_columns():
    problem = ds.Problem(ds.load("grid:30,30"), "tuple", demand=2, radius=3, share=0.9)
    walk = walk_of(cover_of(problem))
    walk.improve(3 * 10**6)
    CoverBound(walk.cover, walk.run).ascend(10**7)
    assert walk.run.cost <= 1.3 * walk.run.incumbent.bound


def test_only_repaired_covers_are_offered_where_rows_are_hidden():
    class WantsEvens(Separator):
        def accepts(self, picked):
            return picked[::2].all()

        def repair(self, picked):
            return picked | (np.arange(len(picked)) % 2 == 0)

    cover = cover_of(ds.Problem(nx.cycle_graph(30)))
    walk = walk_of(replace(cover, separator=WantsEvens()))
    walk.improve(5000)
    assert walk.run.incumbent.best[::2].all()
