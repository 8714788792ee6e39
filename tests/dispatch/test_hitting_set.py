import numpy as np
from covers import optimum
from hidden import fort_covers, hidden_covers
from hypothesis import given

from domsolve import backends
from domsolve.engine.run import Incumbent, Run
from domsolve.model.hidden_rows import reduce_by_separator
from domsolve.runtime.clock import Clock


@given(hidden_covers())
def test_the_rows_that_it_finds_keep_the_optimum_and_it_proves_it(covers):
    hidden, whole = covers
    run, least = Run(Incumbent(hidden), Clock()), optimum(whole)
    backends.get("hitting set").solve(hidden, run)
    assert optimum(run.incumbent.tightest) == run.incumbent.bound == run.cost == least


@given(fort_covers(9))
def test_the_reductions_keep_the_optimum_and_lift_solutions(cover):
    small, offset, lift = reduce_by_separator(cover, Clock())
    assert offset + optimum(small) == optimum(cover)
    if small.admits(every := np.ones(len(small), bool)):
        assert cover.admits(lift(every))
        assert cover.cost(lift(every)) == offset + small.cost(every)
