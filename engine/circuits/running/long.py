"""Arrays of numbers with twice a double's digits, each the sum of two doubles (*double-double*)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.shared.decimals import context

Doubles = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Long:
    """`high + low`, where `high` is the nearest double.

    >>> third = Long.of_decimals([Decimal("0." + "3" * 40)])
    >>> abs((third * Long.of(3) + Long.of(-1)).high[0].item()) < 1e-31
    True
    """

    high: Doubles
    low: Doubles

    @staticmethod
    def of(values: ArrayLike) -> "Long":
        """Lengthen doubles."""
        high = np.asarray(values, dtype=np.float64)
        return Long(high, np.zeros_like(high))

    @staticmethod
    def of_decimals(values: Sequence[Decimal]) -> "Long":
        """Round decimals."""
        rest = (context(20).subtract(x, Decimal(float(x))) for x in values)
        return Long(np.fromiter(values, float), np.fromiter(rest, float))

    def __len__(self) -> int:
        return len(self.high)

    def __getitem__(self, index: Any) -> "Long":
        return Long(self.high[index], self.low[index])

    def __add__(self, other: "Long") -> "Long":
        high, low = two_sum(self.high, other.high)
        return Long(*two_sum(high, low + self.low + other.low))

    def __mul__(self, other: "Long") -> "Long":
        high, (a, b), (c, d) = self.high * other.high, _halves(self.high), _halves(other.high)
        low = a * c - high + a * d + b * c + b * d
        return Long(*two_sum(high, low + self.high * other.low + self.low * other.high))

    def scaled(self, factors: Doubles | float) -> "Long":
        """Multiply by signs and powers of 2, which rounds nothing."""
        return Long(self.high * factors, self.low * factors)

    def walsh(self) -> "Long":
        """Take the Walsh transform that averages, which turns means of parities into chances."""
        x, entries = self, np.arange(len(self))
        for bit in 2 ** np.arange(len(self).bit_length() - 1):
            x = x[entries ^ bit].scaled(0.5) + x.scaled(np.where(entries & bit, -0.5, 0.5))
        return x

    def total(self, start: float = 0) -> float:
        """Add up all entries, and round only the sum."""
        return math.fsum([start, *self.high.tolist(), *self.low.tolist()])


def two_sum(a: Any, b: Any) -> tuple[Any, Any]:
    """Add, and find exactly what the rounding lost (Knuth). The kernel compiles this too."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _halves(x: Doubles) -> tuple[Doubles, Doubles]:
    """Split off half of the digits, so that products of the parts are exact (Veltkamp)."""
    large = x * (2.0**27 + 1)
    high = large - (large - x)
    return high, x - high
