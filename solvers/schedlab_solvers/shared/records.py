"""Arrays of records. numba passes every array as seven words, so one array of records is cheaper than many."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import load_item, make_array
from numpy.typing import ArrayLike, NDArray

Records = NDArray[Any]


def records(length: int, **columns: ArrayLike) -> Records:
    """A record array with the columns' types. A scalar fills its column; a short column is padded with 0."""
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    table = np.zeros(length, np.dtype([(name, array.dtype) for name, array in arrays.items()], align=True))
    for name, array in arrays.items():
        table[name][: len(array) if array.ndim else length] = array
    return table


def changeable(**fields: float) -> Any:
    """Named numbers that kernels and plain Python can both read and assign, as attributes."""
    return records(1, **fields).view(np.recarray)[0]


@intrinsic  # type: ignore[untyped-decorator]
def item(typing_context: Any, array: Any, index: Any) -> Any:
    """`array[index]` in a kernel, without the test for a negative index that slows hot loops."""
    if not (array.ndim == 1 and array.layout == "C" and isinstance(index, types.Integer)):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, types.intp)
        return load_item(context, builder, array, builder.gep(data, [offset], inbounds=True))

    return array.dtype(array, index), generate


@intrinsic  # type: ignore[untyped-decorator]
def put(typing_context: Any, array: Any, index: Any, number: Any) -> Any:
    """`array[index] = number`, likewise."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = make_array(array)(context, builder, arguments[0]).data
        address = builder.gep(data, [context.cast(builder, arguments[1], index, types.intp)], inbounds=True)
        builder.store(context.cast(builder, arguments[2], number, array.dtype), address)

    return types.none(array, index, number), generate


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]` into the cache. Any index is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = make_array(array)(context, builder, arguments[0]).data
        address = builder.gep(data, [context.cast(builder, arguments[1], index, types.intp)])
        flag, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        prototype = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(address, pointer), flag(0), flag(3), flag(1)])

    return types.none(array, index), generate
