"""Price every column of a set cover, and write down the few that each row likes best."""

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel


@hot_kernel
def mark_cheapest(
    rows: Lists, live: Array, price: Array, reduced: Array, marked: Array, top: Array
) -> None:
    """Take the `live` rows' prices off `reduced`; then mark `len(top)` columns of each such row."""
    for row in live:
        if price[row] > 0:
            for column in members(rows, row):
                reduced[np.uint32(column)] -= price[row]
    for row in live:
        count, worst = 0, np.inf
        for column in members(rows, row):
            own = reduced[np.uint32(column)]
            if own < worst:
                count = min(count + 1, len(top))
                place = count - 1
                while place > 0 and reduced[top[place - 1]] > own:
                    top[place] = top[place - 1]
                    place -= 1
                top[place] = column
                worst = reduced[top[count - 1]] if count == len(top) else np.inf
        for place in range(count):
            marked[top[place]] = True
