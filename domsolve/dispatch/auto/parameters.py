"""The thresholds of `auto`. `python -m benchmarks.refit` fits them."""

from ... import backends
from ...engine.parameters import Parameter, Parameters, parameter


class Tuning(Parameters):
    # Shapes
    dense_ratio = parameter(10.0, "rows for each in a column, up to which it is dense", small=2.0)
    dense_pairs = parameter(0.04, "of all pairs as rows, from which `clique` wins", 2.0, off=9)
    long_rows = parameter(4.5, "columns to a row, from which relaxations beat logic", small=5.0)
    cut_rows = parameter(5.5, "the same, up to which cuts pay for coverage", small=8.0)
    near_gap = parameter(0.02, "within which SCIP may end at the root", small=1.0)
    near_cliques = parameter(0.03, "the gap to disjoint cliques that SAT closes", 1.0, off=-1)
    # Sizes
    instant = parameter(1 << 10, "labellings that `brute` tries at once", small=4, off=0)
    moment = parameter(1 << 16, "and those that it tries before a race starts", small=16, off=0)
    small_part = parameter(3000, "columns of components that are planned together", small=5)
    large_labelling = parameter(2000, "vertices, from which a set comes before a proof", small=10)
    large_connected = parameter(3000, "the same for a connected cover", small=10)
    huge_entries = parameter(2_000_000, "beyond what a general solver gets through", small=60)
    raced_remainder = parameter(100_000, "entries of coverage that others may join in", small=60)
    greedy_first = parameter(200_000, "entries from which a set precedes the reductions", small=30)
    # Picks of the best solution, which say how deep the search would go
    few_picks = parameter(24, "up to which no other engine comes near the search", small=2)
    few_lazy_picks = parameter(11, "the same under lazy constraints", small=1)
    searchable_picks = parameter(75, "up to which the search is the likeliest winner", small=4)
    searchable_connected = parameter(45, "the same for a connected cover", small=4)
    searchable_forts = parameter(25, "the same under other lazy constraints", small=3)
    trial_picks = parameter(200, "up to which the search is worth a trial", small=3)
    provable_picks = parameter(1000, "beyond which only short rows allow a proof", small=4)
    first_dives = parameter(6, "in vain, before columns are fixed by reduced cost", small=2)
    quick_dives = parameter(200, "rows, up to which they precede any reduction", small=5)
    # Seconds
    trial_seconds = parameter(0.1, "of a trial: less than a solver takes to load", small=1e-4)
    trial_rate = parameter(20_000, "entries for each further second", small=10**9, least=1000)
    coverage_seconds = parameter(0.08, "for the tree of `coverage` before a race", small=1e-6)
    hurry = parameter(4.0, "times the greedy's, that reducing a large cover needs", small=4.0)
    hurry_rate = parameter(1e6, "entries that are surely reduced in one", small=1e9, least=1e5)
    glance_rate = parameter(1e7, "entries for each, in a trial of reductions", 1e7, least=1e3)
    quick_dp = parameter(0.03, "so short a DP runs before anything else", small=-0.9, least=-1.0)
    short_dp = parameter(0.3, "one this short needs no better order", small=0.0, least=-1.0)
    lone_dp = parameter(2.0, "one this short runs with no race", small=0.0, least=-1.0)
    planning_rate = parameter(400, "columns for each second of planning", small=400, least=1)
    lead = parameter(2.0, "before the less likely winners are launched", small=0.01)
    patience = parameter(0.1, "an inexact engine with no time limit must gain within", small=0.002)
    reward = parameter(0.5, "part of a turn that is free if it narrows the gap", 0.9, 0, 0.9, 0)


def all_parameters() -> dict[tuple[type[Parameters], str], Parameter]:
    """Those of `auto` and of every registered engine."""
    owners: list[type[Parameters]] = [
        Tuning,
        *(backends.get(name).parameters for name in backends.BACKENDS),
    ]
    return {(owner, name): each for owner in owners for name, each in owner.declared.items()}
