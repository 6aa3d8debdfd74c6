"""Samples a field further, where interpolation is likeliest to put a point in the wrong band.

A cell is split in four by computing the middles of its sides, and its centre. How far those were
from the interpolation gives its parts their *doubt*. Where a contour lies within that doubt of a
cell's values, some of its area is at risk, and the cells with the most area at risk go next.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from components.shared.maps.field import Field, finite
from components.shared.maps.window import Floats
from engine.shared.progress import Progress, silent

_CORNERS = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])
_MIDDLES = np.array([[0, 1, 1, 1, 2], [1, 0, 1, 2, 1]])
"""Rows and columns: of a cell's corners in its own size, and of its middles in half of that."""

_DOUBT_LEFT = 0.5
"""Halving a cell quarters the error on a smooth surface, halves it at a kink, and not at a jump."""
_LEAST_DOUBT = 0.02
"""As a fraction of the rise across a cell, since five samples can agree by luck."""
_UNSEEN = 0.1
"""The chance that a contour within a cell's doubt, but not between its corners, does enter it."""
_EDGE_RISK, _STEEP = 0.6, 5.0
"""The edge adds up to this risk to a cell, in full if the values rise by so many decades across it.

Such a rise can hide a cliff that the five samples miss.
"""
_TOLERANCE = 0.004
"""Refinement stops early once each layer has only this fraction of the map at risk."""
_ROUNDS = 6


