"""What the bitset search works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import aligned
from .avx2 import LOOKUPS

CHUNK = 16  # rows to a vector
BLOCK = 32  # columns to a vector
NIBBLES = CHUNK * BLOCK // 4 * LOOKUPS  # bytes to a tile, by column and again by row


class Search(NamedTuple):
    """One worker's stack. Level 0 is the whole cover; level d + 1 is the node after d picks."""

    by_row: NDArray[np.int32]  # [level][block][row]: 32 columns to a word
    by_column: NDArray[np.int16]  # [level][block][chunk][column]: 16 rows to a word
    nibbles: NDArray[np.uint8]  # [level]: both again, if the processor wants them for look-ups
    name: NDArray[np.int32]  # [level][column]: its number in the cover
    level_price: NDArray[np.float32]
    level_load: NDArray[np.int16]
    level_candidates: NDArray[np.uint32]
    branches: NDArray[np.uint32]  # [level]: the columns still to be tried
    rows: NDArray[np.int64]
    chunks: NDArray[np.int64]
    blocks: NDArray[np.int64]
    total: NDArray[np.int64]
    tried: NDArray[np.int64]
    picked: NDArray[np.int32]
    conflicts: NDArray[np.bool_]  # column by column; empty if there are none
    free: NDArray[np.bool_]  # the columns that the root may pick
    # The node being bounded, in the terms of its parent's matrix:
    open_rows: NDArray[np.uint16]
    candidates: NDArray[np.uint32]
    price: NDArray[np.float32]
    load: NDArray[np.int16]
    # Scratch space:
    planes: NDArray[np.int16]
    tiers: NDArray[np.int32]
    crowd: NDArray[np.float32]
    whole_rows: NDArray[np.int32]  # a vector each: 63 rows, and then the candidates
    spare_rows: NDArray[np.int32]
    spare_columns: NDArray[np.int16]
    counters: NDArray[np.int64]


def stack_bytes(rows: int, columns: int, depth: int) -> int:
    """Without the nibbles, which triple it, so that every processor picks the same search."""
    return (depth + 4) * (rows + 2 * CHUNK) * (columns + 2 * BLOCK) // 4


def new_search(matrix: NDArray[np.bool_], conflicts: NDArray[np.bool_], depth: int) -> Search:
    """A stack for up to `depth` picks from a rows-by-columns matrix."""
    rows, columns = matrix.shape
    chunks, blocks, levels = -(-rows // CHUNK), -(-columns // BLOCK), depth + 2
    height, width = (chunks + 1) * CHUNK, (blocks + 1) * BLOCK  # room for a vector to overhang
    s = Search(
        by_row=aligned(np.int32, levels, height * (blocks + 1)),
        by_column=aligned(np.int16, levels, width * (chunks + 1)),
        nibbles=aligned(np.uint8, levels, 2 * NIBBLES * chunks * blocks),
        name=aligned(np.int32, levels, width),
        level_price=aligned(np.float32, levels, height),
        level_load=aligned(np.int16, levels, width),
        level_candidates=aligned(np.uint32, levels, blocks + 1),
        branches=aligned(np.uint32, levels, blocks + 1),
        rows=aligned(np.int64, levels),
        chunks=aligned(np.int64, levels),
        blocks=aligned(np.int64, levels),
        total=aligned(np.int64, levels),
        tried=aligned(np.int64, levels),
        picked=aligned(np.int32, levels),
        conflicts=conflicts,
        free=np.zeros(columns, np.bool_),
        open_rows=aligned(np.uint16, chunks + 1),
        candidates=aligned(np.uint32, blocks + 1),
        price=aligned(np.float32, height),
        load=aligned(np.int16, width),
        planes=aligned(np.int16, 32 * (chunks + 1)),
        tiers=aligned(np.int32, 32 * (blocks + 1)),
        crowd=aligned(np.float32, height),
        whole_rows=aligned(np.int32, 64 * CHUNK),
        spare_rows=aligned(np.int32, height),
        spare_columns=aligned(np.int16, width * (chunks + 1)),
        counters=aligned(np.int64, 8),
    )
    padded = np.zeros((chunks * CHUNK, blocks * BLOCK), np.bool_)
    padded[:rows, :columns] = matrix
    by_row = np.packbits(padded, axis=1, bitorder="little").view(np.int32)
    by_column = np.packbits(padded.T.copy(), axis=1, bitorder="little").view(np.int16)
    s.by_row[0, : by_row.size] = by_row.T.ravel()
    s.by_column[0, : by_column.size] = (
        by_column.reshape(blocks, BLOCK, chunks).swapaxes(1, 2).ravel()
    )
    s.name[0, :columns] = np.arange(columns)
    s.level_price[0, :rows] = 1
    s.rows[0], s.chunks[0], s.blocks[0] = rows, chunks, blocks
    return s
