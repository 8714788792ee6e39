"""With NUMBA_BOUNDSCHECK=1, as in one pass of CI, each way to reach an array is checked."""

import os

import numpy as np
import pytest

from domsolve.runtime.arrays import Lists, members
from domsolve.runtime.jit import hot_kernel, step
from domsolve.runtime.simd import lane_sum, load, pointer, splat, store

pytestmark = pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="unchecked")
LAST_GOOD = [19, 1, 19, 19, 19, 1, 4, 4, 0]


@step
def reach(matrix, lists, way, i):
    if way == 0:
        return matrix[0, i]
    if way == 1:
        return matrix[i, 0]
    if way == 2:
        matrix[1, i] = 0
    if way == 3:
        return pointer(matrix, 0)[i]
    if way == 4:
        return pointer(matrix[0], i)[0]
    if way == 5:
        return pointer(matrix, i)[0]
    if way == 6:
        return lane_sum(load(pointer(matrix, 0), i))
    if way == 7:
        store(pointer(matrix, 0), i, splat(np.int32(0)))
    return len(members(lists, i)) if way == 8 else 0


@hot_kernel
def through_a_step(matrix, lists, way, i):
    return reach(matrix, lists, way, i)


@pytest.mark.parametrize(("way", "last"), list(enumerate(LAST_GOOD)))
def test_the_first_index_out_of_range_raises(way, last):
    arrays = np.zeros((2, 20), np.int32), Lists(np.zeros(2, np.int64), np.zeros(0, np.int32))
    assert through_a_step(*arrays, way, last) == 0
    with pytest.raises(IndexError):
        through_a_step(*arrays, way, last + 1)
