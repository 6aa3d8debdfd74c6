"""A Numba type for `LANES` doubles at once, one for each of as many grid points.

Numba leaves loops this short to run-time alias checks, which cost more than the arithmetic. With
an explicit vector, sums stay in registers, and LLVM splits it to fit whatever the processor has.

Numba notices edits to `kernels.py` only: after an edit here, delete this folder's `__pycache__`.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 16

_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)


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
