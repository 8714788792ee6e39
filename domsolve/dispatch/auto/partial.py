"""Coverage and shares: their own search first, and then a race on what its root has left."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.run import Run, Solver
from ...model.partial import PartialCover
from ...model.reductions.partial import as_cover
from ...native.coverage.search import Search
from ...support.sparse import Array
from ..by_components import Reduced, solve_reduced
from .parameters import Tuning


def solve_partial(whole: PartialCover, run: Run, race: Solver) -> None:
    search = Search(whole, replace(run, engine="coverage"))
    search.work_at_root()
    is_large = search.sites.entries > Tuning.raced_remainder and run.clock.end < np.inf
    search.branch(np.inf if is_large else Tuning.coverage_seconds)
    run.log.notes.append(f"coverage for {whole.cover}: its relaxation is nearly whole")
    if not run.going():
        return
    if run.incumbent.best is None:
        return search.branch(np.inf)
    sites = search.remainder(run.incumbent.best)
    cover, offset = as_cover(sites)
    start = run.incumbent.best[sites.names]
    start = np.append(start, cover.rows.count(np.pad(start, (0, len(cover.rows)))) == 0)

    def resume(part: Any, own: Run) -> None:
        own.incumbent.offer(start, "coverage")
        own.incumbent.prove(min(run.incumbent.bound - offset, own.cost), "coverage")
        race(part, own)

    def lift(picked: Array) -> Array:
        return sites.assignment(picked[: len(sites)])

    parts: Any = [(np.arange(len(cover)), cover, resume)]
    return solve_reduced(Reduced(cover, offset, lift, np.inf), run, lambda *_: parts)
