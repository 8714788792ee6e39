"""The cover and the bound that need no kernel."""

import pytest
from covers import optimum, random_covers
from hypothesis import given
from hypothesis import strategies as st

from domsolve.engine.run import Incumbent, Run
from domsolve.native.greedy import engine as greedy
from domsolve.runtime.clock import Clock


@given(random_covers(), st.sampled_from([0, 100]))
def test_they_enclose_the_optimum_even_in_a_hurry(cover, seconds):
    run = Run(Incumbent(cover), Clock(0))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(greedy, "CAREFUL_SECONDS", seconds)
        greedy.guess(cover, run)
    assert run.incumbent.bound <= optimum(cover) <= run.cost
    if not (cover.has_conflicts or cover.has_size_limits):
        assert run.incumbent.best is not None or run.incumbent.proven
