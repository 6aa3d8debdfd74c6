"""Arrays of mpmath numbers, for as many digits as are asked for."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.shared.decimals import mpmath_context

Objects = NDArray[np.object_]

_GUARD_DIGITS = 15
"""Each level doubles the relative rounding error, so sixteen of them use up about seven digits."""


class Digits:
    """Makes and writes out numbers of one precision."""

    def __init__(self, digits: int) -> None:
        self._digits = digits
        self._context = mpmath_context(digits + _GUARD_DIGITS)

    def number(self, exact: Fraction | Decimal) -> Any:
        """Round an exact number to the working precision."""
        numerator, denominator = exact.as_integer_ratio()
        return self._context.mpf(numerator) / denominator

    def array(self, exact: Decimal) -> Objects:
        """Make a batch of one point."""
        return np.array([self.number(exact)], dtype=object)

    def to_decimals(self, array: Objects) -> list[Decimal]:
        """Write out every entry, flattened, without the guard digits."""
        write = self._context.nstr
        return [Decimal(write(entry, self._digits, strip_zeros=False)) for entry in array.flat]


def sum_of_products(factors: Iterable[tuple[Objects, Objects]]) -> Objects:
    """Add up the products of pairs of arrays. mpmath rounds each sum once, which is quicker."""
    lefts, rights = zip(*factors, strict=True)
    dot = lefts[0].flat[0].context.fdot
    columns = (zip(*(array.flat for array in side), strict=True) for side in (lefts, rights))
    return np.fromiter(map(dot, *columns), dtype=object).reshape(lefts[0].shape)
