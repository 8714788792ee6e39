"""The pruned DP on sites, with thresholds so low that every stage is reached."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import optimum, random_covers
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from problems import cases, own_variants

import domsolve as ds
from domsolve import backends
from domsolve.engine.parameters import overriding
from domsolve.engine.run import DEFAULTS, Incumbent, Run, Settings
from domsolve.model.compile import Forms
from domsolve.model.labelling import Labelling
from domsolve.native.pruned_dp.parameters import Tuning
from domsolve.runtime.clock import Clock

ENGINE = backends.get("pruned dp")
LOCAL = "italian double-roman total-roman rainbow restrained independent perfect signed 2-packing"


def solved(model, style, cutoff=math.inf, memory=1 << 40):
    low = {
        "unpriced_work": [0, 300][style % 2],
        "pricing_states": [0, 1000][style // 2 % 2],
        "comparisons": [3, 300, 300][style % 3],
        "first_beam": 1,
        "screened_states": 1,
        "batch": 8,
        "balancings": 2,
        "layers": 0,
    }
    run = Run(Incumbent(model, cutoff), Clock(), Settings(memory_limit=memory))
    with overriding({(Tuning, name): value for name, value in low.items()}):
        ENGINE.solve(model, run)
    return run.incumbent


def check(model, style, best):
    """The tightest goal must not lose the optimum, and a tighter one must find nothing."""
    try:
        found = solved(model, style, cutoff=best + [0, 1, 1, 3, math.inf][style % 5])
    except ds.UnsupportedError:
        assume(False)
    assert (found.proven, found.cost) == (True, best)
    assert (found.best is None) == (style % 5 == 0 or best == math.inf)


@settings(max_examples=80)
@given(random_covers(12, size_limits=False), st.integers(0, 59), st.integers(1, 3))
def test_covers_keep_their_optimum_whatever_their_sites(cover, style, layers):
    sites = {"column_site": cover.column_site // layers, "row_site": cover.row_site // layers}
    check(replace(cover, **sites), style, optimum(cover))


@settings(max_examples=80)
@given(cases([*LOCAL.split(), "efficiency", "irredundant", own_variants()]), st.integers(0, 59))
def test_labellings_keep_their_optimum(case, style):
    model = Forms(case.problem, Clock()).labelling.model
    assume(len(model) and not ENGINE.refusal(model, DEFAULTS))
    check(model, style, optimum(model))


@pytest.mark.parametrize("variant", LOCAL.split())
@settings(max_examples=3)
@given(st.integers(0, 10**6))
def test_pruned_tables_agree_with_dense_ones_in_either_form(variant, seed):
    rng, graph = np.random.default_rng(seed), nx.grid_2d_graph(4, 7)
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.1])
    weight = rng.integers(2, 6, 28).tolist() if seed % 2 else None
    forms = Forms(ds.Problem(graph, variant, weight=weight), Clock())
    for form in forms.among(ENGINE.forms):
        check(form.model, seed + isinstance(form.model, Labelling), optimum(form.model, "dp"))


def test_out_of_memory_nothing_is_claimed():
    model = Forms(ds.Problem(ds.load("grid:6,6"), "italian"), Clock()).cover.model
    with pytest.raises(ds.UnsupportedError, match="outgrow"):
        solved(model, 0, memory=10_000)
