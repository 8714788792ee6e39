"""The implicit hitting set: solve for the known rows, add those that the answer misses, repeat.

It follows the plan of Bläsius and Göttlicher, "An Efficient Algorithm for Power Dominating Set"
(arXiv 2306.09870). Each round is a solve by `auto`, so it stands above the native engines.
"""

from dataclasses import replace

from ..engine.base import Backend
from ..engine.lazy import offer_repaired
from ..engine.parameters import Parameters, parameter
from ..engine.run import Incumbent, Log, Run, Settings
from ..model.cover import Cover
from ..model.hidden_rows import with_more_rows
from ..runtime.clock import Clock
from .auto.choose import solve_cover


class Tuning(Parameters):
    round_seconds = parameter(0.1, "of a round; doubled after one that ends unproven", small=0.01)
    harvests = parameter(3, "calls to the separator in a round", small=2, least=1)


class HittingSet(Backend[Cover]):
    summary = "implicit hitting set, for lazy constraints such as forts and cuts"
    specialised = True
    forms, parameters = (Cover,), Tuning
    takes_demands = takes_hidden_rows = grows = True
    widest_cost = 0

    def refusal(self, model: Cover, settings: Settings) -> str | None:
        if not model.separator:
            return "it is for lazy constraints, and this problem has none"
        return None if model.separator.upward_closed else "a larger set must stay a solution"

    def solve(self, model: Cover, run: Run) -> None:
        assert model.separator
        separator, known = model.separator, replace(model, separator=None)
        seconds = Tuning.round_seconds + 5e-5 * len(model)
        while run.going():
            relaxed, clock = Incumbent(known), Clock(min(seconds, run.clock.left))
            settings = replace(run.settings, workers=run.workers)
            inner = Run(relaxed, clock, settings, run.engine, Log(), run.is_wanted)
            solve_cover(known, inner)
            run.log.count("nodes", inner.log.nodes)
            run.prove(relaxed.bound)
            seconds *= 1 if relaxed.proven else 2
            if relaxed.best is None:
                continue
            offer_repaired(model, relaxed.best, run)
            picked = relaxed.best.copy()
            for _ in range(Tuning.harvests):  # later rounds would come upon most of these rows
                if not len(rows := separator.missed(picked)):
                    break
                known = with_more_rows(known, rows)
                picked[rows.items[rows.starts[:-1][rows.lengths > 0]]] = True
            if known is relaxed.model:
                run.offer(picked)
            run.incumbent.tightest = replace(known, separator=separator)
