"""The table of `auto`: measured features on the left, engines and their shares on the right.

Every rule that holds is played, from the top, until the model is solved. Cheap measurements come
first. A rule with `seconds` is a trial, and its engines are resumed if a later rule names them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...model.partial import as_partial
from ...native.brute.engine import assignments
from .features import Features
from .parameters import Tuning

Measure = Callable[[Features], float]


class Rule(NamedTuple):
    forms: str  # cover, connected, lazy, labelling, stations, irredundance
    why: str
    holds: Callable[[Features], object]
    shares: dict[str, float | Measure]  # likeliest winner first; a share of 0 leaves one out
    seconds: Measure = lambda _: math.inf
    leads: bool = True  # the first engines, as many as fill the workers, have a head start
    each: str = ""  # an engine that runs once for each worker
    wide: str = ""  # one that takes every worker during its turns


def always(_: Features) -> bool:
    return True


def searching(share: float) -> Measure:
    return lambda f: 0 if f.is_too_deep else share


def unlimited(share: float) -> Measure:
    return lambda f: 0 if f.is_limited else share


def heuristic(columns: int) -> Measure:
    """Half of a share that grows by 1 with so many columns."""
    return lambda f: 0.05 + f.size / columns / 2


COVERS, PLANNED = "cover connected lazy", "cover connected labelling"
ALL = f"{COVERS} labelling"
BEST_EFFORT: dict[str, float | Measure] = {"local search": 3, "relaxation": 3}
ESCORT: dict[str, float | Measure] = {  # those with a forecast withdraw if they have no chance
    "dp": lambda f: 5 if f.seconds("dp") < math.inf else 10,  # pruned tables get a worker
    "sweep": 1.5,
    "local search": heuristic(30_000),
    "relaxation": heuristic(30_000),
}
JOINED: dict[str, float | Measure] = {"dp": 20, "local search": heuristic(500), "relaxation": 0.1}
LAZY: dict[str, float | Measure] = {"hitting set": 0.2, "local search": heuristic(5000)}

# fmt: off
RULES = [
    # Linear time, or less than a greedy answer takes
    Rule("stations", "the graph is a forest", always, {"forest": 1}),
    Rule("irredundance", "each pick must keep a private neighbour", always, {"backtrack": 1}),
    Rule("labelling", "it is tiny", lambda f: assignments(f.model) <= Tuning.instant, {"brute": 1}),

    # The floor
    Rule(ALL, "a first solution and bound", lambda f: f.has_objective, {"greedy": 1}),

    # Clear winners, and models that are too large to measure further
    Rule("cover", "it is a partial cover, and its short rows call for cuts",
         lambda f: as_partial(f.model) and f.model.entries < Tuning.cut_rows * len(f.model.rows),
         {"scip": 2, "backtrack": 2, "coverage": 1.5, "sweep": 0.7, "cpsat": 0.2}, leads=False),
    Rule("cover", "it is a partial cover", lambda f: as_partial(f.model),
         {"coverage": 4, "scip": 1, "cpsat": 0.2}, leads=False),
    Rule("cover", "its rows are pairs, and dense",
         lambda f: len(f.model.rows) > Tuning.dense_pairs * f.size**2, {"clique": 1}),
    Rule("cover", "so few columns do that it needs no plan",
         lambda f: f.is_searchable and f.picks <= Tuning.few_picks and (f.is_dense or f.is_squat),
         {"backtrack": 1}),
    Rule("cover", "it is too large for most engines",
         lambda f: f.model.entries > Tuning.huge_entries,
         {**BEST_EFFORT, "dp": 4, "maxsat": unlimited(1)}, leads=False, each="local search"),
    Rule("connected", "it is too large for most engines", lambda f: f.size > Tuning.large_connected,
         {"local search": 6, "relaxation": 1, "dp": 2, "scip": unlimited(1),
          "maxsat": unlimited(0.3)}, leads=False),
    Rule("labelling", "a few labels may settle the rest", always,
         {"propagation": 1}, lambda f: f.trial / 20 + f.model.entries / 2e6),
    Rule("cover labelling", "it is narrow", lambda f: f.dp_within(Tuning.quick_dp), {"dp": 1}),

    # Trials, each after any DP that takes no longer
    Rule("cover", "few rows are open at once", lambda f: f.has_long_rows,
         {"sweep": 1}, lambda f: min(Tuning.short_dp, f.seconds("dp") / 2)),
    Rule(ALL, "a better solution and bound", always,
         {"local search": 1, "relaxation": 1}, lambda _: 0),
    Rule("cover", "few columns do",
         lambda f: f.is_searchable and f.picks <= Tuning.few_picks, {"backtrack": 1}),
    Rule("connected lazy", "few columns do",
         lambda f: f.is_searchable and f.picks <= Tuning.few_lazy_picks, {"backtrack": 1}),
    Rule(PLANNED, "it is narrow", lambda f: f.dp_within(f.trial), {"dp": 1}),
    Rule("cover", "disjoint cliques nearly meet its cost", lambda f: f.is_near_cliques,
         {"maxsat": 1}, lambda _: 5 * Tuning.lead, each="maxsat"),
    Rule("lazy", "the known rows may be enough", always,
         {"hitting set": 1}, lambda f: 4 * f.trial + f.size / 2000),
    Rule("cover", "the search has no fast kernel for a least size",
         lambda f: f.model.min_size and f.is_near(f.run.incumbent.bound, 3 * Tuning.near_gap),
         {"scip": 1}, lambda f: f.trial),
    Rule("cover connected", "its tree may be small",
         lambda f: f.picks <= (Tuning.provable_picks if f.has_long_rows else Tuning.trial_picks),
         {"backtrack": 1}, lambda f: f.trial),
    Rule(PLANNED, "it is narrow", lambda f: f.dp_within(Tuning.short_dp), {"dp": 1}),
    Rule("labelling", "its tree may be small", lambda f: f.size <= Tuning.large_labelling,
         {"propagation": 1}, lambda f: f.trial),
    Rule("labelling", "it is small", lambda f: assignments(f.model) <= Tuning.moment, {"brute": 1}),
    Rule("cover", "its relaxation may be whole", lambda f: f.is_nearly_whole,
         {"scip": 1}, lambda f: min(f.trial, Tuning.lead)),
    Rule(PLANNED, "it is narrow in a better order",
         lambda f: f.dp_within(Tuning.lone_dp, f.planning), {"dp": 1}),

    # Races. The first that holds is the last.
    Rule("cover labelling", "its sites are narrow enough for pruned tables",
         lambda f: f.has_narrow_sites and f.run.incumbent.gains["sweep"] <= 1,
         {"pruned dp": 12, "cpsat": 2, "maxsat": 0.3, "scip": 0.3, **ESCORT, "dp": 1}),
    Rule("cover labelling", "no proof is in sight", lambda f: f.is_limited and f.is_hopeless,
         {**BEST_EFFORT, "dp": 15, "cpsat": lambda f: f.model.entries < Tuning.huge_entries},
         leads=False, each="local search"),
    Rule("cover", "its weights are beyond machine numbers", lambda f: f.model.is_big,
         {"maxsat": 1, "backtrack": 1, **ESCORT}),
    Rule("cover", "most columns are in rows of two", lambda f: f.is_paired,
         {"maxsat": 0.8, "clique": searching(0.3), "backtrack": searching(0.2), "cpsat": 0.1,
          **ESCORT}, each="maxsat"),
    Rule("cover", "the sweep was closing the gap", lambda f: f.run.incumbent.gains["sweep"] > 1,
         {"sweep": 2, "backtrack": 1, "cpsat": 1, "maxsat": 0.3, "dp": ESCORT["dp"],
          "pruned dp": lambda f: 3 * f.has_narrow_sites, "local search": heuristic(30_000)}),
    Rule("cover", "few enough columns do", lambda f: f.is_shallow,
         {"backtrack": 2.5, "cpsat": 0.5, "maxsat": 0.3, "scip": 0.2, **ESCORT}, wide="backtrack"),
    Rule("cover", "its weights make the relaxation nearly whole", lambda f: f.is_weighted,
         {"cpsat": 2.2, "scip": 0.4, "backtrack": searching(0.3), "maxsat": 0.1, **ESCORT}),
    Rule("cover", "many rows to a column suit clause learning",
         lambda f: f.model.is_plain and len(f.model.rows) > 2 * f.size,
         {"maxsat": 2, "cpsat": 0.5, "backtrack": searching(0.5), **ESCORT}),
    Rule("cover", "cuts will tighten its relaxation",
         lambda f: f.model.entries > Tuning.long_rows * len(f.model.rows) or f.model.has_demands,
         {"cpsat": 2, "scip": 0.3, "maxsat": 0.3, "backtrack": searching(0.3), **ESCORT}),
    Rule("cover", "its rows are short", always,
         {"maxsat": 0.9, "cpsat": 0.7, "scip": 0.3, "backtrack": searching(0.2), **ESCORT}),
    Rule("connected", "the DP will end, but another engine may be sooner",
         lambda f: f.seconds("dp") < 3 * f.run.clock.left,
         {**JOINED, "backtrack": lambda f: 10 if f.picks <= Tuning.searchable_connected else 1,
          "maxsat": 3, "scip": 3}, leads=False),
    Rule("connected", "few enough columns do",
         lambda f: f.is_searchable and f.picks <= Tuning.searchable_connected,
         {"backtrack": 10, "scip": 0.4, **JOINED}, wide="backtrack"),
    Rule("connected", "it takes many cuts to join", always,
         {"maxsat": 1, "scip": 1, "cpsat": 0.3, "backtrack": 0.3, **JOINED}),
    Rule("lazy", "few enough columns do", lambda f: f.picks <= Tuning.searchable_forts,
         {"backtrack": 1, "maxsat": 1, **LAZY}),
    Rule("lazy", "cores stay valid as rows are added", always,
         {"maxsat": 2, "scip": lambda f: 0 if f.model.unit else 2, **LAZY}),
    Rule("labelling", "no engine is clearly best", always,
         {"cpsat": 1.8, "sat": 0.8, "maxsat": lambda f: 0.7 * f.has_objective, "scip": 0.5,
          "propagation": 0.5, **ESCORT, "dp": 1}),
]
# fmt: on
