"""Bit tricks and 512-bit vectors for numba, as generic LLVM instructions.

Nothing here names a processor: LLVM maps a vector to one AVX-512 register, two AVX2 registers
or four NEON ones. A mask is an integer with one bit per lane. Under NUMBA_BOUNDSCHECK a pointer is
a view of the rest of its array, or of its row, so that every access through it is checked.
"""

import operator
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.extending import lower_builtin, models, register_model, type_callable

from .arrays import borrowed_view
from .jit import intrinsic

Pointer = Any  # into an array, as `pointer` makes it
Lanes = Any  # a value of the type Vector
BITS = 512
_CHECKED = config.BOUNDSCHECK  # type: ignore[attr-defined]
_I32, _I64 = ir.IntType(32), ir.IntType(64)


class Vector(types.Type):
    """As many values of one type as fit in 512 bits."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.lanes = BITS // dtype.bitwidth
        self.real = isinstance(dtype, types.Float)
        self.suffix = f"v{self.lanes}{'f' if self.real else 'i'}{dtype.bitwidth}"
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    signature = ir.FunctionType(result, [arg.type for arg in args])
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    return builder.call(function, args)


def shuffle(builder: Any, vector: Any, picks: Iterable[int], more: Any = None) -> Any:
    """The given lanes of a vector, which the lanes of `more` follow."""
    lanes = list(picks)
    return builder.shuffle_vector(vector, more or vector, ir.VectorType(_I32, len(lanes))(lanes))


def _spread(context: Any, builder: Any, value: Any, given: Any, vector: Vector) -> Any:
    """`value` as a vector: a scalar goes into every lane."""
    if isinstance(given, Vector):
        return value
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    first = builder.insert_element(
        empty, context.cast(builder, value, given, vector.dtype), _I32(0)
    )
    return shuffle(builder, first, [0] * vector.lanes, empty)


def _lanes(builder: Any, mask: Any, vector: Vector) -> Any:
    narrow = builder.trunc(mask, ir.IntType(vector.lanes))
    return builder.bitcast(narrow, ir.VectorType(ir.IntType(1), vector.lanes))


@intrinsic
def popcount(_: Any, x: Any) -> Any:
    """The number of set bits of an integer, or of each lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(x, Vector):
            return call(builder, f"llvm.ctpop.{x.suffix}", args[0].type, args[0])
        return builder.ctpop(context.cast(builder, args[0], x, types.int64))

    return (x if isinstance(x, Vector) else types.int64)(x), emit


@intrinsic
def lowest(_: Any, x: Any) -> Any:
    """The position of the lowest set bit of a nonzero integer."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return types.int64(types.int64), emit


@intrinsic
def pointer(_: Any, array: Any, index: Any) -> Any:
    """The address of `array[index]` in a C-ordered array."""
    checked = types.MemoryView(array.dtype, 1, "C") if _CHECKED else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        view, offset = context.make_array(array)(context, builder, args[0]), args[1]
        height, *others = cgutils.unpack_tuple(builder, view.shape)
        row = reduce(builder.mul, others, _I64(1))
        address = builder.gep(view.data, [builder.mul(offset, row)])
        if not checked:
            return address
        inside = builder.icmp_unsigned("<", offset, height)
        room = builder.select(inside, row if others else builder.sub(height, offset), _I64(0))
        return borrowed_view(context, builder, checked, address, room)

    return (checked or types.CPointer(array.dtype))(array, types.int64), emit


def address_of(context: Any, builder: Any, pointer: Any, offset: Any, kind: Any) -> Any:
    """For an intrinsic: `pointer + offset`, as the address of a value of some LLVM type."""
    if _CHECKED:
        field = context.data_model_manager[types.uint8[::1]].get_field_position
        length, size, pointer = (
            builder.extract_value(pointer, field(name)) for name in ("nitems", "itemsize", "data")
        )
        more = builder.udiv(_I64(context.get_abi_sizeof(kind) - 1), size)
        for index in (offset, builder.add(offset, more)):
            cgutils.do_boundscheck(context, builder, index, length)
    return builder.bitcast(builder.gep(pointer, [offset]), kind.as_pointer())


@intrinsic
def load(_: Any, address: Any, offset: Any) -> Any:
    """The vector that starts at `address[offset]`."""
    vector = Vector(address.dtype)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = context.get_value_type(vector)
        return builder.load(address_of(context, builder, args[0], args[1], kind), align=1, typ=kind)

    return vector(address, types.int64), emit


@intrinsic
def store(_: Any, address: Any, offset: Any, vector: Any) -> Any:
    """Write a vector from `address[offset]` on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(
            args[2], address_of(context, builder, args[0], args[1], args[2].type), align=1
        )

    return types.void(address, types.int64, vector), emit


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """A scalar in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _spread(context, builder, args[0], value, Vector(value))

    return Vector(value)(value), emit


@intrinsic
def where(_: Any, mask: Any, vector: Any, other: Any) -> Any:
    """`vector` in the lanes of `mask`, and `other` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rest = _spread(context, builder, args[2], other, vector)
        return builder.select(_lanes(builder, args[0], vector), args[1], rest)

    return vector(types.int64, vector, other), emit


