"""Swaps, beliefs and splicing."""

from dataclasses import replace

import networkx as nx
import numpy as np
from covers import cover_of, random_covers
from hypothesis import given
from hypothesis import strategies as st

import domsolve as ds
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.native.local_search.first_cover import greedy_walk
from domsolve.native.local_search.swapping import Swapping
from domsolve.runtime.clock import Clock
from domsolve.support.sparse import Csr


def swapping(cover, run=None, cools=False):
    start = greedy_walk(cover, cover.weight, 0).best
    return Swapping(cover, cover.weight, start, run or Run(Incumbent(cover), Clock()), cools)


def outcome(generator):
    try:
        while True:
            next(generator)
    except StopIteration as end:
        return end.value


@given(random_covers(30, size_limits=False), st.integers(0, 999))
def test_splicing_keeps_a_cover_and_costs_no_more_than_either(cover, seed):
    apart = Csr.empty(len(cover), len(cover))
    cover = replace(cover, demand=None, coefficient=None, conflicts=apart)
    search = swapping(cover)
    for other in np.random.default_rng(seed).random((5, len(cover))) < 0.5:
        before = cover.cost(search.kept)
        search.take_in(other)
        assert cover.admits(search.kept)
        assert cover.cost(search.kept) <= before
        assert cover.cost(search.kept) <= cover.cost(other) or not cover.admits(other)


def test_beliefs_beat_swaps_on_a_random_graph():
    cover = cover_of(ds.Problem(nx.gnm_random_graph(5000, 40_000, 1)))
    search = swapping(cover)
    found = outcome(search.cool(100))
    search.advance(200 * len(cover.rows.items))
    assert cover.admits(found)
    assert cover.cost(found) < 0.99 * cover.cost(search.best())


def test_beliefs_about_hubs_stay_in_range():
    hubs = nx.disjoint_union(nx.star_graph(3000), nx.complete_bipartite_graph(2, 2000))
    cover = cover_of(ds.Problem(hubs))
    assert cover.cost(outcome(swapping(cover).cool(60))) == 3


def test_two_workers_add_up_their_gains():
    cover = cover_of(ds.Problem(nx.random_geometric_graph(5000, 0.025, seed=1)))
    shared, work = Incumbent(cover), 10 * len(cover.rows.items)
    alone = swapping(cover)
    pair = [swapping(cover, Run(shared, Clock(), Settings(seed=seed))) for seed in (0, 1)]
    for _ in range(6):
        alone.advance(work)
        for search in pair:
            search.advance(work)
            shared.offer(search.best(), "")
    assert shared.cost < cover.cost(alone.best())