class _Cells(NamedTuple):
    corner: NDArray[np.intp]
    """The lowest row and column of each."""
    size: NDArray[np.intp]
    doubt: Floats
    """Indexed `[layer, cell]`."""

    def pick(self, which: NDArray[np.intp] | NDArray[np.bool_]) -> "_Cells":
        return _Cells(self.corner[:, which], self.size[which], self.doubt[:, which])

    def places(self, offsets: NDArray[np.intp], parts: int = 1) -> NDArray[np.intp]:
        """Return rows and columns, each indexed `[offset, cell]`."""
        return self.corner[:, None] + offsets[..., None] * (self.size // parts)


def refine(
    field: Field,
    evaluate: Callable[[Floats, Floats, Progress], ArrayLike],
    heights: Sequence[Sequence[float]],
    *,
    budget: int,
    edge: float | None = None,
    progress: Progress = silent,
) -> Field:
    """Add points to a field that is known on its grid. The same inputs choose the same points.

    Args:
        field: The values on the grid.
        evaluate: Gives `values[layer, point]` for some x and y rates, and may report its progress.
            It gets about a sixth of the budget at a time, and no point twice.
        heights: The contours of each layer.
        budget: The most points to add.
        edge: The height of a contour that matters more than the others, such as that of failure.
        progress: Receives the fraction of the budget that is spent.
    """
    field = replace(field, curved=True)
    x, y = field.lattice(field.depth)
    known = np.full((len(field.values), len(y), len(x)), np.nan)
    known[:, *field.places] = field.values
    cells, spent = _grid_cells(field, known), 0
    while True:
        areas = np.where(cells.size > 1, _areas(cells, x, y), 0)
        risk = _area_at_risk(cells, known, heights, edge) * areas
        wanting = risk[risk.sum(axis=1) > _TOLERANCE].max(axis=0, initial=0)
        allowance = min(budget - spent, max(budget // _ROUNDS, 4 * _MIDDLES.shape[1]))
        chosen, new = _choose(cells, wanting, np.isnan(known[0]), allowance)
        if not len(chosen):
            return field
        parents, count = cells.pick(chosen), new.shape[1]
        expected = _interpolated_middles(field, parents)
        if count:

            def report(fraction: float, spent: int = spent, count: int = count) -> None:
                progress((spent + fraction * count) / budget)

            known[:, *new] = finite(evaluate(10 ** x[new[1]], 10 ** y[new[0]], report), count)
            report(1)
            places = np.hstack([field.places, new])
            field = replace(field, places=places, values=known[:, *places])
        missed = np.abs(known[:, *parents.places(_MIDDLES, 2)] - expected).max(axis=1)
        cells, spent = _split(cells, chosen, missed * _DOUBT_LEFT), spent + count


def _interpolated_middles(field: Field, cells: _Cells) -> Floats:
    """Say what the field, as known so far, has at the middles of some cells."""
    unit = int(cells.size.min()) // 2
    depth, places = field.depth + 1 - unit.bit_length(), cells.places(_MIDDLES, 2) // unit
    return np.array([field.interpolated(n, depth)[*places] for n in range(len(field.values))])


def _grid_cells(field: Field, known: Floats) -> _Cells:
    """List the grid's own cells. Their doubt comes from how the values bend at their corners."""
    size = 1 << field.depth
    grid = known[:, ::size, ::size]
    bend = np.zeros_like(grid)
    for axis in (1, 2):
        ends = [(1, 1) if other == axis else (0, 0) for other in range(3)]
        if grid.shape[axis] > 2:
            bend += np.pad(np.abs(np.diff(grid, 2, axis)), ends, mode="edge") / 4
        else:
            bend += np.abs(np.diff(grid, 1, axis))
    corner = np.indices((len(field.y) - 1, len(field.x) - 1)).reshape(2, -1)
    doubt = bend[:, *(corner[:, None] + _CORNERS[..., None])].max(axis=1)
    return _Cells(corner * size, np.full(corner.shape[1], size), doubt)


def _areas(cells: _Cells, x: Floats, y: Floats) -> Floats:
    height, width = (
        (axis[start + cells.size] - axis[start]) / (axis[-1] - axis[0])
        for start, axis in zip(cells.corner, (y, x), strict=True)
    )
    return np.asarray(width * height)


def _area_at_risk(
    cells: _Cells, known: Floats, heights: Sequence[Sequence[float]], edge: float | None
) -> Floats:
    """Estimate the fraction of each cell that may be in the wrong band, for each layer."""
    corners = known[:, *cells.places(_CORNERS)]
    lows, highs = corners.min(axis=1), corners.max(axis=1)
    doubts = np.maximum(cells.doubt, _LEAST_DOUBT * (highs - lows) + 1e-12)
    risks = []
    for contours, low, high, doubt in zip(heights, lows, highs, doubts, strict=True):
        column = np.array(contours, dtype=float)[:, None]
        away = np.maximum(np.maximum(low - column, column - high), 0)
        crossed = np.maximum(doubt - away, 0) / (high - low + doubt)
        crossed[away > 0] *= _UNSEEN
        risk = np.minimum(crossed.sum(axis=0), 1)
        if edge is not None:
            steepness = np.minimum((high - low) / _STEEP, 1)
            risk += _EDGE_RISK * steepness * ((low <= edge) & (edge < high))
        risks.append(risk)
    return np.array(risks)


def _choose(
    cells: _Cells, wanting: Floats, unknown: NDArray[np.bool_], allowance: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Pick the cells that most want splitting, and list the new points that they take."""
    # One that is far behind the first can wait, since the first's parts may still outrank it.
    ranked = np.argsort(-wanting, kind="stable")[: np.sum(wanting > wanting.max() / 16)]
    middles = np.ravel_multi_index(tuple(cells.pick(ranked).places(_MIDDLES, 2)), unknown.shape)
    points, first = np.unique(middles.T, return_index=True)
    points, first = points[unknown.flat[points]], first[unknown.flat[points]]
    needed_by = first // _MIDDLES.shape[1]
    affordable = np.sum(np.bincount(needed_by, minlength=len(ranked)).cumsum() <= allowance)
    new = np.unravel_index(points[needed_by < affordable], unknown.shape)
    return ranked[:affordable], np.array(new)


def _split(cells: _Cells, chosen: NDArray[np.intp], doubt: Floats) -> _Cells:
    """Replace some cells by their quarters, which have the given doubt."""
    parents, others = cells.pick(chosen), cells.pick(np.delete(np.arange(len(cells.size)), chosen))
    return _Cells(
        np.hstack([others.corner, parents.places(_CORNERS, 2).reshape(2, -1)]),
        np.hstack([others.size, np.tile(parents.size // 2, 4)]),
        np.hstack([others.doubt, np.tile(doubt, 4)]),
    )
