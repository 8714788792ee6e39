import numpy as np
from covers import optimum
from hidden import fort_covers, hidden_covers
from hypothesis import given

from domsolve.dispatch.auto.on_demand import hit_known_rows
from domsolve.engine.run import Incumbent, Run
from domsolve.model.hidden_rows import reduce_by_separator
from domsolve.runtime.clock import Clock


@given(hidden_covers())
def test_the_rows_that_it_finds_keep_the_optimum_and_its_bound_holds(covers):
    hidden, whole = covers
    run, least = Run(Incumbent(hidden), Clock()), optimum(whole)
    assert optimum(hit_known_rows(hidden, run)) == least
    assert run.incumbent.bound <= least <= run.cost


@given(fort_covers(9))
def test_the_reductions_keep_the_optimum_and_lift_solutions(cover):
    small, offset, lift = reduce_by_separator(cover, Clock())
    assert offset + optimum(small) == optimum(cover)
    if small.admits(every := np.ones(len(small), bool)):
        assert cover.admits(lift(every))
        assert cover.cost(lift(every)) == offset + small.cost(every)
