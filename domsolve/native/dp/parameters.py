"""The dense tables' parameters."""

from ...engine.parameters import NEVER, Parameters, parameter


class Tuning(Parameters):
    dense_seconds = parameter(2.0, "of dense tables, worth pruning", small=1e-6, off=NEVER)
    table_slice = parameter(
        2_000_000, "entries between two looks at the clock", small=4096, least=512
    )
    part = parameter(
        60_000, "the fewest entries that a thread takes of a table", small=256, least=64
    )
    region = parameter(30_000, "columns by which a huge cover is judged", small=8, least=1)
