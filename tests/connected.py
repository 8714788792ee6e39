"""Connected problems for the tests of single engines, and their solutions by brute force."""

import random

import networkx as nx
import numpy as np
from hypothesis import assume
from hypothesis import strategies as st
from problems import Case, cases

import domsolve as ds
from domsolve.model.compile import Forms
from domsolve.model.compiling.count_covers import CountCovers
from domsolve.model.connected.separator import connected_form
from domsolve.runtime.clock import Clock


def form_of(problem):
    forms = Forms(problem, Clock())
    return connected_form(CountCovers(forms.reach, None), forms.weights)


@st.composite
def connected_cases(draw, most=7):
    case = draw(cases(["dominating", "dominating", "total", "tuple"], most, True, demands=True))
    assume(not case.problem.is_partial)
    if draw(st.integers(0, 3)) and len(case.graph) and "length" not in case.options:
        case.graph.add_edges_from(nx.random_labeled_tree(len(case.graph), seed=1).edges)
    options = {name: value for name, value in case.options.items() if name != "tied"}
    return Case(case.graph, case.variant, {**options, "connected": True})


def random_connected_cover(seed, most=13, simple=False):
    """With a separator and no empty row. A `simple` one has no demands or size limits."""
    rng = random.Random(seed)
    while True:
        n = rng.randint(most // 2, most)
        graph = nx.random_labeled_tree(n, seed=rng)
        graph.update(nx.gnm_random_graph(n, rng.choice([0, 2, n // 2, n, 2 * n]), rng))
        if rng.random() < 0.25:  # with symmetry
            graph = nx.circulant_graph(n, rng.sample(range(1, n // 2 + 2), 2))
            graph.remove_edges_from(nx.selfloop_edges(graph))
        if rng.random() < 0.1:
            graph = graph.to_directed()
            graph.remove_edges_from([arc for arc in graph.edges if rng.random() < 0.2])
        low, high = rng.choice([(0, 3), (1, 3), (1, 100)])
        options = {
            "weight": (0.4, [rng.randint(low, high) for _ in graph]),
            "radius": (0.15, 2),
            "targets": (0.2, rng.sample(range(n), rng.randint(0, n))),
            "require": (0.2, rng.sample(range(n), 2)),
            "exclude": (0.2, rng.sample(range(n), 2)),
            "demand": (0.2 * (not simple), {v: rng.randint(1, 2) for v in graph}),
            "min_size": (0.1 * (not simple), rng.randint(1, n)),
            "max_size": (0.1 * (not simple), rng.randint(1, n)),
        }
        given = {name: value for name, (chance, value) in options.items() if rng.random() < chance}
        variant = rng.choice(["dominating", "dominating", "total"])
        cover = form_of(ds.Problem(graph, variant, connected=True, **given)).model
        if cover.separator and (cover.supply(np.ones(len(cover), bool)) >= cover.demands).all():
            return cover


def connected_covers(most=13, simple=False):
    return st.integers(0, 10**9).map(lambda seed: random_connected_cover(seed, most, simple))


def subsets(n):
    return np.arange(1 << n)[:, None] >> np.arange(n) & 1 == 1


def known_solutions(cover):
    """The sets that meet the known rows."""
    sets, matrix = subsets(len(cover)), np.zeros((len(cover.rows), len(cover)))
    matrix[cover.rows.owners(), cover.rows.items] = cover.coefficients
    return sets[(sets @ matrix.T >= cover.demands).all(axis=1)]


def solutions(cover):
    """Every solution, one to a row."""
    sets = known_solutions(cover)
    if cover.separator:
        near = cover.separator.graph.dense() + np.eye(len(cover))
        reached = sets & (sets.cumsum(axis=1) == 1)
        for _ in range(len(cover)):
            reached = sets & (reached @ near > 0)
        sets = sets[(reached == sets).all(axis=1)]
    sizes, most = sets.sum(axis=1), len(cover) if cover.max_size is None else cover.max_size
    return sets[(cover.min_size <= sizes) & (sizes <= most)]


def least_cost(cover):
    return min((solutions(cover) @ cover.weight).tolist(), default=float("inf"))
