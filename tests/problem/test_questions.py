"""Lengths, coverage, shares and assignments, as users meet them."""

import json
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import LENGTHS, Case

import domsolve as ds
from domsolve.output.assignment import as_csv


def road(*lengths):
    return nx.Graph((i, i + 1, {"length": length}) for i, length in enumerate(lengths))


@pytest.mark.parametrize("speck", [0, 1e-30])
def test_distances_are_exact_at_the_rim(speck):
    """As floats, 0.1 + 0.2 is more than 0.3."""
    graph = road(0.1, 0.2, speck)
    problem = ds.Problem(graph, length="length", radius=0.3, candidates=[0, 3], weight={0: 1, 3: 5})
    assert ds.solve(problem).vertices == ({0, 3} if speck else {0})
    assert bool(ds.verify(problem, [0])) == (not speck)


def test_the_shortest_of_parallel_arcs_counts_in_its_own_direction():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 1, 900.5), (0, 1, 99.5), (1, 0, 900.5)], "length")
    assert list(ds.solutions(ds.Problem(graph, length="length", radius=100))) == [{0}]


@given(st.integers(0, 10**6), st.sampled_from(LENGTHS), st.randoms(use_true_random=True))
def test_slaters_algorithm_takes_lengths(seed, steps, rng):
    tree = nx.random_labeled_tree(7, seed=seed)
    nx.set_edge_attributes(tree, {edge: rng.choice(steps) for edge in tree.edges}, "length")
    options = {
        "length": "length",
        "radius": {v: rng.choice([0, *steps, 0.3, 3]) for v in tree},
        "outside": {v: rng.choice(steps) for v in tree if rng.random() < 0.1},
        "require": [v for v in tree if rng.random() < 0.1],
        "targets": [v for v in tree if rng.random() < 0.9],
    }
    case = Case(tree, "dominating", options)
    case.check(ds.solve(case.problem, "forest"))


def test_only_symmetries_that_keep_the_lengths_count():
    problem = ds.Problem(road(1, 5), length="length", radius=1, weight=[1, 2, 1])
    assert ds.count(problem) == 1
    assert ds.count(ds.Problem(road(1, 5), length="length", radius=5), False, classes=True) == 5


def test_coverage_is_the_most_profit_within_a_budget():
    costs, people = {1: 2.5, 4: 1.5, 7: 1}, {v: Decimal(v) / 10 for v in range(9)}
    options = {"candidates": costs, "weight": costs, "profit": people}
    result = ds.solve(ds.Problem(nx.path_graph(9), "coverage", budget=2.5, **options))
    assert (result.vertices, result.value) == ({4, 7}, Decimal("3.3"))
    verdict = ds.verify(ds.Problem(nx.path_graph(9), "coverage", budget=2.5, **options), [1, 7])
    assert verdict.reason == "the set weighs 3.5, which is over the budget"


def test_a_share_is_exact():
    """As floats, 0.07 * 100 is more than 7."""
    assert ds.solve(ds.Problem(nx.empty_graph(100), share=0.07)).value == 7


def test_each_vertex_is_assigned_its_nearest_chosen_one():
    graph = road(0.1, 0.2, 5)
    graph.add_node("far, away")
    problem = ds.Problem(graph, length="length", radius=0.3, candidates=[0], targets=[2])
    assert as_csv(problem, ds.solve(problem)).splitlines() == [
        "vertex,chosen,nearest,distance",
        "0,1,0,0.0",
        "1,0,0,0.1",
        "2,0,0,0.3",
        "3,0,0,5.3",
        '"far, away",0,,',
    ]


@pytest.mark.parametrize(
    ("flags", "value"),
    [
        ("--length metres --radius 100.5", 2),
        ("--variant coverage --max-size 1", 3),
        ("--variant coverage --budget 1.5 --vertex-data v.csv --candidates a,d", 11),
        ("--share 75%", 1),
        ("--share 0.7 --vertex-data v.csv --candidates a,d", 1.5),
        ("--variant tuple --demand 2", 4),
        ("--variant signed", 4),
        ("--variant power --propagating a", 2),
    ],
)
def test_the_command_solves_and_verifies(cli, flags, value):
    Path("g.csv").write_text("from,to,metres\na,b,100.5\nb,c,250\nc,d,20\n")
    Path("v.csv").write_text("vertex,weight,profit\na,1,1\nb,,2\nc,,3\nd,1.5,8\n")
    for name, output in (("s.json", "--json"), ("s.csv", "--output csv")):
        code, out, _ = cli(f"solve g.csv {output} {flags}")
        Path(name).write_text(out)
        assert (code, json.loads(cli(f"verify g.csv {name} --json {flags}")[1])["value"]) == (
            0,
            value,
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": "length"}, "length needs a radius"),
        ({"length": "length", "radius": {0: 1}}, "radius: vertex 1 has none"),
        ({"length": "length", "radius": -1}, "radius must be a number, 0 or more"),
        ({"variant": "coverage"}, "needs max_size or a budget"),
        ({"variant": "coverage", "budget": 1, "weight": [1, -1, 1]}, "vertex 1 has a negative"),
        ({"variant": "coverage", "max_size": 1, "profit": {0: 1}}, "profit: vertex 1 has none"),
        ({"budget": 3}, "it is for coverage"),
        ({"share": 95}, "from 0 to 1"),
        ({"profit": [1, 2, 3]}, "profit needs share"),
        ({"variant": "roman", "share": 0.5}, "share has no meaning"),
        ({"variant": "2-packing", "demand": 2}, "demand has no meaning"),
        ({"rho": "2..", "demand": 2}, "either it or them"),
        ({"propagating": [0]}, "propagating has no meaning"),
        ({"variant": "power", "propagating": [False, True]}, "True or False for every vertex"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(ds.InputError, match=message):
        ds.Problem(road(1, 2), **options)


def test_an_assignment_needs_a_result():
    with pytest.raises(ds.InputError, match="the Result of a solve, not list"):
        ds.assignment([(0, 1)], [0])
