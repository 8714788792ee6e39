import math

import numpy as np
from covers import optimum
from hidden import hidden_covers
from hypothesis import given
from hypothesis import strategies as st

from domsolve.engine.tree import root
from domsolve.native.backtrack.branching import explorers
from domsolve.native.backtrack.lazy import OnDemandExplorer


def explorer(cover, limit, listing):
    return OnDemandExplorer(cover, lambda known: explorers(known, limit, listing=True)(), listing)


@given(hidden_covers(8), st.sampled_from([0, 10**6]), st.integers(0, 3))
def test_explorers_that_know_different_rows_list_each_solution_once(covers, work, slack):
    hidden, whole = covers
    if (least := optimum(whole)) == math.inf or not hidden.rows.lengths.all():
        return
    limit, n = least + slack, len(hidden)
    pool, pending, found = [explorer(hidden, limit, True) for _ in range(2)], [root(n)], []
    while pending:
        pool.reverse()
        outcome = pool[0].explore(pending.pop(), limit, work)
        pending += outcome.rest
        found += [row for sets in outcome.found for row in sets.tolist()]
    every = np.arange(1 << n)[:, None] >> np.arange(n) & 1 == 1
    assert sorted(found) == sorted(
        s.tolist() for s in every[every @ whole.weight <= limit] if whole.admits(s)
    )


@given(hidden_covers())
def test_the_search_finds_the_optimum(covers):
    hidden, whole = covers
    if hidden.rows.lengths.all():
        limit, pending = hidden.ceiling, [root(len(hidden))]
        search, best = explorer(hidden, limit, False), math.inf
        while pending:
            outcome = search.explore(pending.pop(), limit, 10**6)
            pending += outcome.rest
            for sets in outcome.found:
                assert whole.admits(sets[0])
                limit = (best := hidden.cost(sets[0])) - 1
        assert best == optimum(whole)
