"""Byte look-ups, which stand in for the instructions that AVX2 lacks.

With AVX-512, counting the bits of every lane is one instruction, and so is packing lanes. With AVX2
LLVM needs ten for the first, and a scalar loop for the second. Every result is the same either way.
"""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core.codegen import get_host_cpu_features

from ....runtime.jit import intrinsic
from ....runtime.simd import Vector, address_of, call, shuffle

_ASKED = config.CPU_FEATURES  # type: ignore[attr-defined]
_FEATURES = get_host_cpu_features() if _ASKED is None else _ASKED
LOOKUPS = "+avx2" in _FEATURES and "+avx512bitalg" not in _FEATURES  # numba caches by these too
_I8, _I16, _I32, _I64 = map(ir.IntType, (8, 16, 32, 64))


def _bytes(count: int) -> Any:
    return ir.VectorType(_I8, count)


def _in_parts(context: Any, builder: Any, address: Any, offset: Any, kind: Any, count: int) -> Any:
    whole = address_of(context, builder, address, offset, ir.ArrayType(kind, count))
    return builder.bitcast(whole, kind.as_pointer())


def _look_up(builder: Any, tables: Any, indices: Any) -> Any:
    """For two halves of 16 bytes: their entries in two tables of 16, or in the same one."""
    if tables.type.count == 16:
        tables = shuffle(builder, tables, [*range(16)] * 2)
    return call(builder, "llvm.x86.avx2.pshuf.b", tables.type, tables, indices)


@intrinsic
def store_sums(_: Any, address: Any, offset: Any, values: Vector) -> Any:
    """For each four lanes, write a table of the sums of their subsets, in 16 bytes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        narrow = builder.trunc(args[2], _bytes(values.lanes))
        start = _in_parts(context, builder, args[0], args[1], _bytes(32), values.lanes // 8)
        for pair in range(values.lanes // 8):
            group = shuffle(builder, narrow, range(pair // 2 * 16, pair // 2 * 16 + 16))
            sums, firsts = _bytes(32)(None), (pair % 2 * 8, pair % 2 * 8 + 4)
            for j in range(4):
                picks = [k + j if subset >> j & 1 else -1 for k in firsts for subset in range(16)]
                sums = builder.add(sums, _look_up(builder, group, sums.type(picks)))
            builder.store(sums, builder.gep(start, [_I32(pair)]), align=1)

    return types.void(address, types.int64, values), emit


@intrinsic
def store_nibbles(_: Any, address: Any, offset: Any, words: Vector) -> Any:
    """Write a byte for each four bits of every lane: first all the lowest, and so on.

    The first half of the lanes goes to the even places, and the second to the odd ones.
    """
    width, half = words.dtype.bitwidth // 8, words.lanes // 2
    lanes = [i + side for i in range(half) for side in (0, half)]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        octets = builder.bitcast(args[2], _bytes(64))
        octets = shuffle(
            builder, octets, [lane * width + k for k in range(width) for lane in lanes]
        )
        low = builder.and_(octets, octets.type([15] * 64))
        high = builder.lshr(octets, octets.type([4] * 64))
        starts = [k * words.lanes + side for k in range(width) for side in (0, 64)]
        both = shuffle(builder, low, [start + i for start in starts for i in range(half * 2)], high)
        builder.store(both, address_of(context, builder, args[0], args[1], both.type), align=1)

    return types.void(address, types.int64, words), emit


def _tile_sums(table_bytes: int, run: int) -> Any:
    """An intrinsic that looks up 128 nibbles. Any `run` of the results add up to under 256."""

    @intrinsic
    def apply(_: Any, nibbles: Any, offset: Any, tables: Any, start: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            def fetch(address: Any, offset: Any, kind: Any, k: int) -> Any:
                place = builder.gep(
                    _in_parts(context, builder, address, offset, kind, 4), [_I32(k)]
                )
                return builder.load(place, align=1, typ=kind)

            found = [
                _look_up(
                    builder,
                    fetch(args[2], args[3], _bytes(table_bytes), k),
                    fetch(args[0], args[1], _bytes(32), k),
                )
                for k in range(4)
            ]
            pairs = [
                builder.bitcast(reduce(builder.add, found[k : k + run]), ir.VectorType(_I16, 16))
                for k in range(0, 4, run)
            ]
            odd = [builder.lshr(part, part.type([8] * 16)) for part in pairs]
            return shuffle(builder, reduce(builder.add, pairs), range(32), reduce(builder.add, odd))

        return Vector(types.int16)(nibbles, types.int64, tables, types.int64), emit

    return apply


# Sums of these stay in the form that they come in: 16 pairs of bytes, then the odd bytes alone.
column_sums, row_sums = _tile_sums(16, 2), _tile_sums(32, 4)


def _unmix(builder: Any, sums: Any) -> Any:
    pairs, odd = (shuffle(builder, sums, range(start, start + 16)) for start in (0, 16))
    return shuffle(
        builder, builder.sub(pairs, builder.shl(odd, odd.type([8] * 16))), range(32), odd
    )


@intrinsic
def column_totals(_: Any, sums: Any) -> Any:
    """A sum of `column_sums`, as a lane for each of the 32 columns."""
    return sums(sums), lambda context, builder, signature, args: _unmix(builder, args[0])


@intrinsic
def row_totals(_: Any, sums: Any) -> Any:
    """A sum of `row_sums`, as a lane for each of the 16 rows."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = builder.zext(_unmix(builder, args[0]), ir.VectorType(_I32, 32))
        low, high = ([*range(i, i + 8), *range(i + 16, i + 24)] for i in (0, 8))
        return builder.add(shuffle(builder, wide, low), shuffle(builder, wide, high))

    return Vector(types.int32)(sums), emit


