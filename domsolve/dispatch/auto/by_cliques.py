"""A short cut for sparse covers by pairs that disjoint cliques all but account for."""

from dataclasses import replace

from ... import backends
from ...engine.run import Run
from ...model.cover import Cover
from ...runtime.clock import Clock
from ..race import Entry
from .line_up import start_race

# Fitted on formulas of three-literal clauses, in disguise
CLOSE = 0.03  # a quick local search comes within this part of the cliques' bound
SECONDS = 10
MOST_SEEDS = 4


def settled_by_cliques(cover: Cover, run: Run) -> bool:
    """Whether the bound can be met is a question for SAT. Returns whether the run is then over."""
    from ...model.cliques.partition import clique_partition

    cliques = clique_partition(cover)
    bound = cover.unit * (sum(map(len, cliques)) - len(cliques))
    replace(run, engine="cliques").prove(bound)
    if run.going() and run.cost - bound <= CLOSE * bound:
        seeds = range(min(run.settings.workers, MOST_SEEDS))
        racers = [Entry(backends.get("maxsat"), seed=seed) for seed in seeds]
        brief = replace(run, clock=Clock(min(SECONDS, run.clock.left / 2)))
        start_race(racers, f"{len(cliques):,} disjoint cliques cost {bound}", cover, brief)
    return not run.going()
