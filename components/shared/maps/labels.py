"""Finds places for contours' labels: clear of the frame, of each other, and of every other line."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from components.shared.maps.window import Floats, Window

_CELLS = 160
"""The map is judged on a raster of this many cells per side."""
_LETTER, _PADDING, _HEIGHT = 6.2, 8, 18
"""A label's size, in pixels."""
_CROWDING = 1.35
"""Labels keep this much further apart than they need, in case the map is smaller than expected."""


class FreeSpace:
    """The free space on a map that is about `pixels` wide and high."""

    def __init__(self, window: Window, pixels: float, obstacles: Sequence[Floats]) -> None:
        """`obstacles` are paths; a path of one point stands for a marker."""
        self._window, self._pixels = window, pixels
        self._drawn = self._raster(obstacles)
        self._taken = np.empty((0, 4))

    def take(
        self, paths: Sequence[Floats], text: str, minor: Sequence[Floats] = ()
    ) -> tuple[float, float] | None:
        """Choose a place on some of the obstacles for their label, if there is room anywhere.

        If there is no other, the label may cover the `minor` obstacles.
        """
        width = _PADDING + text_width(text)
        half = np.array([width, _HEIGHT]) / self._pixels / 2
        points = np.concatenate([np.empty((0, 2)), *paths])
        spots = self._window.fractions(points)

        free = np.all(np.abs(spots - 0.5) < 0.5 - half, axis=1)
        apart = np.abs(spots[:, None] - self._taken[:, :2]) > _CROWDING * (
            half + self._taken[:, 2:]
        )
        free &= apart.any(axis=2).all(axis=1)
        others = self._drawn - self._raster(paths)
        clear = free & (_count_near(others, spots, half) == 0)
        if minor and not clear.any():
            clear = free & (_count_near(others - self._raster(minor), spots, half) == 0)
        if not clear.any():
            return None
        off_guide = np.abs(spots[:, 1] - 0.45 * spots[:, 0] - 0.08)  # They read best in a row.
        best = np.where(clear, off_guide, np.inf).argmin()
        self._taken = np.vstack([self._taken, [*spots[best], *half]])
        return float(points[best, 0]), float(points[best, 1])

    def _raster(self, paths: Sequence[Floats]) -> NDArray[np.intp]:
        """Count the paths that pass through each cell."""
        counts = np.zeros((_CELLS, _CELLS), dtype=np.intp)
        for path in paths:
            cells = np.floor(along(self._window, path) * _CELLS).astype(int)
            counts[*cells[np.all((cells >= 0) & (cells < _CELLS), axis=1)].T] += 1
        return counts


def text_width(text: str) -> float:
    """Estimate the pixels that some of Plotly's markup takes."""
    raised = sum(map(len, re.findall("<sup>(.*?)</sup>", text)))
    return _LETTER * (len(re.sub("<.*?>", "", text)) - 0.25 * raised)


def along(window: Window, path: Floats) -> Floats:
    """List close points along a path, as fractions of the map. A lone point has a marker's size."""
    corners = window.fractions(path)
    if len(corners) == 1:
        return np.asarray(corners + 0.02 * (np.indices((3, 3)).reshape(2, -1).T - 1))
    steps = np.minimum(np.hypot(*np.diff(corners, axis=0).T), 10)
    travelled = np.concatenate([[0], steps.cumsum()])
    marks = np.linspace(0, travelled[-1], 2 + int(2 * _CELLS * travelled[-1]))
    return np.column_stack([np.interp(marks, travelled, column) for column in corners.T])


def _count_near(counts: NDArray[np.intp], spots: Floats, half: Floats) -> NDArray[np.intp]:
    """Sum a raster over a box around each spot."""
    sums = np.pad(counts.cumsum(axis=0).cumsum(axis=1), (1, 0))
    x0, y0 = np.clip(np.floor((spots - half) * _CELLS), 0, _CELLS).astype(int).T
    x1, y1 = np.clip(np.ceil((spots + half) * _CELLS), 0, _CELLS).astype(int).T
    return np.asarray(sums[x1, y1] - sums[x0, y1] - sums[x1, y0] + sums[x0, y0])
