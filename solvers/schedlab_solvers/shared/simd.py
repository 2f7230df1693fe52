"""Vectors of 16 floats of 32 bits, for kernels.

They add, subtract, multiply and compare lane by lane, and a plain number stands for 16 copies of itself. LLVM gives
each operation one instruction with AVX-512, two with AVX2 and four with NEON, all with the same result. Its own
vectoriser does badly on short loops over many arrays, which is why kernels spell the vectors out.

Whole numbers are exact up to `EXACT_UP_TO`. No access is checked, so arrays have a `padded` length.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numba.np.arrayobj import make_array
from numpy.typing import NDArray

LANES = 16
EXACT_UP_TO = 2**24
Singles = NDArray[np.float32]
Vector = Any  # of floats, or the flags that a comparison gives; both exist only in compiled code


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, lane: str) -> None:
        super().__init__(f"vector of {lane}")


_FLOATS, _FLAGS, _INT32 = _VectorType("floats"), _VectorType("flags"), ir.IntType(32)
_IN_LLVM = {_FLOATS: ir.VectorType(ir.FloatType(), LANES), _FLAGS: ir.VectorType(ir.IntType(1), LANES)}
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _IN_LLVM[kind]))


def padded(length: int) -> int:
    return -(-length // LANES) * LANES


@intrinsic  # type: ignore[untyped-decorator]
def load(typing_context: Any, array: Any, index: Any) -> Any:
    """The 16 floats from `array[index]` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature.args, arguments), typ=_IN_LLVM[_FLOATS], align=4)

    return _FLOATS(array, index), generate


@intrinsic  # type: ignore[untyped-decorator]
def store(typing_context: Any, array: Any, index: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature.args, arguments)
        builder.store(arguments[2], builder.bitcast(address, arguments[2].type.as_pointer()), align=4)

    return types.none(array, index, vector), generate


@intrinsic  # type: ignore[untyped-decorator]
def gather(typing_context: Any, array: Any, base: Any, offsets: Any, index: Any) -> Any:
    """`array[base + offset]` for the 16 unsigned offsets from `offsets[index]` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = _address(context, builder, signature.args, arguments)
        first_offset = _address(context, builder, signature.args[2:], arguments[2:])
        vector = ir.Constant(_IN_LLVM[_FLOATS], None)
        for lane in map(_INT32, range(LANES)):
            offset = builder.zext(builder.load(builder.gep(first_offset, [lane])), ir.IntType(64))
            vector = builder.insert_element(vector, builder.load(builder.gep(row, [offset])), lane)
        return vector

    return _FLOATS(array, base, offsets, index), generate


@intrinsic  # type: ignore[untyped-decorator]
def choose(typing_context: Any, flags: Any, if_set: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(*_vectors(context, builder, signature, arguments))

    return _FLOATS(flags, if_set, otherwise), generate


@intrinsic  # type: ignore[untyped-decorator]
def larger(typing_context: Any, one: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pair = _vectors(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered(">", *pair), *pair)

    return _FLOATS(one, other), generate


@intrinsic  # type: ignore[untyped-decorator]
def as_bits(typing_context: Any, flags: Any) -> Any:
    """Bit k is the flag of lane k."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(flags), generate


@intrinsic  # type: ignore[untyped-decorator]
def count_bits(typing_context: Any, bits: Any) -> Any:
    return bits(bits), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


def _address(context: Any, builder: Any, kinds: Any, arguments: Any) -> Any:
    """Of the element that the first two arguments name."""
    data = make_array(kinds[0])(context, builder, arguments[0]).data
    return builder.gep(data, [context.cast(builder, arguments[1], kinds[1], types.intp)], inbounds=True)


def _vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    def spread(value: Any, kind: Any) -> Any:
        nothing = ir.Constant(_IN_LLVM[_FLOATS], None)
        first = builder.insert_element(nothing, context.cast(builder, value, kind, types.float32), _INT32(0))
        return builder.shuffle_vector(first, nothing, cgutils.get_null_value(ir.VectorType(_INT32, LANES)))

    pairs = zip(arguments, signature.args, strict=True)
    return [value if kind in _IN_LLVM else spread(value, kind) for value, kind in pairs]


def _define(operation: Any, result: _VectorType, instruction: Callable[..., Any]) -> None:
    type_callable(operation)(lambda _: lambda one, other: result if one in _IN_LLVM or other in _IN_LLVM else None)
    for kinds in ((_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType)):
        lower_builtin(operation, *kinds)(
            lambda context, builder, *call: instruction(builder, *_vectors(context, builder, *call))
        )


_define(operator.add, _FLOATS, ir.IRBuilder.fadd)
_define(operator.sub, _FLOATS, ir.IRBuilder.fsub)
_define(operator.mul, _FLOATS, ir.IRBuilder.fmul)
_define(operator.lt, _FLAGS, lambda builder, *pair: builder.fcmp_ordered("<", *pair))
_define(operator.le, _FLAGS, lambda builder, *pair: builder.fcmp_ordered("<=", *pair))
_define(operator.and_, _FLAGS, ir.IRBuilder.and_)
_define(operator.or_, _FLAGS, ir.IRBuilder.or_)
