"""The map of independence quality."""

import math

from components.figures import marks
from components.figures.contours import Surface, as_path
from components.figures.style import INK, Figure, layout, power
from components.formatting import compact, from_log10
from engine import Grid, Settings

_QUALITIES = (2, 10, 100, 1e4, 1e8, 1e16)
_SHADES = ("#fffdf7", "#fdeccd", "#fdd29e", "#f9a566", "#e6743a", "#b94a1c", "#73290f")


def independence_map(settings: Settings, grid: Grid) -> Figure:
    """Draw each point's worst `ratio_max` over its computed levels, with the staircase."""
    surface = Surface(grid, grid.log10_quality, 90)
    bands = [
        marks.line("", as_path(surface.region_above(math.log10(quality))), "rgba(0,0,0,0.25)", 0.5)
        | {"fill": "toself", "fillcolor": shade, "showlegend": False}
        for quality, shade in zip(_QUALITIES, _SHADES[1:], strict=True)
    ]
    labels = [str(q) if q <= 100 else power(math.log10(q)) for q in _QUALITIES]
    text = [
        [f"Worst quality {compact(from_log10(value))}" for value in row]
        for row in grid.log10_quality.tolist()
    ]
    x_axis, y_axis = marks.rate_axes(grid, brief=True)
    return {
        "data": [
            marks.hover(grid, text),
            *bands,
            *marks.dots(grid, 4.5),
            *marks.staircase(grid, 2.5),
            marks.examples(grid, 9),
            *marks.ring(settings, grid, 17, INK),
            marks.colour_bar("Worst independence quality", _SHADES, labels),
        ],
        "layout": layout(xaxis=x_axis, yaxis=y_axis, plot_bgcolor=_SHADES[0]),
    }
