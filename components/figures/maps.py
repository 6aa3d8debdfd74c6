"""Contour maps of the logical error: one level, or several side by side."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from components.figures import marks
from components.figures.contours import CONTOURS, LabelSpots, Surface, as_path, contour_step
from components.figures.style import INK, ORANGE, PINNED, SHADES, Figure, Trace, layout, power
from components.formatting import from_log10, scientific
from engine import EXAMPLES, Grid, Settings, Threshold
from engine.knill.physics.level import FAILURE

_EDGE, _PALE = "rgba(28,37,48,0.55)", "rgba(255,255,255,0.85)"
_Label = dict[str, Any]


class Layers(NamedTuple):
    """What a map shows of one set of settings."""

    settings: Settings
    grid: Grid
    curve: Sequence[Threshold] = ()


class Scene(NamedTuple):
    """Everything that the maps draw."""

    current: Layers
    pinned: Layers | None = None
    break_even: bool = False


class _Size(NamedTuple):
    detail: int
    """Points per side at which contours are traced."""
    scale: float
    """Of lines and markers."""
    label_width: float | None
    """The width of a contour's label, as a fraction of the map; `None` for no labels."""


_LARGE, _MEDIUM, _SMALL = _Size(90, 1, 0.085), _Size(70, 0.8, 0.11), _Size(30, 0.45, None)


def _heights(level: int, grid: Grid) -> list[float]:
    """List the values of a level's contours, from the lowest up to failure."""
    step = contour_step(level, grid.log10_max_error(level))
    return [*(-step * k for k in range(CONTOURS, 0, -1)), math.log10(FAILURE)]


def _label(height: float) -> str:
    return power(height) if height == round(height) else str(FAILURE)


def _bands(surface: Surface, heights: list[float], size: _Size) -> Iterator[Trace]:
    """Paint the region above each contour in turn, so that the darker covers the lighter."""
    for height, shade in zip(heights, [*SHADES[1:], "black"], strict=True):
        outline = as_path(surface.region_above(height))
        region = marks.line(f"Fails (over {FAILURE})", outline, _EDGE, 0.7 * size.scale)
        yield region | {"fill": "toself", "fillcolor": shade, "showlegend": shade == "black"}


def _labels(layers: Layers, surface: Surface, heights: list[float], width: float) -> list[_Label]:
    in_the_way = [(ray.cnot, ray.prep) for ray in layers.curve if ray.cnot and ray.prep]
    in_the_way += [(float(example.cnot), float(example.prep)) for example in EXAMPLES]
    spots = LabelSpots(layers.grid, width, np.log10(in_the_way))
    look = {"showarrow": False, "bgcolor": _PALE, "borderpad": 0, "font": {"size": 12}}
    return [
        {"x": spot[0], "y": spot[1], "text": _label(height), **look}
        for height in heights
        if (spot := spots.take(surface.lines(height))) is not None
    ]


def _pinned_contours(pinned: Layers, level: int, heights: list[float], size: _Size) -> Trace:
    if level > pinned.settings.levels:
        return marks.line("No such pinned level", {"x": [None], "y": [None]}, "white", 0)
    surface = Surface(pinned.grid, pinned.grid.log10_max_error(level), size.detail)
    path = as_path(line for height in heights for line in surface.lines(height))
    return marks.line("Pinned contours", path, PINNED, 1.3 * size.scale, "5px,3px")


def _panel(scene: Scene, level: int, size: _Size) -> tuple[list[Trace], list[_Label]]:
    """Draw one level: its traces, bottom to top, and its contours' labels."""
    settings, grid, curve = scene.current
    errors, heights = grid.log10_max_error(level), _heights(level, grid)
    surface = Surface(grid, errors, size.detail)

    traces, labels = list(_bands(surface, heights, size)), []
    if size.label_width:
        labels = _labels(scene.current, surface, heights, size.label_width)
        traces += marks.dots(grid, 5 * size.scale)
    traces += marks.staircase(grid, 2.2 * size.scale)
    if scene.break_even:
        even = Surface(grid, errors - np.log10(grid.cnot), size.detail).lines(0)
        traces.append(marks.line("Break-even", as_path(even), ORANGE, 2.5 * size.scale, "8px,4px"))
    traces += marks.threshold(curve, grid, 2.5 * size.scale)
    if pinned := scene.pinned:
        traces += marks.threshold(pinned.curve, pinned.grid, 2.5 * size.scale, pinned=True)
        traces.append(_pinned_contours(pinned, level, heights, size))
        traces += marks.ring(pinned.settings, grid, 23 * size.scale, PINNED, "Pinned point")
    traces.append(marks.examples(grid, 9 * size.scale))
    return traces + marks.ring(settings, grid, 17 * size.scale, INK), labels


