"""The figures that can be exported, from the page or the command line."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import engine
from cache import Results
from components.figures.curves import cost_against_error, error_by_level
from components.figures.independence import independence_map
from components.figures.maps import Layers, Scene, level_map, level_maps
from components.figures.marks import STAIRCASE_KEY
from components.figures.style import Figure, published
from components.formatting import describe, describe_noise, file_stem, noise_label
from components.view import View
from engine import PointResult, Settings
from engine.knill.cost import POLICY
from engine.knill.noise import UNIFORM

PAPER_PANELS = 4


def scene(view: View, results: Results) -> Scene:
    """Compute what the maps show."""

    def layers(settings: Settings) -> Layers:
        grid = results.grid(settings, view.resolution)
        return Layers(settings, grid, results.curve(settings) if "threshold" in view.lines else ())

    pinned = layers(view.pinned) if view.pinned else None
    return Scene(layers(view.settings), pinned, "break-even" in view.lines)


def points(view: View, results: Results) -> tuple[PointResult, PointResult | None]:
    """Compute the selected point, and the pinned one."""
    return results.point(view.settings), results.point(view.pinned) if view.pinned else None


def with_four_levels(view: View) -> View:
    """Continue a short schedule automatically, so that it fills the paper's four panels."""
    return replace(
        view, settings=view.settings.replace(levels=max(view.settings.levels, PAPER_PANELS))
    )


class Sheet(NamedTuple):
    """A figure, and how to present it on its own."""

    figure: Figure
    title: str
    note: str
    width: int = 860
    height: int = 700


def _grid_note(view: View) -> str:
    size = (
        "the paper's grid"
        if view.resolution == "paper"
        else f"a {view.resolution} × {view.resolution} grid"
    )
    return f"Interpolated on {size}; darker is worse. {STAIRCASE_KEY}"


def _map(view: View, results: Results) -> Sheet:
    figure = level_map(scene(view, results), view.map_level)
    return Sheet(
        figure,
        f"Error probability of the worst logical gate at level {view.map_level}",
        _grid_note(view),
    )


def _side_by_side(view: View, results: Results, levels: int) -> Sheet:
    columns = math.ceil(math.sqrt(levels))
    figure = level_maps(scene(view, results), levels, columns)
    size = max(860, 140 + 380 * columns), 140 + 380 * math.ceil(levels / columns)
    return Sheet(figure, "Error probability of the worst logical gate", _grid_note(view), *size)


def _independence(view: View, results: Results) -> Sheet:
    figure = independence_map(view.settings, results.grid(view.settings, view.resolution))
    return Sheet(figure, "Independence quality, at each point's worst level", _grid_note(view))


def _errors(view: View, results: Results) -> Sheet:
    return Sheet(error_by_level(*points(view, results)), "Logical error by level", "", height=560)


def _cost(view: View, results: Results) -> Sheet:
    figure = cost_against_error(*points(view, results))
    return Sheet(figure, "Estimated cost against logical error", POLICY, height=560)


FIGURES: dict[str, Callable[[View, Results], Sheet]] = {
    "map": _map,
    "paper": lambda view, results: _side_by_side(view, results, PAPER_PANELS),
    "levels": lambda view, results: _side_by_side(view, results, view.settings.levels),
    "errors": _errors,
    "independence": _independence,
    "cost": _cost,
}


def scale_for(suffix: str) -> int:
    """Return the pixels per unit of a figure's size: for a PNG, over 300 dpi across a page."""
    return 3 if suffix == "png" else 1


def export_figure(name: str, view: View, results: Results) -> tuple[Figure, str]:
    """Make a figure with its settings in the caption, and a file name that has them too."""
    if name == "paper":
        view = with_four_levels(view)
    sheet = FIGURES[name](view, results)

    caption = [f"{describe(view.settings)}."]
    compared = [view.settings]
    if view.pinned and name != "independence":
        caption.append(f"Pinned: {describe(view.pinned)}.")
        compared.append(view.pinned)
    shapes = (
        f"Noise shape {noise_label(s)}: {describe_noise(s)}."
        for s in compared
        if s.noise != UNIFORM
    )
    caption += dict.fromkeys(shapes)
    credit = f"Method: Knill, quant-ph/0404104. Threshold Explorer {engine.__version__}."
    caption += [sheet.note, credit]

    details = [f"level{view.map_level}"] * (name == "map")
    details += [f"grid{view.resolution}"] * (
        view.resolution != "paper" and name not in ("errors", "cost")
    )
    details += ["compared"] * (len(compared) > 1)
    figure = published(sheet.figure, sheet.title, caption, sheet.width, sheet.height)
    return figure, file_stem(name, view.settings, *details)
