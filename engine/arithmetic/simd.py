"""A Numba type for `LANES` doubles at once, and the processor's other handy instructions.

Numba leaves loops this short to run-time alias checks, which cost more than the arithmetic. With
an explicit vector, sums stay in registers, and LLVM splits it to fit whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
MOST_LANES = 16
LANES = MOST_LANES if "+avx512f" in _FEATURES else 8
"""Two of the registers that Numba compiles for. With more, the kernels' sums spill to memory."""
CACHE_LINE = 64

_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)


def aligned(size: int) -> NDArray[np.float64]:
    """Allocate doubles, without setting them, so that each `LANES` fill whole cache lines."""
    raw = np.empty(size + CACHE_LINE // 8)
    skip = -raw.ctypes.data % CACHE_LINE // 8
    return raw[skip : skip + size]


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"float64x{LANES}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_end_type: Any) -> None:
        super().__init__(manager, front_end_type, _DOUBLES)


_vector = _VectorType()


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, _DOUBLES.as_pointer()), [args[1]])


@intrinsic
def load(typing: Any, memory: Any, slot: Any) -> Any:
    """Read row `slot` of a C-contiguous array that is `LANES` doubles wide."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return _vector(memory, types.intp), emit


@intrinsic
def store(typing: Any, memory: Any, slot: Any, value: Any) -> Any:
    """Write row `slot`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=8)

    return types.void(memory, types.intp, _vector), emit


@intrinsic
def splat(typing: Any, value: Any) -> Any:
    """Put one number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_DOUBLES(None), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _vector(types.float64), emit


@intrinsic
def power_of_two(typing: Any, exponent: Any) -> Any:
    """Raise 2 to whole exponents between -1022 and 1023."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # Adding 2**52 leaves the biased exponent in the low bits; the shift moves it into place.
        biased = builder.fadd(args[0], _DOUBLES([2.0**52 + 1023] * LANES))
        shifted = builder.shl(builder.bitcast(biased, _INTEGERS), _INTEGERS([52] * LANES))
        return builder.bitcast(shifted, _DOUBLES)

    return _vector(_vector), emit


@intrinsic
def binary_exponent(typing: Any, value: Any) -> Any:
    """Find the power of 2 that leaves a mantissa from 0.5 to 1 in size; for 0, it is -1022."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shifted = builder.lshr(builder.bitcast(args[0], _INTEGERS), _INTEGERS([52] * LANES))
        field = builder.and_(shifted, _INTEGERS([0x7FF] * LANES))
        # As in `power_of_two`, a whole number is read off the low bits of 2**52.
        biased = builder.bitcast(builder.or_(field, _INTEGERS([0x433 << 52] * LANES)), _DOUBLES)
        return builder.fsub(biased, _DOUBLES([2.0**52 + 1022] * LANES))

    return _vector(_vector), emit


@intrinsic
def two_product(typing: Any, a: Any, b: Any) -> Any:
    """Multiply, and find exactly what the rounding lost."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES] * 3)
        fused = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fma.v{LANES}f64")
        product = builder.fmul(*args)  # Without the flag that lets it fuse with a later sum.
        lost = builder.call(fused, [*args, builder.fneg(product)])
        return context.make_tuple(builder, signature.return_type, [product, lost])

    return types.UniTuple(_vector, 2)(_vector, _vector), emit


@intrinsic
def exchange(typing: Any, value: Any, mask: Any) -> Any:
    """Move each lane `i` to lane `i ^ mask`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector, lanes = args[0], ir.VectorType(ir.IntType(32), LANES)
        for bit in range(LANES.bit_length() - 1):
            moved = builder.shuffle_vector(
                vector, vector, lanes([i ^ 1 << bit for i in range(LANES)])
            )
            wanted = builder.trunc(builder.lshr(args[1], args[1].type(bit)), ir.IntType(1))
            vector = builder.select(wanted, moved, vector)
        return vector

    return _vector(_vector, types.intp), emit


@intrinsic
def prefetch(typing: Any, memory: Any, slot: Any) -> Any:
    """Start to bring row `slot` into the cache. A row that does not exist does no harm."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        word, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        row = builder.bitcast(_address(context, builder, signature, args), pointer)
        for offset in range(0, 8 * LANES, CACHE_LINE):
            builder.call(hint, [builder.gep(row, [word(offset)]), word(0), word(3), word(1)])

    return types.void(memory, types.intp), emit


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Find the position of the lowest bit that is set in a word, which must not be 0."""
    return word(word), lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(1))


@intrinsic
def count_bits(typing: Any, word: Any) -> Any:
    """Count the bits that are set in a word."""
    return word(word), lambda _, builder, __, args: builder.ctpop(args[0])


def _lanewise(function: Any, instruction: Callable[[Any, Any, Any], Any]) -> None:
    """Teach a built-in function of two numbers to take two vectors."""

    @intrinsic
    def apply(typing: Any, a: Any, b: Any) -> Any:
        return _vector(_vector, _vector), lambda _, builder, __, args: instruction(builder, *args)

    @overload(function)
    def choose(a: Any, b: Any) -> Any:
        def implementation(a: Any, b: Any) -> Any:
            return apply(a, b)

        return implementation if a == b == _vector else None


_lanewise(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=["contract"]))
_lanewise(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=["contract"]))
_lanewise(operator.sub, lambda builder, a, b: builder.fsub(a, b))
_lanewise(max, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
