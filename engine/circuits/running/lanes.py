"""`LANES` numbers at once, as doubles or as wide numbers, so that one kernel serves both.

Memory is a tuple of *planes*, which are flat arrays of doubles: one for doubles, or two for the
mantissas and the exponents of wide numbers. Its *row* `r` is the `LANES` entries from `r * LANES`.
Numba compiles a kernel once for each length of tuple, and drops the branches for the other.
"""

from typing import Any

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from engine.arithmetic.jit import inlined
from engine.arithmetic.simd import aligned, binary_exponent, load, power_of_two, splat, store
from engine.arithmetic.wide import NEGLIGIBLE, ZERO_EXPONENT, Wide

Planes = tuple[NDArray[np.float64], ...]


def allocate(size: int, *, wide: bool) -> Planes:
    """Allocate memory, without setting it."""
    return tuple(aligned(size) for _ in range(1 + wide))


def read(planes: Planes, where: Any) -> Wide:
    """Copy some entries out of memory."""
    exponents = planes[1][where].astype(np.int64) if len(planes) == 2 else np.int64(0)
    return Wide.normalized(planes[0][where], exponents)


def write(planes: Planes, where: Any, values: Wide) -> None:
    """Copy numbers into memory."""
    parts = (values.mantissa, values.exponent) if len(planes) == 2 else (values.to_doubles(),)
    for plane, part in zip(planes, parts, strict=True):
        plane[where] = part


@inlined
def get(planes: Planes, row: int) -> Any:
    """Read a row."""
    if len(planes) == 1:
        return (load(planes[0], row),)
    return load(planes[0], row), load(planes[1], row)


@inlined
def put(planes: Planes, row: int, x: Any) -> None:
    """Write a row."""
    if len(planes) == 1:
        store(planes[0], row, x[0])
    else:
        shift = binary_exponent(x[0])
        store(planes[0], row, x[0] * power_of_two(splat(0.0) - shift))
        store(planes[1], row, x[1] + shift)


@inlined
def spread(planes: Planes, index: int) -> Any:
    """Read one entry into every lane."""
    if len(planes) == 1:
        return (splat(planes[0][uint64(index)]),)
    return splat(planes[0][uint64(index)]), splat(planes[1][uint64(index)])


@inlined
def zero(planes: Planes) -> Any:
    """Make a zero of a memory's kind."""
    if len(planes) == 1:
        return (splat(0.0),)
    return splat(0.0), splat(float(ZERO_EXPONENT))


@inlined
def plus(a: Any, b: Any) -> Any:
    """Add."""
    if len(a) == 1:
        return (a[0] + b[0],)
    top, least = max(a[1], b[1]), splat(NEGLIGIBLE)
    shift_a, shift_b = max(a[1] - top, least), max(b[1] - top, least)
    return a[0] * power_of_two(shift_a) + b[0] * power_of_two(shift_b), top


@inlined
def times(a: Any, b: Any) -> Any:
    """Multiply."""
    if len(a) == 1:
        return (a[0] * b[0],)
    return a[0] * b[0], a[1] + b[1]
