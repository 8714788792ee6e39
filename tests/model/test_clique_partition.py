from itertools import combinations, product

import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hypothesis import given

import domsolve as ds
from domsolve.backends import maxsat
from domsolve.dispatch.auto.choose import play
from domsolve.engine.run import Incumbent, Run
from domsolve.model.cliques.partition import clique_partition
from domsolve.runtime.clock import Clock


def disguised(seed, variables, clauses):
    """A random formula of three-literal clauses, and its vertex cover problem."""
    rng = np.random.default_rng(seed)
    formula = [
        2 * rng.choice(variables, 3, replace=False) + rng.integers(2, size=3)
        for _ in range(clauses)
    ]
    edges = [(2 * x, 2 * x + 1) for x in range(variables)]
    for place, clause in enumerate(formula):
        corners = range(2 * variables + 3 * place, 2 * variables + 3 * place + 3)
        edges += [*combinations(corners, 2), *zip(corners, clause, strict=True)]
    graph = ds.Graph.from_edges(rng.permutation(2 * variables + 3 * clauses)[edges])
    return np.array(formula), cover_of(ds.Problem(graph, "independent-set"))


@given(random_covers(9))
def test_the_cliques_are_disjoint_and_no_solution_leaves_out_two_of_one(cover):
    cliques, n = clique_partition(cover), len(cover)
    assert len({column for clique in cliques for column in clique}) == sum(map(len, cliques))
    for pair in (pair for clique in cliques for pair in combinations(clique, 2)):
        assert (cover.supply(~np.isin(np.arange(n), pair)) < cover.demands).any()


def test_the_cliques_of_a_formula_are_its_clauses_and_variables():
    _, cover = disguised(0, 250, 1050)
    assert sorted(map(len, clique_partition(cover))) == [2] * 250 + [3] * 1050


@pytest.mark.parametrize("easy", [0, maxsat.EASY])
@pytest.mark.parametrize("seed", range(4))
def test_maxsat_pays_one_for_each_clause_that_must_fail(seed, easy, monkeypatch):
    monkeypatch.setattr(maxsat, "EASY", easy)
    formula, cover = disguised(seed, 5, 20 + 6 * seed)
    values = np.array(list(product((0, 1), repeat=5)))
    failing = (values[:, formula // 2] != formula % 2).all(axis=2).sum(axis=1).min()
    assert optimum(cover, "maxsat") == 5 + 2 * len(formula) + failing


def test_the_cliques_settle_a_satisfiable_formula():
    _, cover = disguised(1, 100, 380)
    run = Run(Incumbent(cover), Clock())
    play(cover, run)
    assert not any(note.startswith("race") for note in run.log.notes)
    assert (run.cost, run.incumbent.proven) == (100 + 2 * 380, True)
