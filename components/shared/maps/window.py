"""The rates that a map spans, on logarithmic axes."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.shared.ranges import NARROWEST, Range

Floats = NDArray[np.float64]
Point = tuple[float, float]

_PIXELS = 500
"""About how wide a map is on screen."""
_SNAP = 0.012
"""A click this near a marked point, as a fraction of the map, selects that very point."""
_MARGIN = 2.0
"""The factor of room around a point that is brought into view."""


class Window(NamedTuple):
    """A range of rates along each axis."""

    x: Range
    y: Range

    @classmethod
    def spanning(cls, x: Floats, y: Floats) -> "Window":
        """Make the window of a grid with these axes."""
        return cls(*(Range(float(rates[0]), float(rates[-1])) for rates in (x, y)))

    def fractions(self, points: ArrayLike) -> Floats:
        """Tell how far along each axis some points are, from 0 to 1 if they are inside."""
        low, high = np.log10(self).T
        return np.asarray((np.log10(points) - low) / (high - low))

    def nearest(self, point: Point) -> Point:
        """Move a point that is off the map to the nearest edge."""
        x, y = (min(max(rate, low), high) for rate, (low, high) in zip(point, self, strict=True))
        return x, y

    def holds(self, point: Point) -> bool:
        """Tell whether a point is on the map, or within a pixel of it."""
        return min(point) > 0 and bool(
            np.all(np.abs(self.fractions(point) - 0.5) < 0.5 + 1 / _PIXELS)
        )

    def clicked(self, point: Point, marked: Sequence[Point] = ()) -> tuple[str, str]:
        """Write the rates of a click, or of a marked point that it hit, with no needless digits.

        >>> Window(Range(1e-4, 0.1), Range(0.03, 0.05)).clicked((0.00123456, 0.0412345))
        ('0.00123', '0.04123')
        """
        distances = np.hypot(*(self.fractions([point, *marked]) - self.fractions(point))[1:].T)
        if not (marked and distances.min() < _SNAP):
            x, y = map(_rounded, self.nearest(point), self)
        else:
            x, y = map(_marked, marked[distances.argmin()], self)
        return x, y

    def dragged(self, x: Sequence[float] | None, y: Sequence[float] | None) -> "Window":
        """Zoom to a box, with round ends. An axis without new ends keeps its range."""
        return Window(
            *(_zoomed(ends, old) if ends else old for ends, old in zip((x, y), self, strict=True))
        )

    def including(self, point: Point, limits: "Window") -> "Window":
        """Widen the window, within some limits, until it shows a point."""

        def widened(rate: float, old: Range, most: Range) -> Range:
            if old.low <= rate <= old.high:
                return old
            low, high = (float(_rounded(end, old)) for end in old)
            if rate < old.low:
                return Range(max(float(f"{rate / _MARGIN:.1g}"), most.low), high)
            return Range(low, min(float(f"{rate * _MARGIN:.1g}"), most.high))

        return Window(*map(widened, point, self, limits))


def _rounded(rate: float, span: Range, spare: int = 0) -> str:
    """Keep the digits that a pixel is worth."""
    digits = max(3, math.ceil(1 - math.log10(math.log(span.high / span.low) / _PIXELS)))
    return f"{rate:.{digits + spare}g}"


def _marked(rate: float, span: Range) -> str:
    """Keep a marked rate whole if that is short, and otherwise nearly so."""
    short = f"{rate:.7g}"
    return short if math.isclose(float(short), rate, rel_tol=1e-12) else _rounded(rate, span, 2)


def _zoomed(ends: Sequence[float], old: Range) -> Range:
    low, high = (min(max(end, old.low), old.high) for end in sorted(ends))
    if high < low * NARROWEST**2:
        return old
    box = Range(low, high)
    return Range(*(float(_rounded(end, box, -1)) for end in box))


def round_rates(span: Range, most: int) -> list[float]:
    """List the roundest rates in a range, as many as there can be but no more than `most`.

    >>> round_rates(Range(0.03, 0.05), 6), round_rates(Range(1e-4, 0.05), 4)
    ([0.03, 0.035, 0.04, 0.045, 0.05], [0.0001, 0.001, 0.01])
    """
    low, high = math.log10(span.low) - 1e-9, math.log10(span.high) + 1e-9
    return [float(f"{10**logarithm:.9g}") for logarithm in round_logarithms(low, high, most)]


def round_logarithms(low: float, high: float, most: int) -> list[float]:
    """List the log10 of round numbers between two such logarithms, which can be of any size."""
    return next(found for found in _from_fine_to_coarse(low, high) if len(found) <= most)


def _from_fine_to_coarse(low: float, high: float) -> Iterable[list[float]]:
    def steps(start: float, leads: Sequence[float]) -> Iterable[float]:
        return (
            lead * 10.0**power
            for power in range(math.floor(math.log10(start)), 99)
            for lead in leads
        )

    def multiples(step: float, least: float, greatest: float) -> list[float]:
        return [k * step for k in range(math.ceil(least / step), math.floor(greatest / step) + 1)]

    decade, width = math.floor(low), high - low
    if width < 0.8:
        least, greatest = 10 ** (low - decade), 10 ** (high - decade)
        for step in steps(max(greatest - least, 1e-12) / 20, (1, 2, 5)):
            yield [decade + math.log10(number) for number in multiples(step, least, greatest)]
    if width < 10:
        for leads in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3)):
            numbers = (d + math.log10(x) for d in range(decade, math.ceil(high) + 1) for x in leads)
            yield [number for number in numbers if low <= number <= high]
    for step in steps(max(1, width / 20), (1, 1.5, 2, 3, 4, 5, 8)):
        if step.is_integer():
            yield multiples(step, low, high)
