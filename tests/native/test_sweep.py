import math

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import domsolve as ds
from domsolve.dispatch.auto.sweeping import Sweep
from domsolve.engine.run import Incumbent, Run
from domsolve.engine.trivial import is_trivial
from domsolve.native.sweep import engine as sweep
from domsolve.native.sweep.engine import Widening
from domsolve.runtime.clock import Clock


def sweep_from_a_beam_of_one(cover, best, passes, cuts):
    """Every bound on the way must hold, whatever the prices."""
    run = Run(Incumbent(cover), Clock())
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {
            "FIRST_BEAM": 1,
            "FEWEST": 2,
            "MOST_OPEN_SHARE": 9,
            "MOST_OPEN": 999,
        }.items():
            patch.setattr(sweep, name, value)
        patch.setattr(sweep, "PASSES", passes)
        patch.setattr(sweep, "BEAM_FOR_CUTS", 4 * cuts)
        Widening.of(cover).go_on(run)
    assert (run.incumbent.proven, run.cost) == (True, best)


@settings(max_examples=400)
@given(random_covers(14), st.sampled_from([0, 3, 100]), st.booleans())
def test_sweeps_find_the_optimum_of_any_cover(cover, passes, cuts):
    assume(len(cover.rows) and not is_trivial(cover))
    sweep_from_a_beam_of_one(cover, optimum(cover), passes, cuts)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from(["dominating", "independent", "roman", "2-packing"]))
def test_sweeps_agree_with_the_dp_on_strips(seed, variant):
    rng, graph = np.random.default_rng(seed), nx.grid_2d_graph(6, 20)
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.1])
    weight = None if variant == "roman" else rng.integers(2, rng.choice([3, 9]), 120).tolist()
    cover = cover_of(ds.Problem(graph, variant, weight=weight))
    sweep_from_a_beam_of_one(cover, optimum(cover, "dp"), 100, seed % 2)


@pytest.mark.parametrize("copies", [1, 2, 3])
def test_keys_of_several_words(copies):
    cover = cover_of(ds.Problem(ds.load("grid:8,8"), weight=[2, 3, 4, 3] * 16))
    rows = cover.rows.take(np.tile(np.arange(64), 4 * copies))
    sites = np.full(len(rows), -1)
    wide = cover.with_rows(
        (rows.owners(), rows.items, np.ones(len(rows.items))), -sites, 64, row_site=sites
    )
    sweep_from_a_beam_of_one(wide, optimum(cover, "dp"), 100, False)


def test_a_trial_settles_a_geometric_graph_and_leaves_an_expander_alone():
    disk = cover_of(ds.Problem(nx.random_geometric_graph(300, 0.09, seed=1)))
    assert Sweep(disk).settles_within(math.inf, disk, Run(Incumbent(disk), Clock()))
    expander = cover_of(ds.Problem(nx.gnp_random_graph(200, 0.05, seed=1)))
    assert Sweep(expander).entries(1) == []
