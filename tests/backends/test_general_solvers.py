"""CP-SAT, SCIP, SAT and MaxSAT."""

import itertools
import math
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, random_covers
from hidden import hidden_covers
from hypothesis import given, settings
from hypothesis import strategies as st

import domsolve as ds
import domsolve.backends
from domsolve.engine.run import Incumbent, Run
from domsolve.model.separator import Separator
from domsolve.runtime.clock import Clock

SOLVERS = ["cpsat", "scip", "sat", "maxsat"]


@pytest.mark.parametrize("backend", SOLVERS)
@settings(max_examples=settings().max_examples // 2)
@given(hidden_covers())
def test_hidden_rows_count_as_written_ones_do(backend, covers):
    hidden, whole = covers
    assert optimum(hidden, backend) == optimum(whole)


@pytest.mark.parametrize("backend", SOLVERS)
@pytest.mark.parametrize("seed", range(3))
def test_a_labelling_is_connected_by_cuts(backend, seed):
    graph = nx.connected_watts_strogatz_graph(11, 3, 0.4, seed=seed)
    problem = ds.Problem(graph, connected=True, targets=[0, 4, 8], weight=[2, 3, -1, *[2] * 8])
    result = ds.solve(problem, backend, workers=1)
    assert (result.status, result.value) == ("optimal", ds.solve(problem, "brute").value)


def start(backend, cover, cutoff=math.inf, best=None, **options):
    run = Run(Incumbent(cover, cutoff), Clock(), **options)
    if best is not None:
        run.offer(best)
    ds.backends.get(backend).solve(cover, run)
    return run.incumbent


@pytest.mark.parametrize("backend", ["cpsat", "scip"])
@settings(max_examples=settings().max_examples // 4)
@given(random_covers(9), st.integers(0, 2))
def test_a_start_or_a_cutoff_hides_no_cheaper_solution(backend, cover, slack):
    least, every = optimum(cover), np.ones(len(cover), bool)
    capped = start(backend, cover, least + slack)
    assert (capped.cost, capped.proven) == (least, True)
    started = start(backend, cover, best=every if cover.admits(every) else capped.best)
    assert (started.cost, started.proven) == (least, True)


@pytest.mark.parametrize("backend", ["cpsat", "scip"])
def test_a_solver_in_this_process_stops_when_it_is_told_to(backend):
    polls = itertools.count()
    incumbent = start(
        backend, cover_of(ds.Problem(ds.load("queen:16"))), poll=lambda: next(polls) < 5
    )
    assert not incumbent.proven


@pytest.mark.parametrize("backend", SOLVERS)
def test_a_fault_in_a_callback_comes_out_of_the_solver(backend):
    with pytest.raises(NotImplementedError):
        start(backend, replace(cover_of(ds.Problem(ds.load("cycle:7"))), separator=Separator()))


def test_cpsat_does_without_pandas():
    code = "import sys, domsolve as d; d.solve(d.load('queen:4'), 'cpsat'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "ortools" in loaded
    assert "pandas" not in loaded