def _packing_order(context: Any, builder: Any, mask: Any, width: int) -> Any:
    """For a mask of eight lanes, each of `width` parts: the parts of the chosen ones, in order."""
    orders = (
        bytes(width * i + part for i in range(8) if chosen >> i & 1 for part in range(width))
        for chosen in range(256)
    )
    data = b"".join(order.ljust(8 * width, b"\0") for order in orders)
    table = context.insert_const_bytes(builder.module, data, f"packing{width}")
    rows = builder.bitcast(table, _bytes(8 * width).as_pointer())
    return builder.load(builder.gep(rows, [mask]), align=1, typ=_bytes(8 * width))


def _pack_eight(context: Any, builder: Any, mask: Any, lanes: Any) -> Any:
    if lanes.type.element == _I16:
        order = _packing_order(context, builder, mask, 2)
        whole = builder.bitcast(lanes, order.type)
        return call(builder, "llvm.x86.ssse3.pshuf.b.128", order.type, whole, order)
    order = builder.zext(_packing_order(context, builder, mask, 1), lanes.type)
    return call(builder, "llvm.x86.avx2.permd", lanes.type, lanes, order)


@intrinsic
def store_kept(_: Any, address: Any, offset: Any, mask: Any, vector: Vector) -> Any:
    """Write the lanes of `mask` from `address[offset]` on. Up to a vector after them is spoilt."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits, count = vector.dtype.bitwidth, vector.lanes
        start = _in_parts(context, builder, args[0], args[1], ir.IntType(bits), count)
        whole = builder.bitcast(args[3], ir.VectorType(ir.IntType(bits), count))
        for first in range(0, count, 8) if LOOKUPS else [0]:
            if LOOKUPS:
                kept = builder.and_(builder.lshr(args[2], _I64(first)), _I64(255))
                lanes = shuffle(builder, whole, range(first, first + 8))
                packed = _pack_eight(context, builder, kept, lanes)
            else:  # of integers, since LLVM can compress nothing else without AVX-512
                kept, flags = args[2], ir.VectorType(ir.IntType(1), count)
                lanes = builder.bitcast(builder.trunc(kept, ir.IntType(count)), flags)
                name = f"llvm.experimental.vector.compress.v{count}i{bits}"
                packed = call(builder, name, whole.type, whole, lanes, whole.type(None))
            builder.store(packed, builder.bitcast(start, packed.type.as_pointer()), align=1)
            start = builder.gep(start, [builder.ctpop(kept)])

    return types.void(address, types.int64, types.int64, vector), emit
