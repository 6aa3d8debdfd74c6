"""Arrays of numbers with a double's precision and a 64-bit exponent."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike, NDArray

from engine.shared.decimals import context

FLOOR = 1e-250
"""Positive doubles lose under 1e-307 each to underflow, so a sum above this has lost nothing."""

NEGLIGIBLE = -600.0
"""A term this many binary places below the largest cannot matter, and is kept from going lower."""

ZERO_EXPONENT = -(2**44)
"""Zero's exponent: below any other, yet small enough that sums of it are exact in a double."""


@dataclass(frozen=True, eq=False)
class Wide(NDArrayOperatorsMixin):
    """`mantissa * 2**exponent`, with the mantissa 0 or of a size in [0.5, 1).

    It stands in for a NumPy array in the few operations that the physics uses.

    >>> tiny = Wide.of([1e-300])
    >>> (tiny * tiny * tiny).log10().round(6).tolist()
    [-900.0]
    """

    mantissa: NDArray[np.float64]
    exponent: NDArray[np.int64]

    @staticmethod
    def of(values: "Wide | ArrayLike") -> "Wide":
        """Widen doubles."""
        if isinstance(values, Wide):
            return values
        return Wide.normalized(np.asarray(values, dtype=np.float64), np.int64(0))

    @staticmethod
    def of_decimals(values: Sequence[Decimal]) -> "Wide":
        """Round decimals of any size."""
        # Any power of 2 that brings a value into a double's range will do.
        shifts = [512 * round(value.adjusted() * math.log2(10) / 512) for value in values]
        scaled = (
            context(30).multiply(value, context(30).power(2, -shift)) if shift else value
            for value, shift in zip(values, shifts, strict=True)
        )
        return Wide.normalized(np.fromiter(scaled, float), np.array(shifts, dtype=np.int64))

    @staticmethod
    def normalized(mantissa: Any, exponent: Any) -> "Wide":
        """Build from mantissas of any size. A zero loses the exponent of what cancelled to it."""
        mantissa, shift = np.frexp(mantissa)
        return Wide(mantissa, np.where(mantissa, exponent + shift, ZERO_EXPONENT))

    @staticmethod
    def joined(arrays: "Sequence[Wide]") -> "Wide":
        """Concatenate along the first axis."""
        return Wide(
            *map(np.concatenate, zip(*((x.mantissa, x.exponent) for x in arrays), strict=True))
        )

    def where(self, condition: NDArray[np.bool_], otherwise: "Wide") -> "Wide":
        """Take these entries where a condition holds, and others elsewhere."""
        return _where(condition, self, otherwise)

    def __len__(self) -> int:
        return len(self.mantissa)

    def __getitem__(self, index: Any) -> "Wide":
        return Wide(self.mantissa[index], self.exponent[index])

    def sum(self, axis: int = 0, *, keepdims: bool = False) -> "Wide":
        """Add up along an axis. Quicker than `arrays.total`, but the order is NumPy's."""
        top = self.exponent.max(axis, keepdims=True, initial=ZERO_EXPONENT)
        with np.errstate(under="ignore"):
            mantissa = self._scaled(top).sum(axis, keepdims=keepdims)
        return Wide.normalized(mantissa, top.reshape(mantissa.shape))

    def to_doubles(self) -> NDArray[np.float64]:
        """Narrow to doubles. What is out of their range becomes 0 or infinity."""
        with np.errstate(over="ignore", under="ignore"):
            return self._scaled(np.int64(0))

    def log10(self) -> NDArray[np.float64]:
        """Take the decimal logarithm of what is not negative; that of 0 is minus infinity."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log10(self.mantissa) + self.exponent * math.log10(2))

    def to_decimals(self) -> list[Decimal]:
        """Write out every entry, flattened, with the digits that identify a double."""
        pairs = zip(self.mantissa.ravel().tolist(), self.exponent.ravel().tolist(), strict=True)
        return [_decimal(mantissa, exponent) for mantissa, exponent in pairs]

    def _scaled(self, exponent: Any) -> NDArray[np.float64]:
        shift = np.minimum(np.maximum(self.exponent - exponent, -2000), 2000)
        return np.asarray(np.ldexp(self.mantissa, shift.astype(np.int32)))

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        if method != "__call__" or options or ufunc not in _UFUNCS:
            return NotImplemented
        return _UFUNCS[ufunc](*map(Wide.of, operands))

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function is np.where:
            return _where(args[0], Wide.of(args[1]), Wide.of(args[2]))
        if function in (np.concatenate, np.stack):
            arrays: Sequence[Wide] = args[0]
            return Wide(
                function([array.mantissa for array in arrays], **options),
                function([array.exponent for array in arrays], **options),
            )
        return NotImplemented


def _decimal(mantissa: float, exponent: int) -> Decimal:
    if mantissa == 0 or abs(exponent) < 1000:
        return Decimal(repr(math.ldexp(mantissa, exponent) if mantissa else 0.0))
    return context(17).multiply(Decimal(mantissa), context(30).power(2, exponent))


def _where(condition: NDArray[np.bool_], a: Wide, b: Wide) -> Wide:
    return Wide(
        np.where(condition, a.mantissa, b.mantissa), np.where(condition, a.exponent, b.exponent)
    )


def _add(a: Wide, b: Wide) -> Wide:
    top = np.maximum(a.exponent, b.exponent)
    return Wide.normalized(a._scaled(top) + b._scaled(top), top)


def _compare(relation: np.ufunc, a: Wide, b: Wide) -> Any:
    # One binary place is enough to tell sizes apart, and it leaves every sign as it is.
    shift = np.sign(a.exponent - b.exponent).astype(np.int32)
    return relation(np.ldexp(a.mantissa, shift), b.mantissa)


_RELATIONS = np.less, np.less_equal, np.equal, np.not_equal, np.greater_equal, np.greater
_UFUNCS: dict[np.ufunc, Callable[..., Any]] = {
    np.negative: lambda a: Wide(-a.mantissa, a.exponent),
    np.absolute: lambda a: Wide(abs(a.mantissa), a.exponent),
    np.add: _add,
    np.subtract: lambda a, b: _add(a, -b),
    np.multiply: lambda a, b: Wide.normalized(a.mantissa * b.mantissa, a.exponent + b.exponent),
    np.divide: lambda a, b: Wide.normalized(a.mantissa / b.mantissa, a.exponent - b.exponent),
    np.maximum: lambda a, b: _where(a > b, a, b),
    np.minimum: lambda a, b: _where(a > b, b, a),
    **{relation: partial(_compare, relation) for relation in _RELATIONS},
}
