"""What it would take: the scale of the noise at which the logical error has a wanted value.

The error is nearly a power of the scale, so on logarithmic axes a few secants find it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

import scipy

from engine.circuits.options import SCALE, CircuitOptions
from engine.circuits.sums.rounding import Rounded
from engine.shared.decimals import context
from engine.shared.display import Tabular
from engine.shared.parsing import SMALLEST

_CLOSE = 1e-12
"""The relative miss that is good enough, however many digits were kept."""
_JUMP = 1e-9
"""If the scale is pinned down, and the error misses by this and its last digit, it jumps there."""
_FIRST_SLOPE, _FLAT, _MOST_SECANTS, _SURVEYED = 2.0, 0.25, 16, 12
_FAR = 1e4
"""Stands for the logarithm of the miss where the error is 0, or nothing is accepted."""
_DIGITS = context(15)


@dataclass(frozen=True, kw_only=True)
class Target(Tabular):
    """The noise at which the logical error is a wanted one.

    Attributes:
        error: The wanted one.
        scale: The factor on the noise, or `None`. If several would do, it is one of them.
        reason: Why there is none.
        evaluations: At how many scales the error was computed.
    """

    error: Decimal
    scale: Decimal | None
    reason: str | None
    evaluations: int

    def applied(self, options: CircuitOptions) -> CircuitOptions:
        """Put the scale, if there is one, in the place of the target."""
        return options.replace(target=None, scale=self.scale or 1)


def find_target(
    error_at: Callable[[Decimal], Rounded | None], wanted: Decimal, noisiest: Decimal
) -> Target:
    """Solve `error_at(scale) == wanted`. At a scale of 1, no location errs more than `noisiest`."""
    scale, reason, curve = None, None, _Curve(error_at, wanted, noisiest)
    try:
        scale = curve.solve()
    except _UnreachableError as error:
        reason = str(error)
    return Target(error=wanted, scale=scale, reason=reason, evaluations=len(curve.errors))


def _written(error: Rounded, most: int = 4) -> str:
    """Write an error with no more digits than it has.

    >>> [_written(Rounded(Decimal(x), Decimal("3e-8"))) for x in ("0.123456", "1.58e-5", "0")]
    ['0.1235', '1.58e-5', 'below 2e-7']
    """
    if error.bound:
        return f"below {error.bound:e}"
    value = context(min(most, error.digits)).normalize(error.value)
    return f"{value:e}" if 0 < value < Decimal("0.01") else f"{value:f}"


class _UnreachableError(Exception):
    """Says why no scale will do."""


class _Curve:
    """The logarithm of the error over the wanted one, against that of the scale."""

    def __init__(
        self, error_at: Callable[[Decimal], Rounded | None], wanted: Decimal, noisiest: Decimal
    ) -> None:
        self._error_at, self._wanted = error_at, wanted
        # The last digit is taken off, so that rounding takes no probability past 1.
        self._most = noisiest and min(
            _DIGITS.next_minus(_DIGITS.divide(1, noisiest)), Decimal(SCALE.high)
        )
        self.errors: dict[Decimal, Rounded] = {}
        self._misses: dict[float, float] = {}

    def solve(self) -> Decimal:
        """Find a scale."""
        if not self._most:
            raise _UnreachableError("The circuit has no noise to scale.")
        self._follow_secants()
        if not self._bracket():
            self._survey()
        if not (ends := self._bracket()):
            raise _UnreachableError(self._nearest())
        low, high = ends
        root = low if low == high else scipy.optimize.brentq(self._miss, *ends, xtol=1e-14)
        miss, found = self._miss(root), self._error(self._scale(root))
        if abs(miss) > _JUMP + (10.0 ** (1 - found.digits) if found.value else 0):
            raise _UnreachableError(self._jump(root))
        return self._scale(root)

    def _follow_secants(self) -> None:
        """Go from the noise as it is, while the error rises with the scale and is on one side."""
        lowest, highest = math.log(SMALLEST), math.log(self._most)
        here, slope = min(0.0, highest), _FIRST_SLOPE
        for _ in range(_MOST_SECANTS):
            miss = self._miss(here)
            there = min(max(here - miss / slope, lowest), highest)
            if there == here or abs(miss) == _FAR:
                return
            slope = (self._miss(there) - miss) / (there - here)
            if self._bracket() or slope < _FLAT:
                return
            here = there

    def _survey(self) -> None:
        """Look down to the least noise, or up to the most, until the error is on the other side."""
        if self._miss(start := min(self._misses)) < 0:
            most = float(self._most)
            places = [math.log(most * (step + 1) / _SURVEYED) for step in range(_SURVEYED)]
        elif (floor := self._error(Decimal(0))).value >= self._wanted:
            raise _UnreachableError(f"Even without noise, the logical error is {_written(floor)}.")
        else:
            places = [max(start - 2**step, math.log(SMALLEST)) for step in range(10)]
        for place in places:
            self._miss(place)
            if self._bracket():
                return

    def _bracket(self) -> tuple[float, float] | None:
        """Find a point that hits, or else the lowest two that miss on different sides."""
        points = sorted(self._misses.items())
        hits = [(place, place) for place, miss in points if not miss]
        around = [(low, high) for (low, a), (high, b) in pairwise(points) if a * b < 0]
        return next(iter(hits + around), None)

    def _jump(self, root: float) -> str:
        """Say between which errors, with the digits that it takes to tell them apart."""
        across = (x for x, miss in self._misses.items() if miss * self._misses[root] < 0)
        low, high = sorted([root, min(across, key=lambda place: abs(place - root))])
        digits = max(4, 2 - math.floor(math.log10(abs(self._misses[high] - self._misses[low]))))
        before, after = (_written(self.errors[self._scale(x)], digits) for x in (low, high))
        return (
            f"The error jumps past it, from {before} to {after}, at a scale of "
            f"{math.exp(root):.6g}."
        )

    def _nearest(self) -> str:
        nearest = self._scale(min(self._misses, key=lambda place: abs(self._misses[place])))
        tried = (
            f"at the {len(self.errors)} scales that were tried, up to {float(self._most):.6g}, "
            "where the noisiest location always errs"
        )
        if not any(found := self.errors[nearest]):
            return f"There is no logical error {tried}."
        error = _written(found)
        if found.value > self._wanted:
            return f"At a scale of {float(nearest):.4g}, the logical error is still {error}."
        return f"The logical error is {error if found.bound else f'at most {error}'} {tried}."

    def _scale(self, place: float) -> Decimal:
        return min(max(_DIGITS.normalize(Decimal(math.exp(place))), SMALLEST), self._most)

    def _error(self, scale: Decimal) -> Rounded:
        if scale not in self.errors:
            self.errors[scale] = self._error_at(scale) or Rounded(Decimal(0), Decimal(0))
        if (bound := self.errors[scale].bound) and bound > self._wanted:
            raise _UnreachableError(f"Rounding leaves no digit of an error below {bound:e}.")
        return self.errors[scale]

    def _miss(self, place: float) -> float:
        found = self._error(self._scale(place))
        error = found.value
        if error and context(found.digits).plus(self._wanted) == error:  # As near as digits tell.
            error = self._wanted
        miss = float(context().ln(context().divide(error, self._wanted))) if error else -_FAR
        self._misses[place] = miss if abs(miss) > _CLOSE else 0.0
        return self._misses[place]
