"""Solving patches of a cover anew."""

from itertools import islice, product
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import assume, given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.engine.run import Incumbent, Run
from domsolve.native.local_search.first_cover import greedy_walk
from domsolve.native.local_search.lns import Alternation, Resolver
from domsolve.native.local_search.parameters import Tuning
from domsolve.runtime.clock import Clock


def solutions(cover):
    every = np.array(list(product([False, True], repeat=len(cover))))
    return [picked for picked in every if cover.admits(picked)]


@given(random_covers(9, size_limits=False), st.integers(0, 999))
def test_a_patch_gets_the_best_solution_that_keeps_the_other_picks(cover, seed):
    rng, known = np.random.default_rng(seed), solutions(cover)
    assume(known and not cover.is_big)
    start = known[rng.integers(len(known))]
    freed = start & (rng.random(len(cover)) < 0.7)
    resolver = Resolver(cover, start, seed)
    list(resolver.resolve(np.flatnonzero(freed)))
    assert cover.admits(resolver.picked)
    least = min(cover.cost(picked) for picked in known if picked[start & ~freed].all())
    assert resolver.cost == cover.cost(resolver.picked) == least


@pytest.mark.parametrize("options", [{}, {"demand": 2}, {"variant": "independent"}])
def test_patches_lead_from_a_greedy_cover_to_the_optimum_through_covers(options):
    cover = cover_of(ds.Problem(nx.random_geometric_graph(150, 0.12, seed=1), **options))
    start = greedy_walk(cover, cover.weight, 0).best
    resolver = Resolver(cover, start, 0)
    for _ in islice(resolver.steps, 200):
        assert cover.admits(resolver.picked)
    assert cover.cost(start) > resolver.cost == optimum(cover, "cpsat")


@pytest.mark.parametrize(("gain", "share"), [(0, 4), (10**6, 0.1)])
def test_the_work_goes_to_whichever_gains_more(gain, share, monkeypatch):
    monkeypatch.setattr(Tuning, "lns_work", 10**6)
    cover = cover_of(ds.Problem(nx.random_geometric_graph(2000, 0.04, seed=1)))
    run, costs = Run(Incumbent(cover), Clock()), iter(10**9 - gain * np.arange(99))
    run.offer(np.ones(len(cover), bool))
    walk = SimpleNamespace(cover=cover, improve=lambda _: setattr(walk, "offered", next(costs)))
    both = Alternation(walk, run)
    for _ in range(7):
        both.improve(10**6)
    assert run.cost < len(cover)
    assert both.share == share
