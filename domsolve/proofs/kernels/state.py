"""What the search for a proof works on."""

from typing import NamedTuple

from ...runtime.arrays import Array, Lists


class Tree(NamedTuple):
    """Row i says that its amounts add up to `least[i]` or more. The last one limits the cost."""

    rows: Lists
    row_amounts: Lists
    columns: Lists
    column_amounts: Lists
    least: Array
    row_scale: Array  # the tableau has each row divided by this
    row_index: Array  # of each row in the file
    name: Array  # of each column in the file
    conflicts: Lists
    conflict_index: Array  # for each item of `conflicts`
    scaled_cost: Array  # the size of each column's cost, for branching
    limit: float  # on the tableau's objective
    goal: float  # a little more, which lets coarser prices refute a node
    slip: float  # how far the ratio test may overshoot
    finest: float  # the scale of the largest price, so that every sum fits in 63 bits
    # The node:
    value: Array
    reason: Array  # the constraint that fixed a column
    trail: Array  # the fixed columns, in order
    residual: Array  # what a row lacks if the free columns do their worst
    max_activity: Array  # what they can add to that
    splits: Array
    # By level, which is the number of columns that were picked by branching:
    pool: Array
    start: Array
    height: Array
    width: Array
    basic: Array
    nonbasic: Array
    upper: Array
    norm: Array
    # Scratch space:
    kept: Array
    price: Array
    multiplier: Array
    load: Array
    part: Array
    tokens: Array
    counters: Array
    sizes: Array  # of the closed splits: the nodes on their first sides, and on both
