"""Fitted on geometric graphs."""

from ...engine.parameters import Parameters, parameter


class Tuning(Parameters):
    passes = parameter(400, "of the relaxation, for the prices", small=100)
    first_beam = parameter(64, "states in the first sweep", small=2, least=1)
    fewest = parameter(100, "states that may pile up before dominated ones go", small=4, least=2)
    most_open = parameter(125, "bits of the open rows, beyond which it has no chance", small=999)
    most_open_share = parameter(0.2, "the same, as a part of all rows' bits", small=9.0)
