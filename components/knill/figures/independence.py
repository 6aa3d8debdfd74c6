"""The map of independence quality."""

import math

import numpy as np

from components.knill.figures import marks
from components.shared.formatting import compact, from_log10
from components.shared.maps.chart import Chart, Shading
from components.shared.maps.field import Field
from components.shared.maps.figure import draw
from components.shared.style import Figure, power
from engine import Grid, Settings

_QUALITIES = (2, 10, 100, 1e4, 1e8, 1e16)
_SHADES = ("#fffdf7", "#fdeccd", "#fdd29e", "#f9a566", "#e6743a", "#b94a1c", "#73290f")


def independence_map(settings: Settings, grid: Grid) -> Figure:
    """Draw each point's worst independence quality over its computed levels."""
    return draw(independence_chart(settings, grid), marks.EDITS, pixels=280, ticks=4)


def independence_chart(settings: Settings, grid: Grid) -> Chart:
    """Describe that map."""
    quality, heights = grid.log10_quality, [*map(math.log10, _QUALITIES)]
    finite = np.where(np.isinf(quality), 2 * heights[-1], quality)
    surface = Field.on_grid(grid.cnot, grid.prep, finite).surface(detail=100)
    labels = [str(q) if q <= 100 else power(math.log10(q)) for q in _QUALITIES]
    shading = Shading("Independence quality (higher is worse)", surface, heights, labels, _SHADES)
    hover = marks.hover(grid, lambda i, j: f"Worst quality {compact(from_log10(quality[i, j]))}")
    return marks.base_chart(settings, grid, shading)._replace(hover=hover)
