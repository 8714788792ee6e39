"""The search's parameters. Work is counted in units of a few nanoseconds."""

from ...engine.parameters import Parameters, parameter


class Tuning(Parameters):
    first_walk = parameter(150_000, "work of the local search before the tree", small=100)
    first_slice = parameter(1_000_000, "work in the tree before any thread starts", small=100)
    heuristics = parameter(1.0, "a factor on the time of its heuristics", small=1.0, off=0)
    first_dive = parameter(100_000, "work of the dive for a large irredundant set", small=100)
    tiny = parameter(64, "columns up to which one-word masks are tried", small=8, most=64, off=0)
    deep = parameter(18.0, "rows for each in a column, from which finer prices pay", small=4.0)
    brief = parameter(40_000, "work of a trial before a symmetry group is sought", small=100)
    symmetric_entries = parameter(500_000, "up to which symmetries are sought", small=200, off=0)
    few_rows = parameter(150, "beyond which a relaxation gives the first prices", small=10)
    cut_entries = parameter(300_000, "up to which the root gets cuts", small=500, off=0)
    few_entries = parameter(2000, "up to which the tree has a trial before any cuts", small=20)
    least_gain = parameter(0.07, "of the gap, for four rounds of cuts", small=0.2, least=0.01)
    worth_keeping = parameter(0.6, "of the gap, closed by cuts that the tree keeps", small=0.1)
