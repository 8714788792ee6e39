"""What is done to a cover before the reductions, which may take long and give no solution."""

import math
from dataclasses import replace

import numpy as np

from ... import backends
from ...engine.run import Run
from ...engine.trivial import is_trivial
from ...model.cover import Cover
from ...runtime.clock import Clock
from ...support.sparse import Array, numbering
from ..by_components import Reduced, reduced
from ..race import race_of
from .parameters import Tuning


def prepared(cover: Cover, run: Run) -> Reduced | None:
    """The reduction; or None, if the run is over before there is any use for it."""
    from ...native.relaxation.core import is_wide

    if is_trivial(cover):
        return reduced(cover, run.clock, True)
    if cover.entries > Tuning.greedy_first and run.clock.end < math.inf and not cover.separator:
        spent = Clock()
        backends.get("greedy").solve(cover, replace(run, engine="greedy"))
        if run.clock.left < min(Tuning.hurry * spent.elapsed, cover.entries / Tuning.hurry_rate):
            race_of(["local search", "relaxation"], cover, run)
        if not run.going():
            return None
    if not is_wide(cover) or _collapses(cover, run):
        return reduced(cover, run.clock, True)
    kept = promising_columns(cover, run)
    if not run.going():
        return None
    run.log.notes.append(f"reduced costs leave {kept.sum():,} columns")
    # Comparing many columns with each other is slow, and removes few.
    rest = reduced(cover.with_columns(kept), Clock(run.clock.left / 10), True)
    return rest._replace(lift=lambda picked: np.append(rest.lift(picked), False)[numbering(kept)])


def _collapses(cover: Cover, run: Run) -> bool:
    """Whether a moment of the reductions leaves it narrow, as where sites crowd on a map."""
    if len(cover.rows) <= Tuning.quick_dives:
        return False
    from ...model.reductions.reduce import reduce
    from ...native.relaxation.core import is_wide

    moment = Clock(
        min(Tuning.trial_seconds / 2 + cover.entries / Tuning.glance_rate, run.clock.left / 20)
    )
    return not is_wide(reduce(cover, moment).cover)


def promising_columns(cover: Cover, run: Run) -> Array:
    """A mask that holds an optimal cover: the best one known, and the columns of any better one.

    It offers covers and proves a bound on the way.
    """
    from ...native.local_search.diving import Diving

    diving = Diving(cover, replace(run, engine="local search"))
    while diving.in_vain < Tuning.first_dives and run.going():
        diving.improve(1)
    (best, cost, _), prices = run.incumbent.snapshot(), diving.root.prices()
    if best is None:
        return np.ones(len(cover), np.bool_)
    return np.asarray(best | (prices.bound + prices.reduced <= cost - 1))