def _hover(layers: Layers, level: int) -> Trace:
    def text(log10_error: float, schedule: str) -> str:
        if len(schedule) < level:
            return f"Fails at level {len(schedule)}<br>Spectators {schedule}"
        error = scientific(from_log10(log10_error))
        return f"Level {level} error {error} per gate<br>Spectators {schedule[:level]}"

    rows = zip(
        layers.grid.log10_max_error(level).tolist(), layers.grid.schedules.tolist(), strict=True
    )
    return marks.hover(layers.grid, [list(map(text, *row)) for row in rows])


def level_map(scene: Scene, level: int) -> Figure:
    """Draw one level, large."""
    grid = scene.current.grid
    traces, labels = _panel(scene, level, _LARGE)
    key = marks.colour_bar(
        f"Level {level}: error of the worst logical gate",
        [*SHADES, "black"],
        [*map(_label, _heights(level, grid))],
    )
    x_axis, y_axis = marks.rate_axes(grid)
    return {
        "data": [_hover(scene.current, level), *traces, key],
        "layout": layout(
            xaxis=x_axis,
            yaxis=y_axis,
            annotations=labels,
            plot_bgcolor=SHADES[0],
        ),
    }


def level_maps(scene: Scene, levels: int, columns: int, *, thumbnails: bool = False) -> Figure:
    """Draw the first levels side by side, with one legend. Thumbnails have no text but a title."""
    rows = math.ceil(levels / columns)
    gaps = {"xgap": 0.08, "ygap": 0.24 if thumbnails else 0.13}
    figure = layout(
        grid={"rows": rows, "columns": columns, "pattern": "independent", **gaps},
        plot_bgcolor=SHADES[0],
        annotations=[],
        showlegend=not thumbnails,
    )
    figure["margin"] = (
        {"l": 2, "r": 2, "t": 20, "b": 4} if thumbnails else figure["margin"] | {"t": 24}
    )

    x_axis, y_axis = marks.rate_axes(scene.current.grid, brief=True)
    bare = {"title": None, "showticklabels": False, "ticks": "" if thumbnails else "outside"}
    data, named = [], set()
    for level in range(1, levels + 1):
        suffix = str(level) if level > 1 else ""
        x, y = f"x{suffix}", f"y{suffix}"
        traces, labels = _panel(scene, level, _SMALL if thumbnails else _MEDIUM)
        for trace in traces if thumbnails else [_hover(scene.current, level), *traces]:
            entry = trace.get("name"), trace.get("line", {}).get("color")
            in_legend = trace.get("showlegend", "name" in trace) and entry not in named
            named |= {entry} if in_legend else set()
            data.append(trace | {"xaxis": x, "yaxis": y, "showlegend": in_legend})

        title = {
            "text": f"Level {level}",
            "x": 0.5,
            "y": 1,
            "yanchor": "bottom",
            "showarrow": False,
        }
        figure["annotations"] += [label | {"xref": x, "yref": y} for label in labels]
        figure["annotations"].append(title | {"xref": f"{x} domain", "yref": f"{y} domain"})
        at_bottom, at_left = level + columns > levels, (level - 1) % columns == 0
        figure[f"xaxis{suffix}"] = x_axis if at_bottom and not thumbnails else x_axis | bare
        figure[f"yaxis{suffix}"] = y_axis if at_left and not thumbnails else y_axis | bare
    return {"data": data, "layout": figure}
