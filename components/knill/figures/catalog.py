"""The figures that can be exported, from the page or the command line."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import engine
from cache import Results
from components.knill.figures.budget import budget_bars
from components.knill.figures.curves import cost_against_error, error_by_level
from components.knill.figures.distillation import error_by_round
from components.knill.figures.independence import independence_chart
from components.knill.figures.maps import has_limit, has_threshold, level_chart, level_charts, scene
from components.knill.figures.marks import STAIRCASE_KEY, UNIVERSAL_KEY
from components.knill.figures.rays import error_along_ray, threshold_against_bias
from components.knill.reports import budget, distillation
from components.knill.reports.settings import describe, describe_noise, file_stem, noise_label
from components.knill.reports.threshold import pseudo_summary, selected_ray
from components.knill.view import View
from components.shared.maps.figure import draw, draw_clean, draw_clean_panels, draw_panels
from components.shared.sheet import Sheet
from components.shared.style import Figure, fitted_to_column
from engine import PointResult, Settings
from engine.knill.cost import POLICY
from engine.knill.noise import UNIFORM

PAPER_PANELS = 4
PANEL_DETAIL = 200

_ERROR = "Error probability of the worst logical gate"


def points(view: View, results: Results) -> tuple[PointResult, PointResult | None]:
    """Compute the selected point, and the pinned one."""
    return results.point(view.settings), results.point(view.pinned) if view.pinned else None


def as_in_the_paper(view: View) -> View:
    """Interpolate plainly, and continue a short schedule so that it fills the four panels."""
    settings = view.settings.replace(levels=max(view.settings.levels, PAPER_PANELS))
    return replace(view, settings=settings, shading="plain")


def _map_sheet(figure: Figure, title: str, view: View) -> Sheet:
    columns, rows = map(len, view.axes)
    papers = view.resolution == "paper" and not view.zoomed
    grid = "the paper's grid" if papers else f"a {columns} × {rows} grid"
    how = "Interpolated on" if view.shading == "plain" else "Refined along the contours from"
    dotted = ", and a threshold is dotted" if has_threshold(view) else ""
    universal = f" {UNIVERSAL_KEY}." if has_limit(view) else ""
    size = [] if view.resolution == "paper" else [f"grid{view.resolution}"]
    note = f"{how} {grid}; darker is worse. {STAIRCASE_KEY}{dotted}.{universal}"
    return Sheet(figure, title, note, details=[*size, *view.range_labels])


def _map(view: View, results: Results) -> Sheet:
    level = view.map_level
    chart = level_chart(scene(view, results), level, hover=False)
    sheet = _map_sheet(
        draw(chart, pixels=500), f"{_ERROR} at level {level}, given acceptance", view
    )
    plain = ["plain"] if view.shading == "plain" else []
    details = [f"level{level}", *sheet.details, *plain]
    return sheet._replace(details=details, clean=partial(draw_clean, chart))


def _side_by_side(view: View, results: Results, levels: int) -> Sheet:
    columns = math.ceil(math.sqrt(levels))
    charts = level_charts(scene(view, results), levels, PANEL_DETAIL, hover=False)
    figure = draw_panels(charts, columns, pixels=340)
    sheet = _map_sheet(figure, f"{_ERROR}, given acceptance", view)
    width, height = max(860, 60 + 440 * columns), 140 + 390 * math.ceil(levels / columns)
    titled = {f"{level} error": chart for level, chart in charts.items()}
    return sheet._replace(width=width, height=height, clean=partial(draw_clean_panels, titled))


def _independence(view: View, results: Results) -> Sheet:
    chart = independence_chart(view.settings, view.grid(results))
    title = "Independence quality, at each point's worst level"
    sheet = _map_sheet(draw(chart, pixels=500), title, replace(view, shading="plain", lines=()))
    return sheet._replace(compares=False, clean=partial(draw_clean, chart))


def _errors(view: View, results: Results) -> Sheet:
    return Sheet(error_by_level(*points(view, results)), "Logical error by level", "", height=560)


def _cost(view: View, results: Results) -> Sheet:
    figure = cost_against_error(*points(view, results))
    note = f"Expected physical CNOTs per attempt at a logical CNOT, by level. {POLICY}"
    return Sheet(figure, "Estimated cost against logical error", note, height=560)


def _budget(view: View, results: Results) -> Sheet:
    sensitivity = results.sensitivity(view.settings)
    title = f"What the error at level {sensitivity.level} depends on"
    figure = budget_bars(sensitivity)
    clean = partial(fitted_to_column, figure, 280 + 30 * view.settings.cycles)
    return Sheet(figure, title, budget.GUIDE, height=600, compares=False, clean=clean)


def _ray(view: View, results: Results) -> Sheet:
    figure, title = error_along_ray(view.settings, results), "Logical against physical error"
    note = "Along the point's ray, with automatic spectators. "
    note += pseudo_summary(view.settings, results)
    return Sheet(figure, title, note, height=600, compares=False)


def _bias(view: View, results: Results) -> Sheet:
    figure, title = threshold_against_bias(view.settings, results), "Threshold against bias"
    note = (
        f"On the ray where preparation ÷ CNOT error is {selected_ray(view.settings):.4g}. The "
        "paper's fit is meant as a bound; the tight fit is an estimate."
    )
    return Sheet(figure, title, note, height=520, compares=False)


def _distill(view: View, results: Results) -> Sheet:
    found = view.distillation(results)
    note = " ".join([*distillation.answers(view, found), distillation.LABEL])
    title, details = "Magic-state error by round of distillation", distillation.file_details(view)
    return Sheet(error_by_round(found), title, note, height=520, details=details, compares=False)


FIGURES: dict[str, Callable[[View, Results], Sheet]] = {
    "map": _map,
    "paper": lambda view, results: _side_by_side(view, results, PAPER_PANELS),
    "levels": lambda view, results: _side_by_side(view, results, view.settings.levels),
    "errors": _errors,
    "independence": _independence,
    "cost": _cost,
    "budget": _budget,
    "ray": _ray,
    "bias": _bias,
    "distill": _distill,
}


def export_figure(
    name: str, view: View, results: Results, *, clean: bool = False
) -> tuple[Figure, str]:
    """Make a figure, captioned or clean, and a file name that has its settings."""
    if name == "paper":
        view = as_in_the_paper(view)
    sheet = FIGURES[name](view, results)
    pinned = view.pinned if sheet.compares else None
    figure = sheet.dressed(_caption(view.settings, pinned, sheet.note), clean=clean)
    details = sheet.file_details(compared=bool(pinned), clean=clean)
    return figure, file_stem(name, view.settings, *details)


def _caption(settings: Settings, pinned: Settings | None, note: str) -> list[str]:
    caption = [f"{describe(settings)}.", *([f"Pinned: {describe(pinned)}."] if pinned else [])]
    shapes = (
        f"Noise shape {noise_label(s)}: {describe_noise(s)}."
        for s in (settings, pinned)
        if s and s.noise != UNIFORM
    )
    credit = f"Method: Knill, quant-ph/0404104. Threshold Explorer {engine.__version__}."
    return [*caption, *dict.fromkeys(shapes), note, credit]
