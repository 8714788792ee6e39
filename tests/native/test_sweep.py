import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import domsolve as ds
from domsolve.engine.run import Incumbent, Run
from domsolve.engine.trivial import is_trivial
from domsolve.native.sweep.engine import Sweep
from domsolve.native.sweep.parameters import Tuning
from domsolve.native.sweep.plan import System
from domsolve.runtime.clock import Clock


def sweep_from_a_beam_of_one(cover, best, passes):
    """Every bound on the way must hold, whatever the prices."""
    run = Run(Incumbent(cover), Clock())
    with pytest.MonkeyPatch.context() as patch:
        values = {"first_beam": 1, "fewest": 2, "passes": passes}
        for name, value in values.items():
            patch.setattr(Tuning, name, value)
        Sweep().solve(cover, run)
    assert (run.incumbent.proven, run.cost) == (True, best)


@settings(max_examples=400)
@given(random_covers(14), st.sampled_from([0, 3, 100]))
def test_sweeps_find_the_optimum_of_any_cover(cover, passes):
    assume(len(cover.rows) and not is_trivial(cover))
    sweep_from_a_beam_of_one(cover, optimum(cover), passes)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from(["dominating", "independent", "roman", "2-packing"]))
def test_sweeps_agree_with_the_dp_on_strips(seed, variant):
    rng, graph = np.random.default_rng(seed), nx.grid_2d_graph(6, 20)
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.1])
    weight = None if variant == "roman" else rng.integers(2, rng.choice([3, 9]), 120).tolist()
    cover = cover_of(ds.Problem(graph, variant, weight=weight))
    sweep_from_a_beam_of_one(cover, optimum(cover, "dp"), 100)


@pytest.mark.parametrize("copies", [1, 2, 3])
def test_keys_of_several_words(copies):
    cover = cover_of(ds.Problem(ds.load("grid:8,8"), weight=[2, 3, 4, 3] * 16))
    rows = cover.rows.take(np.tile(np.arange(64), 4 * copies))
    sites = np.full(len(rows), -1)
    wide = cover.with_rows(
        (rows.owners(), rows.items, np.ones(len(rows.items))), -sites, 64, row_site=sites
    )
    sweep_from_a_beam_of_one(wide, optimum(cover, "dp"), 100)


def test_it_has_a_chance_on_a_geometric_graph_and_none_on_an_expander():
    def forecast(graph):
        cover = cover_of(ds.Problem(graph))
        return Sweep().forecast(cover, Run(Incumbent(cover), Clock()))

    assert forecast(nx.random_geometric_graph(300, 0.09, seed=1)) is None
    assert forecast(nx.gnp_random_graph(200, 0.05, seed=1)) == math.inf


def test_sizes_beyond_the_precision_of_a_float_stay_exact():
    cover = cover_of(ds.Problem(nx.path_graph(3)))
    cover = replace(cover, size=np.array([1, 2**55 + 1, 1]), max_size=2**55)
    system = System.of(cover)
    assert (system.amounts[-2], system.demand[-1]) == (-(2**55) - 1, 3)


def test_it_keeps_to_the_memory_limit():
    result = ds.solve(ds.load("grid:16,16"), "sweep", memory_limit=10**5)
    assert (result.status, "sweep gave up at 128 states" in result.explanation) == (
        "feasible",
        True,
    )
