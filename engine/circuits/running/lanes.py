"""`LANES` numbers at once, in any of three kinds, so that one kernel serves all.

A kind is a named tuple of the parts of a number. In memory, the parts are *planes*: flat arrays of
doubles, whose *row* `r` is the `LANES` entries from `r * LANES`. In a kernel, they are vectors.
Numba compiles a kernel once for each kind, with that kind's methods.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import uint64
from numba.extending import overload

from engine.arithmetic.jit import INLINED, inlined
from engine.arithmetic.simd import (
    aligned,
    binary_exponent,
    load,
    power_of_two,
    splat,
    store,
    two_product,
)
from engine.arithmetic.wide import NEGLIGIBLE, ZERO_EXPONENT, Wide
from engine.circuits.running import long
from engine.circuits.running.long import Long

_two_sum = inlined(long.two_sum)


class Doubles(NamedTuple):
    """The quickest kind."""

    value: Any

    def _get(self, row: int) -> "Doubles":
        return Doubles(load(self.value, row))

    def _put(self, row: int, x: "Doubles") -> None:
        store(self.value, row, x.value)

    def _spread(self, index: int) -> "Doubles":
        return Doubles(splat(self.value[uint64(index)]))

    def _zero(self) -> "Doubles":
        return Doubles(splat(0.0))

    def _plus(self, x: "Doubles") -> "Doubles":
        return Doubles(self.value + x.value)

    def _times(self, x: "Doubles") -> "Doubles":
        return Doubles(self.value * x.value)

    def _scaled(self, factor: float) -> "Doubles":
        return Doubles(self.value * splat(factor))


class Wides(NamedTuple):
    """For results beyond a double's range. See `Wide`."""

    mantissa: Any
    exponent: Any

    def _get(self, row: int) -> "Wides":
        return Wides(load(self.mantissa, row), load(self.exponent, row))

    def _put(self, row: int, x: "Wides") -> None:
        shift = binary_exponent(x.mantissa)
        store(self.mantissa, row, x.mantissa * power_of_two(splat(0.0) - shift))
        store(self.exponent, row, x.exponent + shift)

    def _spread(self, index: int) -> "Wides":
        return Wides(splat(self.mantissa[uint64(index)]), splat(self.exponent[uint64(index)]))

    def _zero(self) -> "Wides":
        return Wides(splat(0.0), splat(float(ZERO_EXPONENT)))

    def _plus(self, x: "Wides") -> "Wides":
        top, least = max(self.exponent, x.exponent), splat(NEGLIGIBLE)
        own, other = max(self.exponent - top, least), max(x.exponent - top, least)
        return Wides(self.mantissa * power_of_two(own) + x.mantissa * power_of_two(other), top)

    def _times(self, x: "Wides") -> "Wides":
        return Wides(self.mantissa * x.mantissa, self.exponent + x.exponent)

    def _scaled(self, factor: float) -> "Wides":
        return Wides(self.mantissa * splat(factor), self.exponent)


class Longs(NamedTuple):
    """For sums that cancel. See `Long`."""

    high: Any
    low: Any

    def _get(self, row: int) -> "Longs":
        return Longs(load(self.high, row), load(self.low, row))

    def _put(self, row: int, x: "Longs") -> None:
        high, low = _two_sum(x.high, x.low)
        store(self.high, row, high)
        store(self.low, row, low)

    def _spread(self, index: int) -> "Longs":
        return Longs(splat(self.high[uint64(index)]), splat(self.low[uint64(index)]))

    def _zero(self) -> "Longs":
        return Longs(splat(0.0), splat(0.0))

    def _plus(self, x: "Longs") -> "Longs":
        high, lost = _two_sum(self.high, x.high)
        return Longs(high, self.low + (x.low + lost))

    def _times(self, x: "Longs") -> "Longs":
        high, lost = two_product(self.high, x.high)
        return Longs(high, lost + self.high * x.low + self.low * x.high)

    def _scaled(self, factor: float) -> "Longs":
        return Longs(self.high * splat(factor), self.low * splat(factor))


Planes = Doubles | Wides | Longs
Kind = type[Planes]


def _by_kind(method: str) -> Callable[..., Any]:
    """Make the function that a kernel calls for a method of its first argument."""

    def function(*args: Any) -> Any:
        raise TypeError("Only a kernel can call this.")

    def choose(*types: Any) -> Any:
        return getattr(types[0].instance_class, method)

    overload(function, strict=False, jit_options=INLINED)(choose)
    return function


get = _by_kind("_get")
"""Reads a row."""
put = _by_kind("_put")
"""Writes a row."""
spread = _by_kind("_spread")
"""Reads one entry into every lane."""
zero = _by_kind("_zero")
plus = _by_kind("_plus")
times = _by_kind("_times")
scaled = _by_kind("_scaled")
"""Multiplies by a sign or a power of 2, which rounds nothing."""


def allocate(size: int, kind: Kind) -> Planes:
    """Allocate memory, without setting it."""
    return kind._make(aligned(size) for _ in kind._fields)


def bytes_each(kind: Kind) -> int:
    """Count the bytes of one number."""
    return 8 * len(kind._fields)


def read(planes: Planes, where: Any) -> Wide:
    """Copy some entries out of memory, with a double's digits."""
    exponents = planes.exponent[where].astype(np.int64) if isinstance(planes, Wides) else 0
    return Wide.normalized(planes[0][where], np.int64(0) + exponents)


def read_long(planes: Planes, where: Any) -> Long:
    """Copy some entries out of memory, with a double's range."""
    if isinstance(planes, Longs):
        return Long(planes.high[where].copy(), planes.low[where].copy())
    return Long.of(read(planes, where).to_doubles())


def write(planes: Planes, where: Any, values: Wide | Long) -> None:
    """Copy numbers into memory. Only `Wide` ones can go to `Wides`."""
    if isinstance(values, Long):
        parts: tuple[Any, ...] = values.high, values.low
    elif isinstance(planes, Wides):
        parts = values.mantissa, values.exponent
    else:
        parts = values.to_doubles(), 0
    for plane, part in zip(planes, parts, strict=False):
        plane[where] = part
