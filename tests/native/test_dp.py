import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import optimum, random_covers
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from problems import COVERS, cases

import domsolve as ds
from domsolve.engine.run import Settings
from domsolve.model.compile import Forms
from domsolve.model.cover import Cover
from domsolve.native.dp import engine as dp
from domsolve.native.dp.parameters import Tuning
from domsolve.runtime.clock import Clock
from domsolve.support.sparse import Csr

PATH_TD = "c a path\ns td 3 2 4\nb 1 1 2\nb 2 2 3\nb 3 3 4\n1 2\n2 3\n"


@given(cases([*COVERS, "perfect", "roman", "efficiency"], most=8))
def test_tables_filled_in_parts_by_threads(case):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "table_slice", 8)
        patch.setattr(Tuning, "part", 4)
        try:
            case.check(ds.solve(case.problem, "dp", workers=2, reduce=False))
        except ds.UnsupportedError:
            assume(False)


@given(st.integers(0, 10**6), st.sampled_from(COVERS), st.sampled_from([1, 12, 10**4, 10**10]))
def test_narrow_entries_lose_nothing(seed, variant, heaviest):
    rng = random.Random(seed)
    graph = nx.random_labeled_tree(40, seed=seed)
    graph.add_edges_from((rng.randrange(40), rng.randrange(40)) for _ in range(12))
    graph.add_edges_from((rng.randrange(3), 40 + leaf) for leaf in range(900 * (seed % 4 == 0)))
    problem = ds.Problem(graph, variant, weight={v: rng.randint(1, heaviest) for v in graph})
    assert ds.solve(problem, "dp", reduce=False).value == ds.solve(problem, "cpsat").value


@settings(max_examples=400)
@given(random_covers(size_limits=False), st.integers(0, 3))
def test_any_cover_without_size_limits(cover, style):
    if style == 1:  # many columns and rows have one site
        cover = replace(cover, column_site=cover.column_site // 3, row_site=cover.row_site // 2)
    with pytest.MonkeyPatch.context() as patch:
        if style == 2:
            patch.setattr(Tuning, "table_slice", 8)
            patch.setattr(Tuning, "part", 4)
        assert optimum(cover, "dp") == optimum(cover)


def band(rng, n, length, demand, weight):
    """Row r holds some of the columns from r on."""
    rows = np.repeat(np.arange(n), length)
    entries = rows, rows + rng.integers(0, length, len(rows)), np.ones(len(rows))
    width = n + length
    blank = Csr.empty(width, width)
    cover = Cover(blank, weight[:width], np.ones(width, int), blank, np.arange(width), np.arange(n))
    return cover.with_rows(entries, rng.integers(1, demand + 1, n), width)


@given(st.integers(0, 10**6), st.integers(1, 5), st.sampled_from([2, 5, 20, 900, 5000]))
def test_narrow_entries_lose_nothing_under_demands(seed, demand, heaviest):
    rng = np.random.default_rng(seed)
    cover = band(rng, 150, 6, demand, rng.choice([1, heaviest - 1, heaviest], 200))
    narrow = optimum(cover, "dp")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dp, "entry_type", lambda *_: np.int64)
        assert narrow == optimum(cover, "dp")


def test_a_large_demand_is_taken_only_with_little_slack():
    cover = band(np.random.default_rng(0), 1, 90, 1, np.arange(1, 99))
    entries = np.zeros(90), np.arange(90), np.ones(90)
    tight, loose = (cover.with_rows(entries, np.array([d]), len(cover)) for d in (87, 45))
    assert not dp.DynamicProgram().refusal(tight, Settings())
    assert optimum(tight, "dp") == sum(range(88))
    assert "32 stages" in dp.DynamicProgram().refusal(loose, Settings())


