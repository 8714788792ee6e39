"""Belief propagation: how likely each column is in a random cover, as light covers are favoured.

The equations are exact on trees, and nearly so on networks with few short cycles. There, cooling
them gives better covers than any local search does in a hundred times as long (after Zhao,
Habibulla and Zhou, "Statistical mechanics of the minimum dominating set problem").
"""

from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Array, Lists
from ....runtime.jit import hot_kernel

DAMPING = 0.3  # fitted: the part of its old value that a message keeps
TINY, RESCALE = 1e-100, 1e50
CERTAIN = 40.0  # a logarithm of odds


class Beliefs(NamedTuple):
    rows: Lists
    weight: Array  # against that of a typical pick
    message: Array  # for each entry: the chance that the row's other columns close it
    odds: Array  # against each column: the product of its messages, and of its own bias
    rescaled: Array  # how often its odds have been multiplied by RESCALE, to keep them in range
    without: Array  # for each entry of one row: the odds without that row's message


def new_beliefs(rows: Lists, weight: Array, coldness: float) -> Beliefs:
    odds = np.exp(np.minimum(coldness * weight, CERTAIN))
    message, without = np.ones(len(rows.items), np.float32), np.empty(np.diff(rows.starts).max())
    return Beliefs(rows, weight, message, odds, np.zeros(len(weight), np.int32), without)


@hot_kernel
def propagate(b: Beliefs, cooling: float, conviction: float) -> None:
    """Pass over the rows once. Then favour light covers more, and what is believed already."""
    starts, items = b.rows
    for row in range(len(starts) - 1):
        first, length, none = np.uint64(starts[row]), np.uint64(starts[row + 1] - starts[row]), 1.0
        for i in range(length):
            odds = b.without[i] = b.odds[np.uint32(items[first + i])] / b.message[first + i]
            none *= odds / (1 + odds)
        for i in range(length):
            column, odds = np.uint32(items[first + i]), b.without[i]
            closed = max(1 - none * (1 + odds) / odds, 1e-7)
            b.message[first + i] = DAMPING * b.message[first + i] + (1 - DAMPING) * closed
            odds *= b.message[first + i]
            if odds < TINY:
                odds, b.rescaled[column] = odds * RESCALE, b.rescaled[column] + 1
            elif odds > 1e-40 and b.rescaled[column]:
                odds, b.rescaled[column] = odds / RESCALE, b.rescaled[column] - 1
            b.odds[column] = odds
    for column in range(len(b.odds)):
        leaning = np.log(b.odds[column])
        if abs(leaning) < CERTAIN:
            b.odds[column] *= np.exp(min(cooling * b.weight[column], 1.0) + conviction * leaning)
