"""Listings, counts and backbones equal what the definitions give."""

from collections import Counter
from itertools import islice

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import COVERS, Case, cases, graphs

import domsolve as ds
from domsolve.listing.request import Request
from domsolve.variants import VARIANTS


def check_listing(case, optimal):
    expected = case.optima() if optimal else case.solutions()
    listed = [case.key(found) for found in ds.solutions(case.problem, optimal, workers=1)]
    assert Counter(listed) == Counter(expected.keys())
    assert ds.count(case.problem, optimal, workers=1) == len(expected)
    return expected


@pytest.mark.parametrize("variant", VARIANTS)
@given(st.data(), st.booleans())
def test_each_solution_is_listed_once(variant, data, optimal):
    check_listing(data.draw(cases([variant], most=6)), optimal)


@pytest.mark.parametrize("by_dp", [True, False])
@given(cases([*COVERS, "independent-set"], most=9, plain=True), st.booleans(), st.booleans())
def test_covers_are_listed_and_counted_by_size(by_dp, case, optimal, extreme):
    flag = "maximal" if case.variant == "independent-set" else "minimal"
    case = Case(case.graph, case.variant, {**case.options, flag: extreme})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Request, "patience", lambda _: 100.0 * by_dp)
        sizes = Counter(map(len, check_listing(case, optimal)))
        expected = [sizes[size] for size in range(len(case.graph) + 1)]
        assert ds.count(case.problem, optimal, by_size=True, workers=1) == expected


def automorphisms(case):
    problem, graph = case.problem, case.graph.copy()
    for v in graph:
        traits = [
            problem.weights.units,
            problem.allowed,
            problem.required,
            problem.targeted,
            problem.radii,
            problem.outside,
        ]
        graph.nodes[v]["kind"] = [
            trait[list(graph).index(v)] for trait in traits if trait is not None
        ]
    maps = nx.isomorphism.DiGraphMatcher(
        graph.to_directed(), graph.to_directed(), dict.__eq__
    ).isomorphisms_iter()
    return [m for m in maps if all({m[v] for v in group} in case.groups for group in case.groups)]


@given(
    cases([*COVERS, *COVERS, "independent-set", "perfect", "roman", "domatic"], most=6),
    st.booleans(),
)
def test_classes_hold_one_solution_of_each_orbit(case, optimal):
    def moved(key, move):
        if case.row.is_partition:
            return frozenset(frozenset(map(move.get, part)) for part in key)
        return frozenset((move[v[0]], v[1]) if case.variant == "roman" else move[v] for v in key)

    moves = automorphisms(case)
    listed = [case.key(found) for found in ds.solutions(case.problem, optimal, True, workers=1)]
    orbits = [{moved(key, move) for move in moves} for key in listed]
    expected = case.optima() if optimal else case.solutions()
    assert Counter(key for orbit in orbits for key in orbit) == Counter(expected.keys())
    assert ds.count(case.problem, optimal, True, workers=1) == len(listed)


@given(graphs(9), st.integers(2, 4), st.booleans())
def test_shards_share_out_the_listing(graph, shards, optimal):
    parts = [ds.solutions(graph, optimal, shard=(i + 1, shards), workers=1) for i in range(shards)]
    assert Counter(s for part in parts for s in part) == Counter(ds.solutions(graph, optimal))


def test_the_petersen_graph_has_27_minimal_dominating_sets():
    assert len(list(ds.solutions(ds.Problem(nx.petersen_graph(), minimal=True), False))) == 27


def test_listings_span_many_batches():
    graph = nx.gnp_random_graph(19, 0.25, seed=1)
    for problem in (ds.Problem(graph), ds.Problem(graph, max_size=9)):
        listed = list(ds.solutions(problem, optimal=False, workers=2))
        assert len(listed) == len(set(listed)) == ds.count(problem, optimal=False) > 70_000


def test_counts_are_exact_beyond_64_bits():
    a, b, c = 1, 3, 5  # the dominating sets of paths follow the tribonacci recurrence
    for _ in range(297):
        a, b, c = b, c, a + b + c
    assert ds.count(ds.load("path:300"), optimal=False) == c
    assert sum(ds.count(ds.load("path:300"), optimal=False, by_size=True)) == c


def test_listing_is_lazy():
    assert len(set(islice(ds.solutions(ds.load("grid:50,50"), optimal=False), 1000))) == 1000


def test_a_partial_count_is_never_returned():
    with pytest.raises(ds.IncompleteError):
        ds.count(ds.load("queen:9"), optimal=False, time_limit=0.3)
    with pytest.raises(ds.IncompleteError):
        list(ds.solutions(ds.load("queen:20"), time_limit=0.3))


def test_there_is_nothing_to_count_where_a_vertex_can_take_no_label():
    problem = ds.Problem(nx.path_graph(3), "tuple", radius=0, demand=3)
    assert (ds.count(problem), ds.count(problem, optimal=False)) == (0, 0)


@pytest.mark.parametrize("seconds", [0, 100])
def test_a_count_is_the_same_whether_or_not_the_trial_of_the_tree_is_through(monkeypatch, seconds):
    trial, outcomes = Request.trial, []
    monkeypatch.setattr("domsolve.listing.counting.SHORT", 0)
    monkeypatch.setattr(
        Request, "trial", lambda self, _: outcomes.append(trial(self, seconds)) or outcomes[-1]
    )
    assert ds.count(ds.load("grid:6,6")) == 288
    assert ds.count(ds.Problem(ds.load("grid:6,6"), max_size=10), optimal=False) == 288
    assert [outcome is not None for outcome in outcomes] == [seconds > 0] * 2
