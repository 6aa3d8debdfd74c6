"""Every level over a logarithmic grid of error rates."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.arithmetic.arrays import take
from engine.arithmetic.wide import Wide
from engine.knill import sweep
from engine.knill.physics.models import Models
from engine.knill.point import LEAST_BOUNDING_RATIO, UNRELIABLE_QUALITY
from engine.knill.schedules import resolve
from engine.knill.settings import Settings
from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits
from engine.shared.progress import Progress, part, silent

Resolution = int | Literal["paper"]
Floats = NDArray[np.float64]

_SIDE = Limits("resolution", "The resolution", "2", "256")
_PAPER_ROWS = 0.1 * 2.0 ** np.arange(-10, 0)
_PAPER_COLUMNS = np.sort([*_PAPER_ROWS, 0.1 * 2**-1.5, 0.1 * 2**-0.5])


def read_resolution(given: object) -> Resolution:
    """Read `paper`, or a number of points per side."""
    if str(given).strip().lower() == "paper":
        return "paper"
    try:
        return _SIDE.whole(given)
    except InputError:
        limits = f"paper, or {_SIDE.low} to {_SIDE.high} points per side"
        raise InputError(
            f"The resolution must be {limits}; not {quote(given)}.", "resolution"
        ) from None


def axes(settings: Settings, resolution: Resolution) -> tuple[Floats, Floats]:
    """List the CNOT and preparation errors of a grid. Finer grids span the paper's."""
    top = min(_PAPER_ROWS[-1], settings.highest_prep)
    if resolution == "paper":
        return _PAPER_COLUMNS.copy(), _PAPER_ROWS[top >= _PAPER_ROWS]
    return (
        np.geomspace(_PAPER_COLUMNS[0], _PAPER_COLUMNS[-1], resolution),
        np.geomspace(_PAPER_ROWS[0], top, resolution),
    )


class Layer(NamedTuple):
    """One level, at the points that have not failed below it."""

    points: NDArray[np.intp]
    """Their positions in the grid, counted along each preparation row in turn."""
    is_plus: NDArray[np.bool_]
    failed: NDArray[np.bool_]
    max_error: Wide
    ratio_min: Wide
    ratio_max: Wide


class GridRow(NamedTuple):
    """One computed level at one point."""

    cnot: float
    prep: float
    level: int
    spectator: str
    max_error: Decimal
    log10_max_error: float
    ratio_min: Decimal
    ratio_max: Decimal