@pytest.mark.parametrize("stuck", [[0], [2], [4], [0, 1, 2, 3, 4]])
def test_a_vertex_that_allows_no_label_leaves_no_solution(stuck):
    model = Forms(ds.Problem(ds.load("path:5"), "perfect"), Clock()).labelling.model
    allowed = model.allowed.copy()
    allowed[stuck] = False
    assert optimum(replace(model, allowed=allowed), "dp") == np.inf


def test_too_wide_is_refused_with_the_width():
    with pytest.raises(ds.UnsupportedError, match=r"width 12.*memory limit.*backtrack"):
        ds.solve(ds.load("grid:12,12"), "dp", memory_limit=10**6)
    with pytest.raises(ds.UnsupportedError, match=r"width \d+"):
        ds.solve(ds.load("queen:12"), "dp")


def test_a_given_decomposition_is_followed(tmp_path):
    (tmp_path / "a.td").write_text(PATH_TD)
    result = ds.solve(ds.load("path:4"), decomposition=tmp_path / "a.td")
    assert (result.value, result.backend, result.stats["width"]) == (2, "dp", 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("b 2 2 3", "b 2 2", "both ends of the edge 1 2"),
        ("1 2\n2 3\n", "1 3\n2 3\n", "vertex 1 are not connected"),
        ("b 3 3 4", "b 3 3", "vertex 3 is in no bag"),
        ("1 2\n2 3\n", "1 2\n2 3\n1 3\n", "cycle"),
        ("b 3 3 4", "b 3 3 5", "line 5: vertex 5 is out of range"),
        ("3 2 4", "3 2 5", "for 5 vertices"),
        ("b 3 3 4\n", "", "declares 3 bags"),
    ],
)
def test_a_wrong_decomposition_is_refused(tmp_path, old, new, message):
    (tmp_path / "a.td").write_text(new.join(PATH_TD.rsplit(old, 1)))
    with pytest.raises(ds.InputError, match=message):
        ds.solve(ds.load("path:4"), decomposition=tmp_path / "a.td")


@given(st.integers(1, 60), st.integers(0, 10**6))
def test_forests_with_any_radii(n, seed):
    rng, graph = random.Random(seed), nx.random_labeled_tree(n, seed=seed)
    graph.remove_edges_from(rng.sample(list(graph.edges), n // 10))
    radius, outside = (
        {v: rng.randrange(6) for v in graph},
        {v: rng.randrange(9) for v in graph if rng.random() < 0.2},
    )
    problem = ds.Problem(
        graph, radius=radius, outside=outside, targets=rng.sample(range(n), n - n // 5)
    )
    assert ds.solve(problem, "forest").value == ds.solve(problem, "backtrack").value


def test_a_long_path_with_a_long_radius_builds_no_balls():
    result = ds.solve(ds.Problem(ds.load("path:200001"), radius=50_000))
    assert (result.value, result.backend) == (2, "forest")


@given(st.integers(0, 3), st.integers(0, 10**6))
def test_a_growing_t_parse_knows_its_domination_number(t, seed):
    rng, parse, depth = random.Random(seed), ds.TParse(t), 0
    for _ in range(25):
        edge = "".join(map(str, rng.sample(range(t + 1), min(2, t + 1))))
        token = rng.choice([edge] * 4 + [edge[0], "(", ")" if depth else "("])
        depth += (token == "(") - (token == ")")
        parse.append(token)
        assert parse.domination_number == ds.solve(parse.graph(), "backtrack").value
    result = ds.solve(parse.graph(), "dp")
    assert result.value == parse.domination_number
    assert result.stats["width"] <= t


@pytest.mark.parametrize(
    "text",  # Dinneen and Fenton's examples
    [
        "3 ( 32 31 30 20 21 10 0 10 20 21 1 10 21 1 10 21 1 10 0 10 30 20 )",
        "4 (10 20 30 40 32 2 20 21 42 0 10 2 21 3 30 31 4 41)",
    ],
)
def test_t_parse_files(tmp_path, text):
    (tmp_path / "parse").write_text(text)
    assert ds.solve(ds.load(tmp_path / "parse"), "dp").value == 2
