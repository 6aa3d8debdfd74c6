"""Quantities sampled over a map, and the surfaces that are drawn through the samples."""

import math
from dataclasses import dataclass
from functools import cached_property

import contourpy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from components.shared.maps.window import Floats, Window

FINEST = 400
"""A field can be sampled down to about this many points per side."""

_HUGE = 1e12
"""Stands in for infinity, such as the logarithm of an error that cannot happen."""


class Surface:
    """Values on a lattice, indexed `[y, x]`. Its axes are the log10 of the rates."""

    def __init__(self, x: Floats, y: Floats, values: Floats) -> None:
        self.x, self.y, self.values = x, y, values

    @cached_property
    def _tracer(self) -> contourpy.ContourGenerator:
        return contourpy.contour_generator(
            self.x, self.y, self.values, line_type="Separate", fill_type="OuterOffset"
        )

    def lines(self, height: float) -> list[Floats]:
        """Trace the contour at a height, as lists of rates."""
        return [10 ** np.asarray(line) for line in self._tracer.lines(height)]

    def region_above(self, height: float) -> list[Floats]:
        """Outline where the surface is above a height. Holes wind the other way."""
        polygons = zip(*self._tracer.filled(height, np.inf), strict=True)
        return [10**ring for points, at in polygons for ring in np.split(points, at[1:-1])]

    def over_x(self) -> "Surface":
        """Divide a logarithmic quantity by the x rate. Its contour at 0 is the break-even line."""
        return Surface(self.x, self.y, self.values - self.x)


@dataclass(frozen=True, eq=False)
class Field:
    """Some layers of values, known on a grid and at any further points of a finer lattice.

    That lattice halves the grid's cells `depth` times, in the logarithms of the rates.

    Attributes:
        x: The grid's rates along one axis, increasing; and `y`, along the other.
        places: The row and the column, on the lattice, of each known point. The grid's come first.
        values: Indexed `[layer, point]`.
        curved: Whether interpolation follows the bend of the values. If not, it is bilinear.
    """

    x: Floats
    y: Floats
    places: NDArray[np.intp]
    values: Floats
    curved: bool = False

    @classmethod
    def on_grid(cls, x: Floats, y: Floats, values: ArrayLike) -> "Field":
        """Make a field from `values[layer, y, x]`, or from one layer's `values[y, x]`."""
        places = np.indices((len(y), len(x))).reshape(2, -1) << _depth(x, y)
        return cls(x, y, places, finite(values, len(x) * len(y)))

    @property
    def window(self) -> Window:
        """The rates that it spans."""
        return Window.spanning(self.x, self.y)

    @property
    def depth(self) -> int:
        """How many times a cell of the grid can be halved."""
        return _depth(self.x, self.y)

    @property
    def added(self) -> int:
        """The number of known points beyond the grid's."""
        return len(self.places[0]) - len(self.x) * len(self.y)

    def lattice(self, depth: int) -> tuple[Floats, Floats]:
        """List the log10 of the rates along each axis, once the cells are halved `depth` times."""
        x, y = np.log10(self.x), np.log10(self.y)
        for _ in range(depth):
            x, y = _halved(x), _halved(y)
        return x, y

    def surface(self, layer: int = 0, detail: int = FINEST) -> Surface:
        """Interpolate a layer on a lattice of about `detail` points per side."""
        depth = min(self.depth, _depth(self.x, self.y, detail))
        return Surface(*self.lattice(depth), self.interpolated(layer, depth))

    def interpolated(self, layer: int, depth: int) -> Floats:
        """Fill a layer's lattice, once the cells are halved `depth` times.

        Each halving keeps the points that are known, and interpolates the rest from the halving
        before. So the surface has no cracks where small cells meet large ones.
        """
        values = np.empty((len(self.y), len(self.x)))
        for done in range(depth + 1):
            if done:
                for axis in self.lattice(done - 1):
                    values = _halved(values.T, axis if self.curved else None)
            (rows, columns), off = np.divmod(self.places, 1 << self.depth - done)
            on = ~off.any(axis=0)
            values[rows[on], columns[on]] = self.values[layer, on]
        return values


def finite(values: ArrayLike, points: int) -> Floats:
    """Arrange values as `[layer, point]`, and make infinite ones merely huge."""
    array = np.asarray(values, dtype=float).reshape(-1, points)
    if np.isnan(array).any():
        raise ValueError("a map's values must not be NaN")
    return np.asarray(np.clip(array, -_HUGE, _HUGE))


def _depth(x: Floats, y: Floats, detail: int = FINEST) -> int:
    return max(0, math.floor(math.log2(detail / (max(len(x), len(y)) - 1))))


def _halved(values: Floats, axis: Floats | None = None) -> Floats:
    """Put a row between each two: their mean, less their sag if they lie along a given axis."""
    both = np.empty((2 * len(values) - 1, *values.shape[1:]))
    both[::2], both[1::2] = values, (values[1:] + values[:-1]) / 2
    if axis is not None and len(axis) > 2:
        steps = np.diff(axis)[:, None]
        bends = np.diff(np.diff(values, axis=0) / steps, axis=0) / (steps[1:] + steps[:-1])
        before, after = np.vstack([bends[:1], bends]), np.vstack([bends, bends[-1:]])
        # A harmonic mean follows the gentler bend, so a kink or a jump nearby causes no ripple.
        product = before * after
        bend = np.divide(2 * product, before + after, np.zeros_like(product), where=product > 0)
        both[1::2] -= bend * steps**2 / 4
    return both
