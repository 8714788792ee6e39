"""The bound of the linear relaxation, and that of blocks."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers, steps
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.backends import get
from domsolve.engine.run import Incumbent, Run
from domsolve.native.relaxation.lagrangian import relaxation_of
from domsolve.native.relaxation.parameters import Tuning
from domsolve.runtime.clock import Clock


@given(random_covers(8), st.sampled_from([0, 3000, 10**6]))
def test_no_solution_costs_less_than_the_bound_and_its_reduced_costs(cover, work):
    relaxation = relaxation_of(cover)
    relaxation.ascend(work)
    _, bound, reduced = relaxation.prices()
    for picked in map(np.array, itertools.product([False, True], repeat=len(cover))):
        if cover.admits(picked):
            assert cover.cost(picked) >= bound + np.where(picked, reduced, -reduced).max(initial=0)


@pytest.mark.parametrize(("demand", "value"), [(1, 120), (2, 240), (4, 480)])
def test_a_hundred_passes_come_close_to_the_relaxation(demand, value):
    graph = nx.random_regular_graph(4, 600, 1)  # the same fraction at every vertex is optimal
    relaxation = relaxation_of(cover_of(ds.Problem(graph, "tuple", demand=demand)))
    relaxation.ascend(100 * relaxation.pass_work)
    assert 0.99 * value <= relaxation.prices().bound <= value


@pytest.mark.parametrize(
    ("spec", "value"), [("cycle:3000", 1000), ("torus:12,12", 28.8), ("hypercube:8", 256 / 9)]
)
def test_the_prices_do_not_circle_on_a_regular_graph(spec, value):
    relaxation = relaxation_of(cover_of(ds.Problem(ds.load(spec))))
    relaxation.ascend(10**9)
    assert 0.998 * value < relaxation.prices().bound <= value


def test_the_prices_do_not_circle_on_a_grid():
    relaxation = relaxation_of(cover_of(ds.Problem(ds.load("grid:30,30"))))
    relaxation.ascend(10**9)
    assert relaxation.prices().bound > 185.5


def test_a_relaxation_goes_on_from_where_another_stopped():
    cover = cover_of(ds.Problem(nx.random_geometric_graph(200, 0.15, seed=1)))
    first, second = relaxation_of(cover), relaxation_of(cover)
    first.advance(20)
    second.resume(first.parts, first.current)
    for relaxation in (first, second):
        relaxation.advance(1)
    assert second.current == pytest.approx(first.current, abs=1e-9)


def test_size_limits_count_in_the_bound():
    cover = replace(cover_of(ds.Problem(nx.cycle_graph(30), weight=[1, 2] * 15)), min_size=25)
    relaxation = relaxation_of(cover)
    relaxation.ascend(10**6)
    assert 34 < relaxation.prices().bound <= 35


@given(random_covers(14), st.integers(1, 5), st.booleans(), st.booleans())
def test_blocks_never_prove_more_than_the_optimum(cover, size, with_a_cover, hurried):
    run = Run(Incumbent(cover), Clock())
    if with_a_cover:
        get("greedy").solve(cover, run)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "first_block", size)
        patch.setattr(Tuning, "growth", 2)
        patch.setattr(Tuning, "brief", 0 if hurried else 10**6)
        get("relaxation").solve(cover, run)
    assert run.incumbent.bound <= optimum(cover)


def test_blocks_pass_the_relaxation_on_a_geometric_graph():
    cover = cover_of(ds.Problem(nx.random_geometric_graph(400, 0.11, seed=2), "total"))
    relaxation, run = relaxation_of(cover), Run(Incumbent(cover), Clock(), poll=steps(20))
    relaxation.ascend(10**9)
    get("relaxation").solve(cover, run)
    assert run.incumbent.bound > 1.04 * relaxation.prices().bound


@pytest.mark.filterwarnings("error")
def test_a_cover_with_only_hidden_rows_is_bounded_with_no_warning():
    assert ds.solve(ds.Problem(ds.load("grid:3,4"), "power"), "relaxation").bound == 1
