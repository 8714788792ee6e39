"""Renumber a sparse matrix so that what is used together lies together in memory."""

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel


@hot_kernel
def breadth_first(rows: Lists, columns: Lists, order: Array, seen: Array, names: Array) -> None:
    """Put the rows into `order`, and number in `names` the columns that they reach.

    No row may be `seen` yet, and all the names must be negative.
    """
    head = tail = named = 0
    for first in range(len(order)):
        if not seen[first]:
            order[tail], seen[first], tail = first, True, tail + 1
        while head < tail:
            for column in members(rows, np.int64(order[head])):
                if names[column] < 0:
                    names[column], named = named, named + 1
                    for row in members(columns, column):
                        if not seen[row]:
                            order[tail], seen[row], tail = row, True, tail + 1
            head += 1


@hot_kernel
def transpose(
    lists: Lists, values: Array, order: Array, names: Array, ends: Array, items: Array, moved: Array
) -> None:
    """Append i to list `names[item]` of the result, for each item of list `order[i]`.

    `ends` says where each list of the result goes on. `values`, unless empty, move with the items.
    """
    for i in range(len(order)):
        for entry in range(lists.starts[order[i]], lists.starts[order[i] + 1]):
            name = names[lists.items[entry]]
            items[ends[name]] = i
            if len(values):
                moved[ends[name]] = values[entry]
            ends[name] += 1
