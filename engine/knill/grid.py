"""Every level over a logarithmic grid of error rates."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.arithmetic.wide import Wide
from engine.knill import sweep
from engine.knill.arithmetic.arrays import take
from engine.knill.physics.independent import quality
from engine.knill.physics.models import Models
from engine.knill.point import LEAST_BOUNDING_RATIO, UNRELIABLE_QUALITY
from engine.knill.schedules import resolve
from engine.knill.settings import CNOT, PAPER, PREP, Settings
from engine.shared.display import Row, Tabular
from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits
from engine.shared.progress import Progress, part, silent
from engine.shared.ranges import NARROWEST, Range, TypedRange, read_range

Resolution = int | Literal["paper"]
Floats = NDArray[np.float64]

CNOT_RANGE = Limits("cnot_range", "The CNOT range", CNOT.low, CNOT.high)
PREP_RANGE = Limits("prep_range", "The preparation range", CNOT.low, PREP.high)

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


def axes(
    settings: Settings,
    resolution: Resolution,
    cnot_range: Range | None = None,
    prep_range: Range | None = None,
) -> tuple[Floats, Floats]:
    """List the CNOT and preparation errors of a grid. An axis with no range spans the paper's."""

    def axis(papers: Floats, given: Range | None, highest: float) -> Floats:
        if resolution == "paper" and not given:
            return papers[papers <= highest]
        low, high = given or papers[[0, -1]]
        count = len(papers) if resolution == "paper" else resolution
        return np.geomspace(low, min(high, highest), count)

    if prep_range and prep_range.low * NARROWEST > settings.highest_prep:
        raise InputError(
            f"With this measurement ratio, the preparation range must start below "
            f"{settings.highest_prep:.3g}, where the measurement error reaches {PREP.high}.",
            "prep_range",
        )
    return (
        axis(_PAPER_COLUMNS, cnot_range, float(CNOT.high)),
        axis(_PAPER_ROWS, prep_range, settings.highest_prep),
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


@dataclass(frozen=True, eq=False, repr=False)
class Grid(Tabular):
    """A computed grid. Its maps are arrays indexed `[prep, cnot]`."""

    cnot: Floats
    prep: Floats
    _layers: tuple[Layer, ...]
    fit: str = PAPER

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

    def as_sampled(self, levels: int) -> Floats:
        """Stack the first levels' maps of `log10_max_error`, with NaN past a point's failure."""
        return _tabulate(self._layers, levels).reshape(levels, len(self.prep), len(self.cnot))

    @cached_property
    def log10_quality(self) -> Floats:
        """The worst independence quality over each point's computed levels."""
        with np.errstate(divide="ignore"):  # It is infinite where the fit rules an error out.
            qualities = [quality(self.fit, x.ratio_min, x.ratio_max).log10() for x in self._layers]
        maps = [
            self._map(x.points, q, -np.inf) for x, q in zip(self._layers, qualities, strict=True)
        ]
        return np.asarray(np.max(maps, axis=0))

    @cached_property
    def unbounded(self) -> NDArray[np.bool_]:
        """Whether the paper's fit has `ratio_min` below 0.999 at a level that has not failed."""
        maps = [
            self._map(
                x.points, (x.ratio_min.to_doubles() < LEAST_BOUNDING_RATIO) & ~x.failed, False
            )
            for x in self._layers
        ]
        return np.asarray(np.any(maps, axis=0) & (self.fit == PAPER))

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

    def _headline(self) -> Row:
        size = {"columns": len(self.cnot), "rows": len(self.prep)}
        return size | {"levels": len(self._layers), "fit": self.fit}

    def _flat(self) -> Iterator[Row]:
        return (row._asdict() for row in self.rows())


def _edges(axis: Floats) -> list[float]:
    """List the bounds of the cells: midway in log between points, and stopping at the ends."""
    return [float(edge) for edge in (axis[0], *np.sqrt(axis[1:] * axis[:-1]), axis[-1])]


class Checkpoint(NamedTuple):
    """A layer, with the gate errors that the next one is built on."""

    layer: Layer
    models: Models


Memo = Callable[[str, Callable[[], Checkpoint], Progress], Checkpoint]
"""Returns the last level of a schedule's prefix, given a way to compute it and its progress."""


def _afresh(prefix: str, compute: Callable[[], Checkpoint], progress: Progress) -> Checkpoint:
    return compute()


def compute_grid(
    settings: Settings,
    resolution: Resolution = "paper",
    *,
    progress: Progress = silent,
    cnot_range: TypedRange | None = None,
    prep_range: TypedRange | None = None,
) -> Grid:
    """Compute the paper's 12 x 10 grid, or one of `resolution` points per side.

    A range, such as `"3%:5%"` or `(0.03, 0.05)`, spreads an axis's points over those rates instead.
    The rates in `settings` matter only to the spectators `"best"`.
    """
    given = (cnot_range, CNOT_RANGE), (prep_range, PREP_RANGE)
    ranges = (None if ends is None else read_range(ends, limits) for ends, limits in given)
    rates = axes(settings, read_resolution(resolution), *ranges)
    return build_grid(resolve(settings), *rates, progress)


def build_grid(
    settings: Settings, cnot: Floats, prep: Floats, progress: Progress, memo: Memo = _afresh
) -> Grid:
    """Compute a grid on two axes, letting `memo` supply the levels that it already has."""
    layers = _layers(settings, np.tile(cnot, len(prep)), np.repeat(prep, len(cnot)), progress, memo)
    return Grid(cnot, prep, layers, settings.fit)


def sample(settings: Settings, cnot: Floats, prep: Floats, progress: Progress = silent) -> Floats:
    """Compute `log10_max_error[level - 1, point]` anywhere. Past a point's failure it is NaN."""
    return _tabulate(_layers(settings, cnot, prep, progress, _afresh), settings.levels)


def _tabulate(layers: tuple[Layer, ...], levels: int) -> Floats:
    errors = np.full((levels, len(layers[0].points)), np.nan)
    for row, layer in zip(errors, layers, strict=False):
        row[layer.points] = layer.max_error.log10()
    return errors


def _layers(
    settings: Settings, cnot: Floats, prep: Floats, progress: Progress, memo: Memo
) -> tuple[Layer, ...]:
    points, models = np.arange(len(cnot)), sweep.start(cnot, prep, settings)
    layers = []
    for index in range(settings.levels):
        prefix, report = settings.schedule[: index + 1], part(progress, index, settings.levels)
        compute = partial(_checkpoint, points, models, prefix, settings, report)
        layer, models = memo(prefix, compute, report)
        report(1)
        layers.append(layer)
        if layer.failed.all():
            break
        points, models = points[~layer.failed], take(models, ~layer.failed)
    return tuple(layers)


def _checkpoint(
    points: NDArray[np.intp], below: Models, prefix: str, settings: Settings, progress: Progress
) -> Checkpoint:
    level = sweep.advance(
        below, prefix[-1], settings, first_level=len(prefix) == 1, progress=progress
    )
    ratios = level.fit.ratio_min, level.fit.ratio_max
    layer = Layer(points, level.is_plus, level.failed, level.max_error, *ratios)
    return Checkpoint(layer, level.models)
