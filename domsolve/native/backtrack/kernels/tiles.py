"""A matrix of coefficients as tiles of 32 short integers, and its two products with a vector.

A frame holds the rows that were open, and the columns that were candidates, when it was built.
Tiles that would be all zero are left out, so a column with one row, such as a penalty, is cheap.
A coefficient counts for no more than its row still lacks.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ....runtime.arrays import members
from ....runtime.jit import intrinsic, step
from ....runtime.simd import Vector, address_of, call, load, lowest, minimum, pointer, splat, store
from .prices import WORK
from .weighted_stack import LANES, TILE, Search

_SHORTS, _REALS = ir.VectorType(ir.IntType(16), LANES), ir.VectorType(ir.FloatType(), LANES)


@intrinsic
def load_shorts(_: Any, address: Any, offset: Any) -> Any:
    """Sixteen short integers, as floats."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = address_of(context, builder, args[0], args[1], _SHORTS)
        return builder.sitofp(builder.load(start, align=1, typ=_SHORTS), _REALS)

    return Vector(types.float32)(address, types.int64), emit


@intrinsic
def store_shorts(_: Any, address: Any, offset: Any, vector: Any) -> Any:
    """Round floats from 0 to 32,767 down and write them. Returns them as rounded."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = address_of(context, builder, args[0], args[1], _SHORTS)
        whole = builder.fptosi(args[2], ir.VectorType(ir.IntType(32), LANES))
        builder.store(builder.trunc(whole, _SHORTS), start, align=1)
        return builder.sitofp(whole, _REALS)

    return vector(address, types.int64, vector), emit


@intrinsic
def above(_: Any, vector: Any, other: Any) -> Any:
    """The mask of the lanes in which one vector of floats exceeds another."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *args), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(vector, other), emit


@intrinsic
def lane_peak(_: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return call(builder, f"llvm.vector.reduce.fmax.{vector.suffix}", ir.FloatType(), args[0])

    return types.float32(vector), emit


@intrinsic
def divide(_: Any, vector: Any, other: Any) -> Any:
    return vector(vector, other), lambda context, builder, signature, args: builder.fdiv(*args)


@step
def padded(count: int) -> int:
    return (count + TILE - 1) & -TILE


@step
def build_tiles(s: Search, frame: int) -> None:
    """From the cover's lists, once the frame's rows and columns are named."""
    row_name, name = pointer(s.row_name, frame), pointer(s.name, frame)
    place, slot = pointer(s.row_place, 0), pointer(s.slot, 0)
    across, down = pointer(s.across, frame), pointer(s.down, frame)
    tile_row, tile_start = pointer(s.tile_row, frame), pointer(s.tile_start, frame)
    block_end, column_end = pointer(s.block_end, frame), pointer(s.column_end, frame)
    for row in range(s.height[frame]):
        place[row_name[row]], slot[row] = row, -1
    wide = tall = first = 0
    for column in range(s.width[frame]):
        if column % TILE == 0:
            first = wide
        amounts, start = members(s.amounts, name[column]), -1
        for i, named in enumerate(members(s.columns, name[column])):
            row = np.int64(place[named])
            if row < 0:
                continue
            if slot[row] < first:
                store(across, wide * TILE, splat(np.int16(0)))
                slot[row], tile_row[wide], wide = wide, row, wide + 1
            across[slot[row] * TILE + (column & (TILE - 1))] = amounts[i]
            if row & -TILE != start:
                store(down, tall * TILE, splat(np.int16(0)))
                start = tile_start[tall] = row & -TILE
                tall += 1
            down[(tall - 1) * TILE + (row & (TILE - 1))] = amounts[i]
        block_end[column // TILE + 1], column_end[column + 1] = wide, tall
        s.counters[WORK] += len(amounts)
    for row in range(s.height[frame]):
        place[row_name[row]] = -1


@step
def compute_loads(s: Search, level: int, frame: int) -> int:
    """Each column's sum of `s.rounded` over its rows. Returns the number of tiles read."""
    across, tile_row = pointer(s.across, frame), pointer(s.tile_row, frame)
    ends, price, residual = (
        pointer(s.block_end, frame),
        pointer(s.rounded, 0),
        pointer(s.residual, level),
    )
    blocks = padded(s.width[frame]) // TILE
    for b in range(blocks):
        total = splat(np.int16(0))
        if s.capped:
            for tile in range(ends[b], ends[b + 1]):
                row = tile_row[tile]
                total = total + minimum(load(across, tile * TILE), residual[row]) * price[row]
        else:
            for tile in range(ends[b], ends[b + 1]):
                total = total + load(across, tile * TILE) * price[tile_row[tile]]
        store(pointer(s.load, 0), b * TILE, total)
    return np.int64(ends[blocks])


@step
def clear_activity(s: Search, frame: int) -> None:
    for start in range(0, s.height[frame], TILE):
        store(pointer(s.activity, 0), start, splat(np.int16(0)))


@step
def add_activity(s: Search, level: int, frame: int, first: int, columns: int) -> int:
    """Give the rows `s.portion` of each column in a mask. Returns the number of tiles read."""
    down, tile_start = pointer(s.down, frame), pointer(s.tile_start, frame)
    ends, activity, residual = (
        pointer(s.column_end, frame),
        pointer(s.activity, 0),
        pointer(s.residual, level),
    )
    tiles = 0
    while columns:
        column = first + lowest(columns)
        columns &= columns - 1
        portion = pointer(s.portion, 0)[column]
        for tile in range(ends[column], ends[column + 1]):
            start = tile_start[tile]
            given = minimum(load(down, tile * TILE), load(residual, start)) * portion
            store(activity, start, load(activity, start) + given)
        tiles += ends[column + 1] - ends[column]
    return tiles
