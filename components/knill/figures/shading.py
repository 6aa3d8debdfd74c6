"""What shades the maps of Knill's scheme: each level's error, its contours, and refinement."""

import math
from functools import partial

import numpy as np

from cache import Results
from cache.results import scheme_key
from components.knill.figures.refine import refine
from components.shared.maps.field import Field
from components.shared.maps.heights import CONTOURS, suited_heights
from components.shared.maps.window import Floats
from components.shared.style import round_step
from engine import Grid, Settings
from engine.knill.physics.level import FAILURE
from engine.shared.progress import Progress

FAILING = math.log10(FAILURE)
BUDGET = 1500
"""The most points that refinement adds to a grid."""

_PAPER_STEPS = {1: 1, 2: 2, 3: 3, 4: 5, 5: 8}
_BALANCE = -2.0
"""The log10 of an error that squaring takes to itself. It only guides interpolation."""


def contour_step(level: int, log10_errors: Floats) -> int:
    """Space a level's contours as the paper does; past its five levels, to span the map."""
    return _PAPER_STEPS.get(level) or round_step(-log10_errors.min() / (CONTOURS + 0.5))


def contour_heights(grid: Grid, level: int, *, zoomed: bool) -> list[float]:
    """List a level's contours, from the lowest up to failure."""
    errors = grid.log10_max_error(level)
    if zoomed:
        return [*suited_heights(errors, FAILING), FAILING]
    return [*(-contour_step(level, errors) * k for k in range(CONTOURS, 0, -1)), FAILING]


def plain_field(grid: Grid, levels: int) -> Field:
    """Take the levels as the paper does: a point that has failed counts as an error of 1."""
    return Field.on_grid(grid.cnot, grid.prep, np.nan_to_num(grid.as_sampled(levels)))


def continued(errors: Floats) -> Floats:
    """Fill in the levels past each point's failure, as if its error had gone on being squared.

    Such values are never shown as numbers. They keep a level's surface rising through the failing
    edge. A flat top there would pull the interpolated edge far into the failing side.
    """
    filled = errors.copy()
    over = errors > FAILING  # A probability levels off as it nears 1, and its odds do not.
    filled[over] += np.log10((1 - FAILURE) / (1 - 10 ** errors[over]))
    for level in range(1, len(filled)):
        filled[level] = np.where(
            np.isnan(errors[level]), 2 * filled[level - 1] - _BALANCE, errors[level]
        )
    return filled


def refined_field(settings: Settings, grid: Grid, results: Results, *, zoomed: bool) -> Field:
    """Add points to a grid, along every level's failing edge and where its contours bend."""

    def evaluate(cnot: Floats, prep: Floats, progress: Progress) -> Floats:
        return continued(results.sample(settings, cnot, prep, progress))

    coarse = Field.on_grid(grid.cnot, grid.prep, continued(grid.as_sampled(settings.levels)))
    heights = [contour_heights(grid, n + 1, zoomed=zoomed) for n in range(settings.levels)]
    progress = results.progress("Refining the shading")
    compute = partial(
        refine, coarse, evaluate, heights, budget=BUDGET, edge=FAILING, progress=progress
    )
    return results.keep(refined_key(settings, grid, zoomed=zoomed), compute)


def refined_key(settings: Settings, grid: Grid, *, zoomed: bool) -> str:
    """Name what `refined_field` keeps in memory."""
    return scheme_key("refined", settings, grid.cnot.tolist(), grid.prep.tolist(), zoomed)
