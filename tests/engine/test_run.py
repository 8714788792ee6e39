"""What an incumbent accepts from engines."""

import math
import threading

import numpy as np
import pytest
from covers import cover_of

import domsolve as ds
from domsolve.engine.run import Incumbent, Run
from domsolve.errors import EngineError
from domsolve.runtime.clock import Clock
from domsolve.runtime.threads import supervise

COVER = cover_of(ds.Problem(ds.load("path:6")))
OPTIMUM, EVERYTHING = np.isin(range(6), [1, 4]), np.ones(6, bool)


@pytest.mark.parametrize("bound", [7, math.inf])
def test_a_bound_above_a_known_solution_is_a_fault(bound):
    incumbent = Incumbent(COVER)
    incumbent.offer(EVERYTHING, "honest")
    incumbent.prove(3, "liar")
    with pytest.raises(EngineError, match="liar claimed a bound above"):
        incumbent.prove(bound, "liar")
    assert (incumbent.cost, incumbent.bound) == (6, 0)


def test_a_solution_below_a_bound_is_kept_and_the_bound_is_blamed():
    incumbent = Incumbent(COVER)
    incumbent.prove(3, "liar")
    with pytest.raises(EngineError, match="liar claimed a bound above"):
        incumbent.offer(OPTIMUM, "honest")
    assert (incumbent.cost, incumbent.bound) == (2, 0)


def test_a_bound_may_pass_a_cutoff_that_no_solution_stands_behind():
    incumbent = Incumbent(COVER, cutoff=1)
    incumbent.prove(2, "honest")
    assert (incumbent.proven, incumbent.best) == (True, None)


def test_with_no_bound_given_nothing_beats_the_best_known():
    run = Run(Incumbent(COVER), Clock())
    run.offer(OPTIMUM)
    run.prove()
    run.prove(3)  # as an engine that goes by size does, before it next looks at `going`
    assert (run.cost, run.incumbent.bound) == (2, 2)


def test_a_supervised_call_is_stopped_when_the_run_ends():
    stopped = threading.Event()
    assert supervise(stopped.wait, stopped.set, Run(Incumbent(COVER), Clock(0)).is_wanted)