@intrinsic
def transpose(_: Any, vector: Any) -> Any:
    """A matrix of bits, with a row in each lane: 16 by 32 becomes 32 by 16, and the reverse."""
    result = Vector(types.int16 if vector.dtype == types.int32 else types.int32)
    height, width = vector.lanes // 8, result.lanes // 8  # in tiles of 8 by 8
    tiles = [(y, x) for y in range(height) for x in range(width)]
    if height > width:  # so that the halves of the 32-bit lanes stay apart
        tiles.sort(key=lambda tile: tile[1])
    gather = [(8 * y + i) * width + x for y, x in tiles for i in range(8)]
    places = [(8 * x + i) * height + y for y, x in tiles for i in range(8)]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        octets, words = ir.VectorType(ir.IntType(8), 64), ir.VectorType(_I64, 8)
        bits = builder.bitcast(shuffle(builder, builder.bitcast(args[0], octets), gather), words)
        for side in (1, 2, 4):  # swap the squares of this side that lie across the diagonal
            mask = sum(1 << 8 * y + x for y in range(8) for x in range(8) if x & side > y & side)
            shift = words([7 * side] * 8)
            swap = builder.and_(builder.xor(bits, builder.lshr(bits, shift)), words([mask] * 8))
            bits = builder.xor(bits, builder.xor(swap, builder.shl(swap, shift)))
        spread = shuffle(builder, builder.bitcast(bits, octets), map(places.index, range(64)))
        return builder.bitcast(spread, context.get_value_type(result))

    return result(vector), emit


@intrinsic
def convert(_: Any, vector: Any) -> Any:
    """int32 lanes as float32, or float32 lanes rounded towards zero as int32."""
    result = Vector(types.int32 if vector.real else types.float32)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        cast = builder.fptosi if vector.real else builder.sitofp
        return cast(args[0], context.get_value_type(result))

    return result(vector), emit


@intrinsic
def lane_sum(_: Any, vector: Any) -> Any:
    """The sum of the lanes, added in a fixed order so that every machine rounds alike."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        total, add = args[0], builder.fadd if vector.real else builder.add
        while (half := total.type.count // 2) > 0:
            total = add(*(shuffle(builder, total, range(i, i + half)) for i in (0, half)))
        return builder.extract_element(total, _I32(0))

    return vector.dtype(vector), emit


@intrinsic
def lane_max(_: Any, vector: Any) -> Any:
    """The largest of the integer lanes, none of which may be negative."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        name = f"llvm.vector.reduce.umax.{vector.suffix}"
        return builder.zext(call(builder, name, args[0].type.element, args[0]), _I64)

    return types.int64(vector), emit


def _binary(operation: Callable[[Any, Vector, Any, Any], Any], result: Any = None) -> Any:
    """An intrinsic on a vector and either another vector or a scalar."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return operation(
                builder, left, args[0], _spread(context, builder, args[1], right, left)
            )

        return (result or left)(left, right), emit

    return apply


def _extreme(relation: str) -> Any:
    def pick(builder: Any, vector: Vector, a: Any, b: Any) -> Any:
        compare = builder.fcmp_ordered if vector.real else builder.icmp_signed
        return builder.select(compare(relation, a, b), a, b)

    return _binary(pick)


def _mask(relation: str) -> Any:
    def compare(builder: Any, vector: Vector, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.icmp_signed(relation, a, b), ir.IntType(vector.lanes))
        return builder.zext(bits, _I64)

    return _binary(compare, types.int64)


def _define(symbol: Any, whole: str, real: str = "") -> None:
    """Make an operator work on a vector and either another vector or a scalar."""

    @type_callable(symbol)
    def infer(_: Any) -> Any:
        return lambda left, right: left if isinstance(left, Vector) else None

    @lower_builtin(symbol, Vector, types.Any)
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = signature.args
        operation = getattr(builder, real if left.real else whole)
        return operation(args[0], _spread(context, builder, args[1], right, left))


maximum, minimum = _extreme(">"), _extreme("<")
at_least, equal, differs = _mask(">="), _mask("=="), _mask("!=")
_define(operator.add, "add", "fadd")
_define(operator.sub, "sub", "fsub")
_define(operator.mul, "mul", "fmul")
_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