@dataclass(frozen=True, eq=False)
class Grid:
    """A computed grid. Its maps are arrays indexed `[prep, cnot]`."""

    cnot: Floats
    prep: Floats
    _layers: tuple[Layer, ...]

    def _map(self, points: NDArray[np.intp], values: ArrayLike, elsewhere: ArrayLike) -> Floats:
        flat = np.full(len(self.prep) * len(self.cnot), elsewhere)
        flat[points] = values
        return flat.reshape(len(self.prep), len(self.cnot))

    def log10_max_error(self, level: int) -> Floats:
        """Map one level's `max_error`. A point that has failed at a lower level counts as 1."""
        if level < 1:
            raise InputError(f"Levels are counted from 1, not {level}.", "level")
        if level > len(self._layers):
            return np.zeros((len(self.prep), len(self.cnot)))
        layer = self._layers[level - 1]
        return self._map(layer.points, layer.max_error.log10(), 0.0)

    @cached_property
    def log10_quality(self) -> Floats:
        """The largest `ratio_max` over each point's computed levels."""
        maps = [self._map(x.points, x.ratio_max.log10(), -np.inf) for x in self._layers]
        return np.asarray(np.max(maps, axis=0))

    @cached_property
    def unbounded(self) -> NDArray[np.bool_]:
        """Whether some level that has not failed has `ratio_min` below 0.999."""
        maps = [
            self._map(
                x.points, (x.ratio_min.to_doubles() < LEAST_BOUNDING_RATIO) & ~x.failed, False
            )
            for x in self._layers
        ]
        return np.asarray(np.any(maps, axis=0))

    @cached_property
    def schedules(self) -> NDArray[np.str_]:
        """The spectators used at each point, up to the level where it fails."""
        flat = np.full(len(self.prep) * len(self.cnot), "", dtype=f"U{len(self._layers)}")
        for layer in self._layers:
            flat[layer.points] += np.where(layer.is_plus, "+", "0")
        return flat.reshape(len(self.prep), len(self.cnot))

    @cached_property
    def staircase(self) -> list[tuple[float, float, float | None]]:
        """The left end, right end and height of each CNOT column's step; `None` if it has none.

        Above a step, the independence quality has passed 100 at some level.
        """
        unreliable = self.log10_quality > np.log10(UNRELIABLE_QUALITY)
        heights = _edges(self.prep)
        return [
            (left, right, heights[column.argmax()] if column.any() else None)
            for (left, right), column in zip(pairwise(_edges(self.cnot)), unreliable.T, strict=True)
        ]

    def above_staircase(self, cnot: float, prep: float) -> bool:
        """Tell whether a point is above its column's step, or the nearest column's."""
        height = next((h for _, right, h in self.staircase if cnot <= right), self.staircase[-1][2])
        return height is not None and bool(prep > height)

    def rows(self) -> Iterator[GridRow]:
        """Yield every computed level of every point, a level at a time."""
        for level, layer in enumerate(self._layers, start=1):
            rows, columns = np.divmod(layer.points, len(self.cnot))
            yield from map(
                GridRow,
                self.cnot[columns].tolist(),
                self.prep[rows].tolist(),
                [level] * len(rows),
                np.where(layer.is_plus, "+", "0").tolist(),
                layer.max_error.to_decimals(),
                layer.max_error.log10().tolist(),
                layer.ratio_min.to_decimals(),
                layer.ratio_max.to_decimals(),
            )


def _edges(axis: Floats) -> list[float]:
    """List the bounds of the cells: midway in log between points, and stopping at the ends."""
    return [float(edge) for edge in (axis[0], *np.sqrt(axis[1:] * axis[:-1]), axis[-1])]


class Storey(NamedTuple):
    """A layer, with the gate errors that the next one is built on."""

    layer: Layer
    models: Models


Memo = Callable[[str, Callable[[], Storey], Progress], Storey]
"""Returns the last level of a schedule's prefix, given a way to compute it and its progress."""


def compute_grid(
    settings: Settings, resolution: Resolution = "paper", *, progress: Progress = silent
) -> Grid:
    """Compute the paper's 12 x 10 grid, or one of `resolution` points per side.

    The rates in `settings` matter only to the spectators `"best"`.
    """
    return build_grid(resolve(settings), resolution, progress, lambda _, compute, __: compute())


def build_grid(settings: Settings, resolution: Resolution, progress: Progress, memo: Memo) -> Grid:
    """Compute a grid, letting `memo` supply the levels that it already has."""
    cnot, prep = axes(settings, read_resolution(resolution))
    points = np.arange(len(prep) * len(cnot))
    models = sweep.start(np.tile(cnot, len(prep)), np.repeat(prep, len(cnot)), settings)
    layers = []
    for index in range(settings.levels):
        prefix, report = settings.schedule[: index + 1], part(progress, index, settings.levels)
        compute = partial(_storey, points, models, prefix, settings, report)
        layer, models = memo(prefix, compute, report)
        report(1)
        layers.append(layer)
        if layer.failed.all():
            break
        points, models = points[~layer.failed], take(models, ~layer.failed)
    return Grid(cnot, prep, tuple(layers))


def _storey(
    points: NDArray[np.intp], below: Models, prefix: str, settings: Settings, progress: Progress
) -> Storey:
    level = sweep.advance(
        below, prefix[-1], cycles=settings.cycles, first_level=len(prefix) == 1, progress=progress
    )
    ratios = level.fit.ratio_min, level.fit.ratio_max
    layer = Layer(points, level.is_plus, level.failed, level.max_error, *ratios)
    return Storey(layer, level.models)
