"""What is drawn over every map of Knill's scheme."""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from components.shared.formatting import percent
from components.shared.maps.chart import Chart, Edits, Hover, Line, Points, Ring, Shading
from components.shared.maps.field import Surface
from components.shared.maps.window import Point, Window
from components.shared.style import PINK, VERMILION
from engine import EXAMPLES, Grid, Settings, Threshold
from engine.knill.grid import Floats
from engine.knill.point import UNRELIABLE_QUALITY
from engine.knill.standard import DISTILLATION_LIMIT, deep_injection

EDITS = Edits(select="point", zoom="zoom")
STAIRCASE_KEY = f"Above the staircase, the independence quality is past {UNRELIABLE_QUALITY}"
UNIVERSAL_KEY = "Computation is universal below both the threshold and the distillation limit"

_LIMIT_DETAIL = 100
_MOST_DOTS = 32
"""A grid with more points per side is too dense to show them."""


def rates(settings: Settings) -> Point:
    """Return the selected point."""
    return float(settings.cnot), float(settings.prep)


def selection(settings: Settings) -> Ring:
    """Ring the selected point."""
    return Ring("Selected", rates(settings), follows=EDITS.select)


def dots(cnot: Floats, prep: Floats) -> list[Point]:
    """List a grid's points, unless they are too dense to show."""
    if len(cnot) > _MOST_DOTS:
        return []
    return [(x, y) for y in prep.tolist() for x in cnot.tolist()]


def base_chart(settings: Settings, grid: Grid, shading: Shading) -> Chart:
    """Put a grid's dots and staircase, the paper's examples and the selection over some shading."""
    size = 5 if len(grid.cnot) < 20 else 3
    unbounded = [(grid.cnot[x], grid.prep[y]) for y, x in np.argwhere(grid.unbounded)]
    points = [
        Points("Grid point", dots(grid.cnot, grid.prep), size, "white", edge="#5b6673", minor=True),
        Points("Fit is no bound", unbounded, 9, VERMILION, "x", "white", minor=True, warns=True),
        Points("Paper's examples", [*map(rates, EXAMPLES)], 9, "#9aa1a9", "diamond"),
    ]
    return Chart(
        Window.spanning(grid.cnot, grid.prep),
        "Physical CNOT error",
        "Physical preparation error",
        shading,
        lines=[_staircase(grid)],
        points=points,
        rings=[selection(settings)],
    )


def hover(grid: Grid, describe: Callable[[int, int], str]) -> Hover:
    """Show each grid point's rates, and what `describe` says of its row and column."""
    digits = 3 if grid.cnot[1] / grid.cnot[0] > 1.1 and grid.prep[1] / grid.prep[0] > 1.1 else 6
    columns, rows = ([percent(rate, digits) for rate in axis] for axis in (grid.cnot, grid.prep))
    text = [
        [f"Grid point: CNOT {x}, prep. {y}<br>{describe(i, j)}" for j, x in enumerate(columns)]
        for i, y in enumerate(rows)
    ]
    return Hover(grid.cnot, grid.prep, text)


def _staircase(grid: Grid) -> Line:
    """Trace the steps. Beside a column with no step, the line rises off the map."""
    above = grid.prep[-1] ** 2 / grid.prep[0]
    corners = [(x, height or above) for *ends, height in grid.staircase for x in ends]
    return Line("Staircase", [np.array(corners)], "#6f7780", 2.2)


def distillation_limit(settings: Settings, window: Window) -> Line:
    """Trace the line past which injected states cannot be distilled, however deep the levels."""
    cnot, prep = (np.geomspace(*span, _LIMIT_DETAIL) for span in window)
    errors = Surface(np.log10(cnot), np.log10(prep), deep_injection(cnot, prep, settings))
    paths = errors.lines(float(DISTILLATION_LIMIT))
    return Line("Distillation limit", paths, PINK, dash="9px,3px,2px,3px")


def threshold(name: str, curve: Sequence[Threshold], grid: Grid, color: str) -> list[Line]:
    """Trace a threshold curve, dotted where it is above the grid's staircase."""
    logs = np.log10([(ray.cnot, ray.prep) for ray in curve if ray.cnot and ray.prep]).reshape(-1, 2)
    if len(logs) < 2:
        return []
    # The staircase can cross between two rays, so each segment is judged in short pieces.
    along = np.linspace(0, len(logs) - 1, 8 * len(logs) - 7)
    points = 10 ** np.column_stack([np.interp(along, range(len(logs)), axis) for axis in logs.T])
    paths: dict[bool, list[Floats]] = {False: [], True: []}
    for above, run in groupby(range(len(points) - 1), lambda i: grid.above_staircase(*points[i])):
        indices = list(run)
        paths[above].append(points[indices[0] : indices[-1] + 2])
    return [Line(name, paths[False], color), Line(name, paths[True], color, dash="3px,3px")]
