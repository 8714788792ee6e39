"""Fitted on road networks. Work is counted in pairs of states."""

from ...engine.parameters import Parameters, parameter


class Tuning(Parameters):
    largest_dense = parameter(7000, "entries of a table that stays dense", small=30, least=1)
    unpriced_work = parameter(30_000, "of a step that is taken without prices", small=30)
    pricing_states = parameter(10_000, "what new prices cost, besides the states", small=1000)
    first_beam = parameter(64, "states to a table in the first dive", small=2, least=1)
    work_per_dive = parameter(4, "for the exact tables, against a dive's", small=4, least=1)
    caution = parameter(1.0, "times a step's work must be saved up for it", small=1.0, off=0)
    batch = parameter(1 << 19, "unions between two looks for dominated states", small=16, least=8)
    group = parameter(512, "states that are compared with each other", small=16, least=8)
    iterations = parameter(50, "of the prices, for each heat", small=6, least=1)
    # On sites
    union_work = parameter(15, "nodes of a trie for each union", small=15, least=1)
    comparisons = parameter(300, "nodes in the search for a dominating state", small=30, least=1)
    spare_beams = parameter(4, "a dive's unions that are compared, in beams", small=4, least=1)
    balancings = parameter(8, "passes over the prices, for each heat", small=3, least=1)
    layers = parameter(1.2, "columns to a vertex, beyond which they are merged", small=1.2)
    planning = parameter(0.25, "seconds of search for an order", small=0.01)
    screened_states = parameter(200, "from which new prices are used to shrink a table", small=2)
    widest_sites = parameter(24, "of a quick order, beyond which there is no hope", 24, off=-1)
    site_degree = parameter(8.0, "the mean degree beyond which steps are too many", small=8.0)
    site_entries = parameter(20_000, "entries of a model for each second that is left", 20_000)
