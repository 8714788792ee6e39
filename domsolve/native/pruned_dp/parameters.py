"""Fitted on road networks. Work is counted in pairs of states."""

from ...engine.parameters import Parameters, parameter


class Tuning(Parameters):
    largest_dense = parameter(7000, "entries of a table that stays dense", small=30, least=1)
    unpriced_work = parameter(30_000, "of a step that is taken without prices", small=30)
    pricing_states = parameter(10_000, "what new prices cost, besides the states", small=1000)
    first_beam = parameter(64, "states to a table in the first dive", small=2, least=1)
    work_per_dive = parameter(4, "for the exact tables, against a dive's", small=4, least=1)
    batch = parameter(1 << 19, "unions between two looks for dominated states", small=16, least=8)
    group = parameter(512, "states that are compared with each other", small=16, least=8)
    iterations = parameter(50, "of the prices, for each heat", small=6, least=1)
