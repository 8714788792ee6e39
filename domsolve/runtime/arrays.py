"""The array types and small helpers that kernels share."""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from .jit import intrinsic, kernel, step
from .lists import Lists as Lists

Array = NDArray[Any]
# A set is an array of two rows. One has its items LISTED; the other has them MARKED, or has the
# PLACE of each in that list.
LISTED, MARKED, PLACE = 0, 1, 1


def aligned(dtype: Any, *shape: int) -> Array:
    """Zeros that start on a cache line."""
    size = np.dtype(dtype).itemsize
    for length in shape:
        size *= length
    raw = np.zeros(size + 128, np.uint8)
    return np.ndarray(shape, dtype, raw, -raw.ctypes.data % 64)


def borrowed_view(context: Any, builder: Any, kind: Any, data: Any, length: Any) -> Any:
    """For an intrinsic: an array of one dimension that holds no reference."""
    from numba.np.arrayobj import populate_array  # slow to import, and only for compiling

    view, size = (
        context.make_array(kind)(context, builder),
        context.get_abi_sizeof(context.get_data_type(kind.dtype)),
    )
    populate_array(view, data, [length], [length.type(size)], size, None)
    return view._getvalue()


@intrinsic
def members(context: Any, lists: Any, index: Any) -> Any:
    """List `index`, as a view that holds no reference. A step may not return a slice."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        starts, items = (
            context.make_array(lists[i])(context, builder, builder.extract_value(args[0], i))
            for i in (0, 1)
        )
        if context.enable_boundscheck:
            count = builder.sub(starts.nitems, starts.nitems.type(1))
            cgutils.do_boundscheck(context, builder, args[1], count)
        begin, end = (
            builder.load(builder.gep(starts.data, [builder.add(args[1], args[1].type(i))]))
            for i in (0, 1)
        )
        data = builder.gep(items.data, [begin])
        return borrowed_view(context, builder, lists[1], data, builder.sub(end, begin))

    return lists[1](lists, types.int64), emit


@step
def mix(value: Any) -> Any:
    """The SplitMix64 hash."""
    x = np.uint64(value) + np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((x ^ (x >> np.uint64(31))) >> np.uint64(1))


@kernel
def grown(array: Array, needed: int) -> Array:
    """`array`, or a longer copy, with room for `needed` entries."""
    if needed <= len(array):
        return array
    larger = np.empty(2 * needed, array.dtype)
    for i in range(len(array)):
        larger[i] = array[i]
    return larger
