"""The search in which each pick keeps a private neighbour."""

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from problems import Case, cases

import domsolve as ds
from domsolve.model.compile import Forms
from domsolve.native.backtrack.parameters import Tuning
from domsolve.runtime.clock import Clock

NUMBERS = [
    ("dominating", {"minimal": True, "maximize": True}),
    ("total", {"minimal": True, "maximize": True}),
    ("irredundant", {"maximize": True}),
    ("irredundant", {"maximal": True, "maximize": False}),
]


def searched(problem):
    """In the shortest slices, and with the symmetry from the start."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "brief", 0)
        patch.setattr(Tuning, "first_dive", 0)
        return ds.solve(problem, "backtrack", workers=1)


@settings(max_examples=300)
@given(cases(["dominating"], most=8, plain=True), st.sampled_from(NUMBERS))
def test_the_search_finds_the_optimum(case, number):
    case = Case(case.graph, number[0], case.options | number[1])
    assume(Forms(case.problem, Clock()).irredundance)
    case.check(searched(case.problem))


@pytest.mark.parametrize(("variant", "options"), NUMBERS)
@pytest.mark.parametrize("spec", ["queen:4", "torus:3,4", "kneser:5,2", "cycle:13", "rook:3"])
def test_symmetry_loses_nothing(spec, variant, options):
    problem = ds.Problem(ds.load(spec), variant, **options)
    assert searched(problem).value == ds.solve(problem, "brute").value


@pytest.mark.parametrize(("variant", "options"), NUMBERS[:3])
def test_sets_of_several_words(variant, options):
    small = nx.gnp_random_graph(9, 0.45, 3)
    twins = nx.lexicographic_product(small, nx.complete_graph(1 if variant == "total" else 15))
    graph = nx.disjoint_union(nx.star_graph(70), twins)
    alone = [ds.solve(ds.Problem(g, variant, **options), "dp") for g in (small, nx.star_graph(70))]
    assert searched(ds.Problem(graph, variant, **options)).value == sum(r.value for r in alone)
