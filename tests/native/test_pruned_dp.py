import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import given, settings
from hypothesis import strategies as st

import domsolve as ds
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.native.dp.decomposition import network_of, quick_schedule
from domsolve.native.pruned_dp import covers
from domsolve.native.pruned_dp.parameters import Tuning
from domsolve.runtime.clock import Clock
from domsolve.support.sparse import Csr


def solved(cover, style, cutoff=math.inf, memory=1 << 40):
    """With thresholds so low that every stage is reached."""
    run = Run(Incumbent(cover, cutoff), Clock(), Settings(memory_limit=memory))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "largest_dense", [1, 9, 100][style % 3])
        patch.setattr(Tuning, "unpriced_work", [0, 30][style % 2])
        patch.setattr(Tuning, "pricing_states", 1000)
        patch.setattr(Tuning, "first_beam", 1)
        patch.setattr(Tuning, "batch", 8)
        patch.setattr(Tuning, "group", 8)
        patch.setattr(Tuning, "iterations", 6)
        covers.solve_cover(cover, quick_schedule(network_of(cover), 60), run)
    return run.incumbent


@settings(max_examples=80)
@given(random_covers(13, size_limits=False), st.integers(0, 5))
def test_pruned_tables_find_the_optimum(cover, style):
    cover = replace(cover, demand=None, coefficient=None, conflicts=Csr.empty(*[len(cover)] * 2))
    found = solved(cover, style)
    assert (found.proven, found.cost) == (True, optimum(cover))


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from(["dominating", "total", "roman"]))
def test_pruned_tables_agree_with_dense_ones(seed, variant):
    rng, graph = np.random.default_rng(seed), nx.grid_2d_graph(6, 8)
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.1])
    weight = None if variant == "roman" else rng.integers(2, rng.choice([3, 5]), 48).tolist()
    cover = cover_of(ds.Problem(graph, variant, weight=weight))
    best = optimum(cover, "dp")
    found = solved(cover, seed, cutoff=best + seed % 4)  # the tightest goal must not lose it
    assert (found.proven, found.cost) == (True, best)
    assert (found.best is None) == (seed % 4 == 0 or best == math.inf)


def test_out_of_memory_nothing_is_claimed():
    assert not solved(cover_of(ds.Problem(ds.load("grid:8,8"))), 0, memory=20_000).proven


def test_the_backend_prunes_where_dense_tables_do_not_fit():
    result = ds.solve(ds.load("grid:16,16"), "dp", workers=1, memory_limit=5 * 10**8)
    assert (result.proven, result.value) == (True, 60)
