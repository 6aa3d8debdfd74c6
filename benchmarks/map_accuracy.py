"""How often the map's shading contradicts direct computation, and what refining it takes."""

import time

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import interpn

from benchmarks.timing import report
from cache import Results
from components.knill.figures.shading import FAILING, contour_heights, plain_field, refined_field
from components.shared.maps.field import Field, Surface
from engine import Grid, Settings
from engine.knill.grid import Floats, sample

POINTS = 2000


def random_points(settings: Settings, grid: Grid, seed: int = 0) -> tuple[Floats, Floats, Floats]:
    """Compute every level at points that are spread evenly over a map."""
    rng = np.random.default_rng(seed)
    cnot, prep = (x[0] * (x[-1] / x[0]) ** rng.random(POINTS) for x in (grid.cnot, grid.prep))
    return cnot, prep, np.nan_to_num(sample(settings, cnot, prep))


def shown_at(surface: Surface, x: ArrayLike, y: ArrayLike) -> Floats:
    """Read a map's surface at some rates."""
    axes, points = (surface.y, surface.x), np.log10(np.column_stack([y, x]))
    return np.asarray(interpn(axes, surface.values, points, bounds_error=False, fill_value=None))


def wrong_shares(
    field: Field, heights: list[float], level: int, points: tuple[Floats, Floats, Floats]
) -> tuple[float, float]:
    """Return the fractions of points that are shaded wrongly: about failing, and as to the band."""
    cnot, prep, errors = points
    shown, true = shown_at(field.surface(level - 1), cnot, prep), errors[level - 1]
    bands = np.digitize(shown, heights) != np.digitize(true, heights)
    return float(np.mean((shown > FAILING) != (true > FAILING))), float(np.mean(bands))


def measure(settings: Settings, *levels: int) -> None:
    """Refine the paper's grid, and judge some levels' maps before and after."""
    results, start = Results(None), time.perf_counter()
    grid = results.grid(settings, "paper")
    field = refined_field(settings, grid, results, zoomed=False)
    what = f"{settings.levels} levels, {settings.fit} fit"
    report(f"Refining, {what}", f"{field.added} points, {time.perf_counter() - start:.2f} s")
    points = random_points(settings, grid)
    for level in levels:
        heights = contour_heights(grid, level, zoomed=False)
        plain, refined = (
            "{:.2%} about failing, {:.2%} in band".format(*wrong_shares(x, heights, level, points))
            for x in (plain_field(grid, settings.levels), field)
        )
        report(f"Wrong at level {level} of {what}", f"{refined} (plain: {plain})")


if __name__ == "__main__":
    Results(None).point(Settings())  # Loads the kernel, and plans the networks.
    for fit in ("paper", "tight"):
        measure(Settings(levels=1, fit=fit), 1)
        measure(Settings(fit=fit), 1, 5)
        measure(Settings(levels=16, fit=fit), 1, 5, 16)
