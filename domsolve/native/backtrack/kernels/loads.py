"""The two products of a level's bit matrix with a vector, where the search spends its time.

A column's load is the sum of its rows' prices. A row's crowding counts its columns in three tiers
of load, which weigh seven, three and one.

Both are population counts over bit planes, or with AVX2 look-ups of four bits at a time.
"""

import numpy as np

from ....runtime.jit import step
from ....runtime.simd import Lanes, at_least, differs, load, pointer, popcount, splat, where
from .avx2 import (
    LOOKUPS,
    column_sums,
    column_totals,
    row_sums,
    row_totals,
    store_nibbles,
    store_sums,
)
from .bitset_stack import BLOCK, CHUNK, NIBBLES, Search

PLANES = 5

if LOOKUPS:

    @step
    def prepare_level(s: Search, level: int) -> None:
        by_column, by_row = pointer(s.by_column, level), pointer(s.by_row, level)
        for tile in range(s.chunks[level] * s.blocks[level]):
            columns, rows = load(by_column, tile * BLOCK), load(by_row, tile * CHUNK)
            store_nibbles(pointer(s.nibbles, level), 2 * tile * NIBBLES, columns)
            store_nibbles(pointer(s.nibbles, level), (2 * tile + 1) * NIBBLES, rows)

    @step
    def set_prices(s: Search, c: int, prices: Lanes) -> None:
        store_sums(pointer(s.planes, 0), c * 32, prices)

    @step
    def block_loads(s: Search, level: int, b: int, chunks: int) -> Lanes:
        nibbles, tables = pointer(s.nibbles, level), pointer(s.planes, 0)
        total = splat(np.int16(0))
        for c in range(chunks):
            total = total + column_sums(nibbles, 2 * (b * chunks + c) * NIBBLES, tables, c * 32)
        return column_totals(total)

    @step
    def set_tiers(s: Search, b: int, loads: Lanes, floors: tuple[int, int, int]) -> None:
        weights = splat(np.int16(0))
        for floor in floors:
            weights = weights + weights + where(at_least(loads, floor), splat(np.int16(1)), 0)
        store_sums(pointer(s.tiers, 0), b * 32, weights)

    @step
    def chunk_crowding(s: Search, level: int, c: int, chunks: int, blocks: int) -> Lanes:
        nibbles, tables = pointer(s.nibbles, level), pointer(s.tiers, 0)
        total = splat(np.int16(0))
        for b in range(blocks):
            total = total + row_sums(nibbles, (2 * (b * chunks + c) + 1) * NIBBLES, tables, b * 32)
        return row_totals(total)

else:

    @step
    def prepare_level(s: Search, level: int) -> None:
        """Bit planes work on the matrix as it is."""

    @step
    def set_prices(s: Search, c: int, prices: Lanes) -> None:
        for p in range(PLANES):
            pointer(s.planes, 0)[c * PLANES + p] = differs(prices & (1 << p), 0)

    @step
    def block_loads(s: Search, level: int, b: int, chunks: int) -> Lanes:
        by_column, planes = pointer(s.by_column, level), pointer(s.planes, 0)
        ones = twos = fours = eights = sixteens = splat(np.int16(0))
        for c in range(chunks):
            rows = load(by_column, (b * chunks + c) * BLOCK)
            ones = ones + popcount(rows & planes[c * PLANES])
            twos = twos + popcount(rows & planes[c * PLANES + 1])
            fours = fours + popcount(rows & planes[c * PLANES + 2])
            eights = eights + popcount(rows & planes[c * PLANES + 3])
            sixteens = sixteens + popcount(rows & planes[c * PLANES + 4])
        return ones + twos * 2 + fours * 4 + eights * 8 + sixteens * 16

    @step
    def set_tiers(s: Search, b: int, loads: Lanes, floors: tuple[int, int, int]) -> None:
        for tier in range(3):
            pointer(s.tiers, 0)[3 * b + tier] = at_least(loads, floors[tier])

    @step
    def chunk_crowding(s: Search, level: int, c: int, chunks: int, blocks: int) -> Lanes:
        by_row, tiers = pointer(s.by_row, level), pointer(s.tiers, 0)
        high = middle = low = splat(np.int32(0))
        for b in range(blocks):
            columns = load(by_row, (b * chunks + c) * CHUNK)
            high = high + popcount(columns & tiers[3 * b])
            middle = middle + popcount(columns & tiers[3 * b + 1])
            low = low + popcount(columns & tiers[3 * b + 2])
        return high * 4 + middle * 2 + low
