"""The Python interface: what goes in, what comes out, and what is refused."""

import copy
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import domsolve as ds
from domsolve.backends import BACKENDS


def test_any_labels_work_and_the_graph_is_unchanged():
    graph = nx.MultiGraph(
        [("a", (1, 2)), ("a", (1, 2)), ("a", frozenset()), ("a", "a"), (3.5, 3.5)]
    )
    before = copy.deepcopy(graph)
    assert ds.solve(graph).vertices == {"a", 3.5}
    assert ds.solve(ds.Problem(graph, "total")).status == "infeasible"  # a loop is no neighbour
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize("backend", ["auto", "race", *(b for b in BACKENDS if b != "coverage")])
def test_empty_and_edgeless_graphs(backend):
    assert [ds.solve(nx.empty_graph(n), backend).value for n in (0, 3)] == [0, 3]


def test_matrices_and_edge_lists_are_graphs():
    star = nx.star_graph(3)
    for form in (
        nx.to_numpy_array(star),
        nx.to_scipy_sparse_array(star),
        list(star.edges),
        np.array(star.edges),
    ):
        assert ds.solve(form).vertices == {0}
    assert ds.solve(np.tril(nx.to_numpy_array(star))).vertices == {1, 2, 3}


@pytest.mark.parametrize("kind", [float, Decimal, Fraction])
def test_values_are_exact_and_of_the_weights_type(kind):
    problem = ds.Problem(nx.path_graph(3), weight=[kind(w) for w in ("0.1", "0.3", "0.2")])
    assert ds.solve(problem).value == kind("0.3")
    assert type(ds.solve(problem).value) is kind
    assert ds.count(problem) == 2


def test_random_floats_are_exact():
    graph, rng = nx.gnp_random_graph(22, 0.2, 1), np.random.default_rng(0)
    problem = ds.Problem(graph, weight=rng.random(22) ** 4)
    assert ds.solve(problem).vertices == ds.solve(problem, "brute").vertices


@pytest.mark.parametrize("backend", ["cpsat", "scip", "dp", "sat", "maxsat", "backtrack"])
@pytest.mark.parametrize("bits", [16, 21, 47, 55])
def test_a_near_optimum_is_never_called_optimal(backend, bits):
    graph, rng = nx.random_regular_graph(3, 16, seed=bits), np.random.default_rng(bits)
    problem = ds.Problem(graph, weight=2**bits + rng.integers(0, 3, 16))
    if bits + 5 > (ds.backends.get(backend).widest_cost or 99):
        with pytest.raises(ds.UnsupportedError, match="bits"):
            ds.solve(problem, backend, reduce=False)
    else:
        result = ds.solve(problem, backend, reduce=False)
        assert (result.status, result.value) == ("optimal", ds.solve(problem, "brute").value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variant": "totl"}, "did you mean 'total'"),
        ({"sigma": "1..0"}, "sigma: expected"),
        ({"require": [9]}, "vertex 9 is not in the graph"),
        ({"weight": "cost"}, "node attribute 'cost'"),
        ({"weight": {0: 1}}, "vertex 1 has none"),
        ({"weight": [1, float("nan"), 1]}, "finite number"),
        ({"radius": -1}, "radius must be"),
        ({"radius": 1.5}, "radius must be"),
        ({"tied": [0, 1]}, "tied: expected"),
        ({"max_size": -1}, "max_size must be"),
        ({"variant": "domatic", "minimal": True}, "no meaning"),
    ],
)
def test_a_malformed_problem_raises_a_value_error(options, message):
    with pytest.raises(ValueError, match=message):
        ds.Problem(nx.path_graph(3), **options)


def test_a_problem_is_immutable():
    with pytest.raises(AttributeError):
        ds.Problem(nx.path_graph(3)).variant = "total"


def test_a_sigma_and_rho_that_are_a_cover_compile_to_one():
    assert ds.solve(ds.Problem(ds.load("queen:6"), sigma="0", rho="1.."), "backtrack").value == 4


def test_a_backend_that_refuses_names_the_others():
    with pytest.raises(ds.UnsupportedError, match=r"forest can't .* cycle; try backtrack, dp"):
        ds.solve(nx.cycle_graph(5), "forest")


def test_a_result_shows_labels_as_text_in_a_notebook():
    assert "&lt;b&gt;" in ds.solve(nx.empty_graph(["<b>"]))._repr_html_()


def test_tiny_graphs_load_no_solver():
    script = """if True:
        import sys, domsolve
        assert "numpy" not in sys.modules
        for variant in ("dominating", "perfect", "roman"):
            domsolve.solve(domsolve.Problem(domsolve.load("grid:3,3"), variant))
        print(sorted({"ortools", "pysat", "pyscipopt", "networkx"} & set(sys.modules)))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
