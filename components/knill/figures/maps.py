"""The maps of each level's logical error: what they need computed, and what they show."""

from typing import NamedTuple

import numpy as np

from cache import Results
from components.knill.figures import marks, shading
from components.knill.reports.settings import FIT_NAMES
from components.knill.view import View
from components.shared.formatting import from_log10, scientific
from components.shared.maps.chart import Chart, Contours, Hover, Line, Ring, Shading
from components.shared.maps.field import FINEST, Field
from components.shared.style import GREEN, ORANGE, PINNED, VERMILION
from engine import Grid, Settings
from engine.knill.physics.level import FAILURE
from engine.knill.threshold import CURVE_RATIOS, RATIO

_ZOOMED_RAYS = 24
_PLAIN_DETAIL = 100
"""Plain interpolation has nothing finer to show."""


class Scene(NamedTuple):
    """Everything that the maps of a view draw."""

    view: View
    grid: Grid
    field: Field
    pinned: Field | None
    thresholds: list[Line]
    """Those of the scheme, and of distillation."""


def scene(view: View, results: Results) -> Scene:
    """Compute what the maps show."""

    def field(settings: Settings) -> Field:
        grid = view.grid(results, settings)
        if view.shading == "plain":
            return shading.plain_field(grid, settings.levels)
        return shading.refined_field(settings, grid, results, zoomed=view.zoomed)

    current, pinned = field(view.settings), field(view.pinned) if view.pinned else None
    thresholds = []
    for name, settings, color in _curves(view):
        curve = results.curve(settings, _rays(view))
        thresholds += marks.threshold(name, curve, view.grid(results, settings), color)
    if has_limit(view):
        thresholds.append(marks.distillation_limit(view.settings, view.window))
    return Scene(view, view.grid(results), current, pinned, thresholds)


def is_refined(view: View, results: Results) -> bool:
    """Tell whether `scene` has its shading at hand."""
    return view.shading == "plain" or all(
        results.holds(shading.refined_key(x, view.grid(results, x), zoomed=view.zoomed))
        for x in (view.settings, view.pinned)
        if x
    )


def has_curves(view: View, results: Results) -> bool:
    """Tell whether `scene` has its threshold curves at hand."""
    return all(results.has_curve(settings, _rays(view)) for _, settings, _ in _curves(view))


def has_threshold(view: View) -> bool:
    """Tell whether the map has a threshold curve."""
    return bool({*view.lines} - {"break-even"})


def has_limit(view: View) -> bool:
    """Tell whether the map has the distillation limit, which comes with the threshold."""
    return has_threshold(view) and "threshold-only" not in view.lines


def _curves(view: View) -> list[tuple[str, Settings, str]]:
    """List the name, the settings and the colour of each threshold curve on the map."""
    settings, curves = view.settings, []
    if "both-fits" in view.lines:
        for fit in settings.possible_fits:
            color = VERMILION if fit == settings.fit else GREEN
            curves.append((f"Threshold, {FIT_NAMES[fit]}", settings.replace(fit=fit), color))
    elif has_threshold(view):
        curves.append(("Threshold", settings, VERMILION))
    if curves and view.pinned:
        curves.append(("Pinned threshold", view.pinned, PINNED))
    return curves


def _rays(view: View) -> tuple[float, ...]:
    """Fan rays out over the map."""
    if not view.zoomed:
        return CURVE_RATIOS
    x, y = view.window
    steepest = min(y.high / x.low, float(RATIO.high))
    return tuple(np.geomspace(y.low / x.high, steepest, _ZOOMED_RAYS).tolist())


def level_chart(scene: Scene, level: int, detail: int = FINEST, *, hover: bool = True) -> Chart:
    """Describe one level's map, with contours traced at about `detail` points per side."""
    view, grid = scene.view, scene.grid
    detail = detail if scene.field.curved else min(detail, _PLAIN_DETAIL)
    surface = scene.field.surface(level - 1, detail)
    heights = shading.contour_heights(grid, level, zoomed=view.zoomed)
    title = f"Level {level}: error of the worst logical gate"
    bands = Shading.of_errors(title, surface, heights, f"Fails (over {FAILURE})")
    chart = marks.base_chart(view.settings, grid, bands)

    lines, contours, rings = list(chart.lines), [], list(chart.rings)
    if "break-even" in view.lines:
        lines.append(Line("Break-even", surface.over_x().lines(0), ORANGE, dash="8px,4px"))
    if view.pinned and scene.pinned:
        rings.insert(0, Ring("Pinned point", marks.rates(view.pinned), PINNED, 23))
        if level <= view.pinned.levels:
            pinned = scene.pinned.surface(level - 1, detail)
            contours.append(Contours("Pinned contours", pinned, heights, PINNED))
    return chart._replace(
        contours=contours,
        lines=lines + scene.thresholds,
        rings=rings,
        hover=_hover(grid, level) if hover else None,
    )


def level_charts(scene: Scene, levels: int, detail: int, *, hover: bool = True) -> dict[str, Chart]:
    """Describe the first levels' maps, by their titles."""
    return {f"Level {n}": level_chart(scene, n, detail, hover=hover) for n in range(1, levels + 1)}


def _hover(grid: Grid, level: int) -> Hover:
    errors, schedules = grid.log10_max_error(level).tolist(), grid.schedules.tolist()

    def describe(row: int, column: int) -> str:
        if len(schedule := schedules[row][column]) < level:
            return f"Fails at level {len(schedule)}<br>Spectators {schedule}"
        error = scientific(from_log10(errors[row][column]))
        return f"Level {level} error {error} per gate<br>Spectators {schedule[:level]}"

    return marks.hover(grid, describe)
