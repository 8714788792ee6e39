"""Connected problems, from the user's side, agree with the definitions."""

from collections import Counter

import networkx as nx
import pytest
from connected import connected_cases
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.listing import connected

BACKENDS = ["auto", "backtrack", "dp", "scip", "cpsat", "sat", "maxsat", "brute"]


@given(connected_cases(), st.booleans(), st.sampled_from(BACKENDS))
def test_every_backend_that_takes_them_is_right(case, reduce, backend):
    try:
        case.check(ds.solve(case.problem, backend, workers=1, reduce=reduce))
    except ds.UnsupportedError:
        assert backend in ("dp", "scip", "cpsat")
        assert {"weight", "demand", "min_size", "max_size"} & set(case.options)


@given(connected_cases(), st.booleans(), st.booleans())
def test_they_are_listed_and_counted(case, optimal, by_dp):
    expected = case.optima() if optimal else case.solutions()
    assert Counter(ds.solutions(case.problem, optimal, workers=1)) == Counter(expected.keys())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(connected, "PATIENCE", 100 * by_dp)
        sizes = Counter(map(len, expected))
        by_size = ds.count(case.problem, optimal, by_size=True, workers=1)
        assert by_size == [sizes[size] for size in range(len(case.graph) + 1)]
        assert ds.count(case.problem, optimal, workers=1) == len(expected)


@pytest.mark.parametrize(("graph", "value"), [("grid:7,7", 20), ("king:7", 12), ("queen:9", 5)])
def test_boards_have_their_published_values(graph, value):
    result = ds.solve(ds.Problem(ds.load(graph), connected=True), workers=1)
    assert (result.status, result.value) == ("optimal", value)


def test_the_dp_and_the_search_count_alike(monkeypatch):
    problem = ds.Problem(ds.load("grid:6,6"), connected=True)
    by_dp = ds.count(problem, workers=1)
    monkeypatch.setattr(connected, "PATIENCE", 0)
    assert ds.count(problem, workers=1) == by_dp > 0


def test_a_large_narrow_graph_is_proven(monkeypatch):
    monkeypatch.setattr("domsolve.dispatch.auto.parameters.Tuning.large_connected", 100)
    result = ds.solve(ds.Problem(nx.circular_ladder_graph(300), connected=True), time_limit=60)
    assert (result.status, result.value) == ("optimal", 300)


def test_shards_and_checkpoints_count_what_the_tables_do(tmp_path):
    problem = ds.Problem(ds.load("grid:5,5"), connected=True)
    shards = [ds.count(problem, workers=1, shard=(i, 3)) for i in (1, 2, 3)]
    saved = ds.count(problem, workers=1, checkpoint=tmp_path / "saved")
    assert sum(shards) == saved == ds.count(problem, workers=1) == 126
