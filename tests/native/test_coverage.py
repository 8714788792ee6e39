"""Coverage and shares: the view of a cover, its reductions, the greedy loops and the search."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from covers import cover_of, optimum, steps
from hypothesis import given, settings
from hypothesis import strategies as st
from tunings import tunings

import domsolve as ds
from domsolve import backends
from domsolve.dispatch.auto.parameters import Tuning as Auto
from domsolve.engine.parameters import overriding
from domsolve.engine.run import Incumbent, Run
from domsolve.model.cover import Cover
from domsolve.model.partial import as_partial
from domsolve.model.reductions.partial import as_cover, sites_of
from domsolve.native.coverage.engine import Tuning
from domsolve.native.coverage.search import Search
from domsolve.native.greedy.engine import guess
from domsolve.runtime.clock import Clock
from domsolve.support.sparse import Csr

SEEDS = st.integers(0, 10**9)
RANGES = (1, 2), (1, 4), (0, 3), (20, 71), (1, 10**6), (2**52, 2**52 + 4)


def drawn(seed, most=12, ranges=RANGES):
    """Sites and then penalties. A share may have rows with no penalty, and be infeasible."""
    rng = np.random.default_rng(seed)
    n, m, is_share = rng.integers(most // 2, most + 1), rng.integers(most // 4, 2 * most), seed % 2
    matrix = rng.random((m, n)) < rng.uniform(1, 4) / n
    cost, profit = (rng.integers(*ranges[rng.integers(len(ranges))], k) for k in (n, m))
    soft = (rng.random(m) < rng.choice([1, 1, 0.8])) | (not is_share)
    soft[0], profit[0] = True, max(profit[0], 1)
    rows = Csr.of_matrix(np.hstack((matrix, np.eye(m, dtype=bool)[:, soft])))
    cost, loss = np.pad(cost, (0, soft.sum())), np.pad(profit[soft], (n, 0))
    weight, size = (cost, loss) if is_share else (loss, cost)
    nowhere, limit = np.full(rows.width, -1), int(size.sum() * rng.uniform(0, 0.6))
    apart = Csr.empty(rows.width, rows.width)
    return Cover(rows, weight, size, apart, nowhere, np.full(m, -1), max_size=limit), n


def by_brute_force(cover, n):
    """Every set of the first n columns, with the penalties that it needs."""
    sets, matrix = np.array([*product((0, 1), repeat=n)], np.int64), cover.rows.dense()
    is_open = sets @ matrix[:, :n].T == 0
    picks = np.hstack((sets, is_open @ matrix[:, n:]))
    fine = (picks @ matrix.T > 0).all(axis=1) & (picks @ cover.size <= cover.max_size)
    return min((picks @ cover.weight)[fine].tolist(), default=np.inf)


def run_on(cover, **fields):
    return Run(Incumbent(cover), Clock(), **fields)


@settings(max_examples=300)
@given(SEEDS, tunings())
def test_the_search_finds_the_optimum(seed, tuning):
    cover, n = drawn(seed)
    with tuning:
        assert optimum(cover, "coverage") == by_brute_force(cover, n)


@settings(max_examples=300)
@given(SEEDS, st.integers(1, 20))
def test_the_bare_tree_finds_the_optimum_when_that_is_its_limit(seed, iterations):
    """A good first solution would hide unsound pruning."""
    cover, n = drawn(seed)
    run = Run(Incumbent(cover, (best := by_brute_force(cover, n)) + 1), Clock())
    with overriding({(Tuning, "passes"): 0, (Tuning, "node_iterations"): iterations}):
        backends.get("coverage").solve(cover, run)
    assert run.incumbent.bound == run.cost == best


@given(SEEDS)
def test_reductions_keep_the_optimum(seed):
    cover, n = drawn(seed)
    sites = sites_of(as_partial(cover))
    sites = sites.only(sites.undominated())[0]
    rest, offset = as_cover(sites)
    assert offset + by_brute_force(rest, len(sites)) == by_brute_force(cover, n)
    matrix = rest.rows.dense()[:, : len(sites)]
    assert len(np.unique(matrix, axis=0)) == len(matrix)
    within = (matrix[:, :, None] <= matrix[:, None]).all(axis=0)
    assert (within & (sites.cost[:, None] >= sites.cost)).sum() == len(sites)


@given(SEEDS, st.integers(0, 6))
def test_the_remainder_holds_an_optimum_whenever_the_search_stops(seed, count):
    cover, n = drawn(seed)
    run = run_on(cover, poll=steps(count))
    with overriding({(Tuning, "passes"): 0, (Tuning, "root_iterations"): 4}):
        search = Search(as_partial(cover), run)
        search.work_at_root()
    assert run.incumbent.bound <= (best := by_brute_force(cover, n))
    if run.incumbent.best is not None:
        rest, offset = as_cover(sites := search.remainder(run.incumbent.best))
        assert offset + by_brute_force(rest, len(sites)) == best


def textbook(cover, n):
    whole, matrix = as_partial(cover), cover.rows.dense()[:, :n]
    budget, quota = whole.goal(cover.ceiling if whole.is_share else 0)
    profit, cost, picks = whole.profit.copy(), whole.cost[:n], []
    while (merit := np.minimum(profit @ matrix, quota) / cost * (cost <= budget)).max() > 0:
        picks.append(site := merit.argmax())
        budget, quota = budget - cost[site], quota - profit[matrix[:, site]].sum()
        profit[matrix[:, site]] = 0
    return np.inf if whole.is_share and quota > 0 else cover.cost(whole.assignment(picks))


@pytest.mark.parametrize("first", [guess, backends.get("greedy").solve], ids=["numpy", "kernel"])
@given(SEEDS)
def test_the_first_solution_is_the_textbook_greedy_one(first, seed):
    cover, n = drawn(seed, 60, [(10**5, 10**6)])
    first(cover, run := run_on(cover))
    assert run.cost == textbook(cover, n)


@given(SEEDS)
def test_the_guess_has_a_solution_even_in_a_hurry(seed):
    cover, n = drawn(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("domsolve.native.greedy.engine.CAREFUL_SECONDS", 0)
        guess(cover, run := replace(run_on(cover), clock=Clock(0)))
    assert (run.cost == np.inf) == (by_brute_force(cover, n) == np.inf)


@pytest.mark.parametrize("seed", range(10))
def test_the_local_search_goes_on_from_greedy_to_the_optimum(seed):
    cover, n = drawn(seed, 40, [(20, 71)])
    backends.get("local search").solve(cover, run := run_on(cover, poll=steps(5)))
    assert run.cost == optimum(cover, "coverage") <= textbook(cover, n)


@pytest.mark.parametrize("seed", range(6))
def test_auto_agrees_with_scip_when_it_races_on_the_remainder(seed):
    rng, graph = np.random.default_rng(seed), nx.random_regular_graph(3, 60, seed)
    weight = dict(enumerate(rng.integers(5, 9, 60).tolist()))
    options = {"share": 0.9} if seed % 2 else {"variant": "coverage", "budget": 80}
    problem = ds.Problem(graph, weight=weight, require=[0], tied=[[1, 2]], **options)
    hasty = {(Auto, "coverage_seconds"): 0, (Tuning, "root_rounds"): 1, (Tuning, "passes"): 0}
    with overriding(hasty):
        result = ds.solve(problem, workers=1)
    assert (result.status, result.value) == ("optimal", ds.solve(problem, "scip").value)
    assert "it is a partial cover" in str(result.explanation)


@pytest.mark.parametrize("options", [{"max_size": 3}, {"share": 0.7, "demand": 2}])
def test_other_covers_are_not_taken_for_partial_ones(options):
    assert as_partial(cover_of(ds.Problem(ds.load("cycle:9"), **options))) is None


def test_the_root_bound_holds_when_another_engine_lowers_the_cost_meanwhile():
    cover = cover_of(ds.Problem(ds.load("grid:7,7"), share=0.9))
    whole, least = as_partial(cover), optimum(cover, "scip")
    run = Run(Incumbent(cover), Clock())
    search = Search(whole, run)
    run.incumbent.cost, advance = least + 9, search.advance

    def overtaken(*arguments):
        run.incumbent.cost = min(run.cost, least + 1)
        return advance(*arguments)

    search.advance = overtaken
    with overriding({(Tuning, "root_rounds"): 1, (Tuning, "passes"): 0}):
        search.work_at_root()
    assert run.incumbent.bound <= least
