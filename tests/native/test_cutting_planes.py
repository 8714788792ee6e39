"""Cuts keep every solution."""

from itertools import islice, product

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import domsolve as ds
from domsolve.engine.run import Incumbent, Run
from domsolve.engine.trivial import is_trivial
from domsolve.native.backtrack import branch_and_cut
from domsolve.native.backtrack.descent import Descent
from domsolve.native.backtrack.parameters import Tuning
from domsolve.native.relaxation.cutting_planes import broken_cuts, rounds_of_cuts
from domsolve.runtime.clock import Clock


@settings(max_examples=300)
@given(random_covers(9), st.integers(0, 10**6))
def test_no_solution_breaks_a_cut(cover, seed):
    parts = np.random.default_rng(seed).choice([0, 0.3, 0.5, 0.5, 0.7, 1], len(cover))
    cuts, amounts, demands = broken_cuts(cover, parts)
    matrix = np.zeros((len(cuts), len(cover)), int)
    matrix[cuts.owners(), cuts.items] = amounts
    assert (matrix @ parts < demands).all()
    every = np.array(list(product([False, True], repeat=len(cover))))
    for picked in every[(every @ matrix.T < demands).any(axis=1)]:
        assert (cover.supply(picked) < cover.demands).any()


@given(random_covers(14))
def test_each_round_keeps_the_optimum(cover):
    assume(not is_trivial(cover))
    least = optimum(cover)
    for tight, bound in islice(rounds_of_cuts(cover), 4):
        assert bound <= least == optimum(tight)


def test_cuts_close_the_gap_of_odd_cycles():
    cover = cover_of(ds.Problem(nx.disjoint_union_all([nx.cycle_graph(7)] * 6), "independent-set"))
    bounds = [bound for _, bound in rounds_of_cuts(cover)]
    assert (round(bounds[0]), round(bounds[-1])) == (21, 24)


@settings(max_examples=40)
@given(random_covers(40))
def test_a_search_with_cuts_finds_the_optimum(cover):
    assume(not is_trivial(cover))
    run = Run(Incumbent(cover), Clock())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "heuristics", 0)
        patch.setattr(Tuning, "few_entries", 0)
        patch.setattr(Tuning, "worth_keeping", -1)
        descent = Descent(cover, run)
        branch_and_cut.cut_root(descent)
        descent.descend()
    assert (run.incumbent.proven, run.cost) == (True, optimum(cover, "cpsat"))
