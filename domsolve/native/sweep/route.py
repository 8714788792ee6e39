"""The order in which a sweep decides the columns, and where each open row has its bits.

A row is open from its first column to its last. What it still lacks is then within a range that is
the same for all states. A state holds its place in that range as so many set bits, so a state that
lacks no more of any row has a subset of the bits.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Array, Lists, members
from ...runtime.jit import hot_kernel, kernel

WORD, MOST_WORDS = 62, 4  # bits that are used of a key's word, and words
ROW, SHIFT, MASK, IF_SKIPPED, IF_PICKED, TOP, FIELDS = range(7)  # of a move
OPEN_BITS_PER_DOUBLING = 5  # fitted: of the number of states


class Route(NamedTuple):
    order: Array
    starts: Array  # of the moves for each step and word
    moves: Array  # how a step changes one row's level, which may then be at most TOP
    words: int


@kernel
def find_order(
    rows: Lists, columns: Lists, bits: Array, start: int, patience: float, most: float, order: Array
) -> float:
    """Greedily keep few bits open. Returns a measure of the states, or infinity beyond `most`.

    A column is charged for the rows that it opens, and credited with its share in closing each of
    its rows. It gains `patience` for each step that it has waited.
    """
    n, left = len(order), rows.starts[1:] - rows.starts[:-1]
    score, waiting, seen = np.zeros(n), np.empty(n, np.int64), np.zeros(n, np.bool_)
    for row in range(len(left)):
        for column in members(rows, row):
            score[column] += bits[row] * (1 - 1 / left[row])
    count, open_bits, total = 0, 0, 0.0
    for step in range(n):
        if count == 0:
            while seen[start]:
                start = (start + 1) % n
            waiting[0], seen[start], count = start, True, 1
        best, least = 0, np.inf
        for place in range(count):
            if score[waiting[place]] < least:
                best, least = place, score[waiting[place]]
        order[step], count = waiting[best], count - 1
        waiting[best] = waiting[count]
        for row in members(columns, order[step]):
            is_new = left[row] == len(members(rows, row))
            change = bits[row] * (1 / left[row] - 1 / max(left[row] - 1, 1) - is_new)
            left[row] -= 1
            open_bits += bits[row] * (np.int64(is_new) - np.int64(left[row] == 0))
            for column in members(rows, row):
                score[column] += change
                if not seen[column]:
                    score[column] += patience * step
                    waiting[count], seen[column], count = column, True, count + 1
        total += 2.0 ** (open_bits / OPEN_BITS_PER_DOUBLING)
        if total > most or open_bits > WORD * MOST_WORDS:
            return np.inf
    return total


@hot_kernel
def place_rows(
    columns: Lists, bits: Array, order: Array, left: Array, used: Array, place: Array
) -> int:
    """Give each row the first bits that are vacant. Returns the words needed, or 0 if too many.

    `left` starts as the rows' lengths, and `place` as -1.
    """
    words = 1
    for column in order:
        for row in members(columns, column):
            if place[row] < 0:
                field, at = (1 << min(bits[row], WORD)) - 1, 0
                while (at & 63) + bits[row] > WORD or used[at >> 6] >> (at & 63) & field:
                    at += 1
                    if at == 64 * MOST_WORDS:
                        return 0
                used[at >> 6] |= field << (at & 63)
                place[row], words = at, max(words, (at >> 6) + 1)
        for row in members(columns, column):
            left[row] -= 1
            if left[row] == 0:
                used[place[row] >> 6] ^= ((1 << bits[row]) - 1) << (place[row] & 63)
    return words


@hot_kernel
def write_moves(
    route: Route,
    columns: Lists,
    amounts: Array,
    bits: Array,
    place: Array,
    least: Array,
    max_activity: Array,
) -> None:
    """A negative amount is given by leaving the column out.

    `least` starts as the rows' demands, and follows the least that each can lack.
    `max_activity` follows what the undecided columns can give.
    """
    count = 0
    for step in range(len(route.order)):
        column = route.order[step]
        for word in range(route.words):
            for entry in range(columns.starts[column], columns.starts[column + 1]):
                row, amount = columns.items[entry], amounts[entry]
                if place[row] >> 6 == word:
                    move, fall = route.moves[count], min(least[row], abs(amount))
                    least[row], max_activity[row] = (
                        least[row] - fall,
                        max_activity[row] - abs(amount),
                    )
                    move[ROW], move[SHIFT] = row, place[row] & 63
                    move[MASK], move[TOP] = (1 << bits[row]) - 1, max_activity[row] - least[row]
                    move[IF_SKIPPED], move[IF_PICKED] = fall + min(amount, 0), fall - max(amount, 0)
                    count += 1
            route.starts[step * route.words + word + 1] = count
