"""The geometry of contours. All coordinates here are the log10 of the two rates."""

import math
from collections.abc import Iterable
from typing import Any

import contourpy
import numpy as np

from components.figures.style import round_step
from engine import Grid
from engine.knill.grid import Floats

CONTOURS = 8
_PAPER_STEPS = {1: 1, 2: 2, 3: 3, 4: 5, 5: 8}


def contour_step(level: int, log10_errors: Floats) -> int:
    """Space a level's contours as the paper does; past its five levels, to span the map."""
    return _PAPER_STEPS.get(level) or round_step(-log10_errors.min() / (CONTOURS + 0.5))


class Surface:
    """Values on a grid, interpolated bilinearly, and traced at about `detail` points per side."""

    def __init__(self, grid: Grid, values: Floats, detail: int) -> None:
        from scipy.interpolate import RegularGridInterpolator  # Too slow for every start-up.

        rows, columns = np.log10(grid.prep), np.log10(grid.cnot)
        y, x = np.meshgrid(_subdivide(rows, detail), _subdivide(columns, detail), indexing="ij")
        z = RegularGridInterpolator((rows, columns), values)((y, x))
        self._tracer = contourpy.contour_generator(
            x, y, z, line_type="Separate", fill_type="OuterOffset"
        )

    def lines(self, value: float) -> list[Floats]:
        """Trace the contour at a value."""
        return [np.asarray(line) for line in self._tracer.lines(value)]

    def region_above(self, value: float) -> list[Floats]:
        """Outline where the surface is above a value. Holes wind the other way."""
        polygons = zip(*self._tracer.filled(value, np.inf), strict=True)
        return [ring for points, starts in polygons for ring in np.split(points, starts[1:-1])]


def _subdivide(nodes: Floats, detail: int) -> Floats:
    parts = math.ceil(detail / len(nodes))
    return np.interp(np.arange((len(nodes) - 1) * parts + 1) / parts, range(len(nodes)), nodes)


def as_path(lines: Iterable[Floats]) -> dict[str, list[float | None]]:
    """Turn lines into the rates of one trace, with a gap after each line."""
    path: dict[str, list[float | None]] = {"x": [], "y": []}
    for line in lines:
        for name, logs in zip("xy", line.T, strict=True):
            path[name] += [*(float(f"{rate:.4g}") for rate in 10**logs), None]
    return path


class LabelSpots:
    """Finds places for contours' labels: near a guide line, and clear of the frame and each other.

    `width` is a label's, as a fraction of the map. Points that are `in_the_way` are covered
    only if there is no other room.
    """

    def __init__(self, grid: Grid, width: float, in_the_way: Floats) -> None:
        self._low, high = np.log10([[grid.cnot[0], grid.prep[0]], [grid.cnot[-1], grid.prep[-1]]])
        self._extent = high - self._low
        self._size = np.array([width, 0.6 * width])
        self._in_the_way = self._fractions(in_the_way)
        self._taken = np.empty((0, 2))

    def _fractions(self, points: Floats) -> Floats:
        return np.asarray((points - self._low) / self._extent)

    def take(self, lines: list[Floats]) -> Floats | None:
        """Choose a place on a contour, if there is room anywhere."""
        points = np.concatenate([np.empty((0, 2)), *lines])
        spots = self._fractions(points)

        def clear_of(others: Floats, widths: float) -> Any:
            return (np.abs(spots[:, None] - others) > widths * self._size).any(axis=2).all(axis=1)

        inside = np.all(np.abs(spots - 0.5) < 0.5 - 0.5 * self._size, axis=1)
        free = np.flatnonzero(inside & clear_of(self._taken, 1))
        if not len(free):
            return None
        off_guide = np.abs(spots[:, 1] - 0.45 * spots[:, 0]) + ~clear_of(self._in_the_way, 0.7)
        best = free[off_guide[free].argmin()]
        self._taken = np.vstack([self._taken, spots[best]])
        return np.asarray(points[best])
