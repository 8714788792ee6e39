"""Take the better parts of one selection of columns into a cover that has no demands."""

import numpy as np

from ....runtime.arrays import Array, Lists, members
from ....runtime.jit import hot_kernel


@hot_kernel
def splice(
    rows: Lists, columns: Lists, weight: Array, cover: Array, other: Array, seen: Array, part: Array
) -> None:
    """Change `cover` to `other` wherever that opens no row and costs no more.

    The columns on which they differ fall into parts, joined by the rows that no common column
    closes. No two parts share such a row, so each is chosen by itself. Nothing may be `seen` yet:
    its first entries stand for the rows, and the rest for the columns.
    """
    m = len(rows.starts) - 1
    for first in range(len(cover)):
        if cover[first] == other[first] or seen[m + first]:
            continue
        part[0], seen[m + first] = first, True
        done, count, dearer, closes = 0, 1, 0, True
        while done < count:
            column, done = np.int64(part[done]), done + 1
            dearer += weight[column] if other[column] else -weight[column]
            for row in members(columns, column):
                if seen[row]:
                    continue
                seen[row], common, closed = True, False, False
                for rival in members(rows, row):
                    common |= cover[rival] & other[rival]
                    closed |= other[rival]
                closes &= closed
                if not common:
                    for rival in members(rows, row):
                        if cover[rival] != other[rival] and not seen[m + rival]:
                            part[count], seen[m + rival], count = rival, True, count + 1
        if closes and dearer <= 0:
            for column in part[:count]:
                cover[column] = other[column]
