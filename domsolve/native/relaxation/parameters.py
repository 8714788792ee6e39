"""The bounds' parameters."""

from ...engine.parameters import Parameters, parameter


class Tuning(Parameters):
    block_entries = parameter(2_000_000, "up to which blocks of rows are solved", small=100, off=0)
    first_block = parameter(64, "rows of the first blocks", small=6, least=4)
    growth = parameter(1.3, "of the blocks, from round to round", small=2.0, least=1.3)
    worthwhile = parameter(0.02, "of the gap, that a size of block should close", small=0.1)
    brief = parameter(2_000_000, "work on a block between two looks at the clock", small=1000)
    most_passes = parameter(3000, "over the rows, to improve the prices", small=100)
    wide = parameter(5.0, "columns to a row, from which a core is priced", small=1.5, off=1e9)
    core_columns = parameter(5, "that each row brings into the core", small=2, least=1)
