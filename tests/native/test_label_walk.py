"""The local search and the bound on labellings."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import optimum
from hypothesis import assume, given
from hypothesis import strategies as st
from problems import cases

import domsolve as ds
from domsolve.backends import get
from domsolve.dispatch.race import estimate
from domsolve.engine.run import Incumbent, Run
from domsolve.model.compile import Forms
from domsolve.model.labelling import Labelling, Tally
from domsolve.native.brute.engine import assignments
from domsolve.native.local_search.engine import walk_for
from domsolve.runtime.clock import Clock


def labelling_of(problem):
    return Forms(problem, Clock()).labelling.model


def estimated(model):
    run = Run(Incumbent(model), Clock())
    estimate(model, run)
    return run


@given(cases(most=6), st.integers(1, 3), st.integers(0, 20))
def test_estimates_lie_on_either_side_of_the_optimum(case, classes, seed):
    model = labelling_of(case.problem)
    model = model if isinstance(model, Labelling) else model.into(classes, False)
    assume(assignments(model) < 10**5)
    if seed < 4:
        amounts = np.random.default_rng(seed).integers(0, 4, model.allowed.shape)
        model = replace(model, tallies=(*model.tallies, Tally(amounts, int(amounts.sum()) // 3)))
    bounding, searching = (Run(Incumbent(model), Clock()) for _ in range(2))
    assume(walk := walk_for(model, searching))
    get("relaxation").solve(model, bounding)
    walk.improve(10**5)
    assert bounding.incumbent.bound <= optimum(model) <= searching.cost


GEOMETRIC = nx.random_geometric_graph(600, 0.08, seed=1)


@pytest.mark.parametrize(
    ("options", "ratio"),
    [
        ({"variant": "restrained"}, 1.4),
        ({"rho": "1,2"}, 1.4),
        ({"variant": "efficiency"}, 0.8),
        ({"variant": "irredundant"}, 0.15),
        ({"minimal": True, "maximize": True}, 0.15),
        ({"variant": "restrained", "min_size": 100}, 1.05),
    ],
    ids=str,
)
def test_a_quick_estimate_is_near_its_bound(options, ratio):
    model = labelling_of(ds.Problem(GEOMETRIC, **options))
    run = estimated(model)
    assert model.floor < run.incumbent.bound <= run.cost <= ratio * run.incumbent.bound


@pytest.mark.parametrize(
    "options",
    [
        {"variant": "perfect"},
        {"variant": "2-packing", "maximal": True, "maximize": False},
        {"variant": "irredundant", "maximal": True, "maximize": False},
    ],
    ids=str,
)
def test_an_easy_answer_is_found(options):
    graph = nx.random_geometric_graph(150, 0.15, seed=1)
    assert estimated(labelling_of(ds.Problem(graph, **options))).cost < math.inf


def test_a_graph_is_split_into_several_dominating_sets():
    partition = labelling_of(ds.Problem(nx.random_regular_graph(12, 500, 1), "domatic"))
    assert estimated(partition.into(5, False)).incumbent.proven
