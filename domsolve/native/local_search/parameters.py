"""The local searches' parameters. Work is counted in units of a few nanoseconds."""

from ...engine.parameters import NEVER, Parameters, parameter


class Tuning(Parameters):
    tiled = parameter(1000, "columns from which a lattice is tiled", small=6, off=NEVER)
    many_picks = parameter(300, "from which swaps or annealing are used", small=4, off=NEVER)
    many_joined_picks = parameter(100, "the same for a connected cover", small=4, off=NEVER)
    belief_passes = parameter(4000, "the most in one cooling of the beliefs", small=100, off=0)
    lns_picks = parameter(100, "from which neighbourhoods are solved", small=4, off=NEVER)
    lns_work = parameter(20_000_000, "after which their gains are judged", small=10**6)
