"""Arrays of truncated polynomials in one parameter, with exact coefficients and a bounded tail."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

_ROUND_UP = 1 + 1e-13
"""Covers the rounding of the few dozen operations on doubles in one step of a bound."""

_whole_if_possible = np.frompyfunc(lambda x: x.numerator if x.denominator == 1 else x, 1, 1)


class TailTooLargeError(ArithmeticError):
    """A divisor cannot be shown to stay positive over the whole range of the parameter."""


@dataclass(frozen=True)
class Parameter:
    """A parameter between 0 and `largest`, kept up to the power `degree`.

    Coefficient `k` is stored times `scale**k`. Any scale is exact, but one that clears all
    denominators leaves only integers, which are far quicker than fractions.
    """

    degree: int
    largest: Fraction
    scale: int

    def variable(self) -> "Series":
        """Make a batch of one point that holds the parameter itself."""
        scaled = np.zeros((self.degree + 1, 1), dtype=object)
        scaled[1] = self.scale
        return Series(self, scaled, np.zeros(1))


@dataclass(frozen=True, eq=False)
class Series:
    """Functions that lie within `tail * (x / largest)**(degree + 1)` of a polynomial in `x`."""

    parameter: Parameter
    scaled: NDArray[np.object_]
    """The scaled coefficients, along an extra first axis."""
    tail: NDArray[np.float64]

    def coefficients(self) -> list[Fraction]:
        """List the coefficients of a single series, from the constant up."""
        return [
            Fraction(c, self.parameter.scale**k) for k, c in enumerate(self.scaled.ravel().tolist())
        ]

    @cached_property
    def _terms(self) -> NDArray[np.float64]:
        """Each term's value at the largest parameter."""
        unit = self.parameter.largest / self.parameter.scale
        terms = [c * unit.numerator**k / unit.denominator**k for k, c in enumerate(self.scaled)]
        return np.array(terms, dtype=np.float64)

    def __len__(self) -> int:
        return len(self.tail)

    def __getitem__(self, rows: Any) -> "Series":
        picked = Series(self.parameter, self.scaled[:, rows], self.tail[rows])
        vars(picked)["_terms"] = self._terms[:, rows]  # Picking is quicker than converting again.
        return picked

    def __add__(self, other: "Series | int") -> "Series":
        if isinstance(other, Series):
            tail = (self.tail + other.tail) * _ROUND_UP
            return Series(self.parameter, self.scaled + other.scaled, tail)
        scaled = self.scaled.copy()
        scaled[0] += other
        return Series(self.parameter, scaled, self.tail)

    def __sub__(self, other: "Series") -> "Series":
        return self + other * -1

    def __mul__(self, other: "Series | Fraction | int") -> "Series":
        if not isinstance(other, Series):
            tail = self.tail * float(abs(other)) * _ROUND_UP
            return Series(self.parameter, _whole_if_possible(self.scaled * other), tail)
        a, b = self.scaled, other.scaled
        scaled = [sum((a[i] * b[k - i] for i in range(k)), a[k] * b[0]) for k in range(len(a))]
        return Series(self.parameter, np.stack(scaled), self._tail_of_product(other))

    def _tail_of_product(self, other: "Series") -> NDArray[np.float64]:
        a, b = np.abs(self._terms), np.abs(other._terms)
        dropped = sum(a[i] * b[-i:].sum(axis=0) for i in range(1, len(a)))
        tails = self.tail * b.sum(axis=0) + (a.sum(axis=0) + self.tail) * other.tail
        return np.asarray((dropped + tails) * _ROUND_UP)

    def __truediv__(self, divisor: "Series | int") -> "Series":
        """Divide by a constant, or by a series whose constant term is 1."""
        if not isinstance(divisor, Series):
            return self * Fraction(1, divisor)
        if np.any(divisor.scaled[0] != 1):
            raise ValueError("a divisor's constant term must be 1")
        least = 1 - (np.maximum(-divisor._terms, 0).sum(axis=0) + divisor.tail) * _ROUND_UP
        if not np.all(least > 0):
            raise TailTooLargeError
        scaled: list[Any] = []
        for k, coefficient in enumerate(self.scaled):
            scaled.append(coefficient - sum(scaled[i] * divisor.scaled[k - i] for i in range(k)))
        # The quotient times the divisor matches the dividend up to the two tails.
        quotient = Series(self.parameter, np.stack(scaled), np.zeros_like(self.tail))
        tail = (self.tail + quotient._tail_of_product(divisor)) / least * _ROUND_UP
        return Series(self.parameter, quotient.scaled, tail)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function is not np.stack or options:
            return NotImplemented
        scaled = np.stack([series.scaled for series in args[0]], axis=1)
        return Series(self.parameter, scaled, np.stack([series.tail for series in args[0]]))
