"""A quick test of whether one list lies within another, which most reductions need."""

import numpy as np

from ...runtime.arrays import Lists, members
from ...runtime.jit import kernel


@kernel
def has_nested_lists(lists: Lists, width: int) -> bool:
    """It takes a bit of memory for each list and each possible item."""
    count = len(lists.starts) - 1
    words = (count + 63) >> 6
    holders, wider = np.zeros((width, words), np.int64), np.empty(words, np.int64)
    for owner in range(count):
        for item in members(lists, owner):
            holders[item, owner >> 6] |= 1 << (owner & 63)
    for owner in range(count):
        for word in range(words):
            wider[word] = ~(1 << (owner & 63)) if word == owner >> 6 else -1
        left = -1
        for item in members(lists, owner):
            left = 0
            for word in range(words):
                wider[word] &= holders[item, word]
                left |= wider[word]
            if not left:
                break
        if left:
            return True
    return False
