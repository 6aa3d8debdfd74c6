"""What is drawn over a map of the two rates, and the map's axes."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from components.figures.style import INK, PINNED, VERMILION, Trace, axis
from components.formatting import percent
from engine import EXAMPLES, Grid, Settings, Threshold
from engine.knill.grid import Floats
from engine.knill.point import LEAST_BOUNDING_RATIO, UNRELIABLE_QUALITY

_THRESHOLD_NAMES = (
    ("Threshold", "Its unreliable part"),
    ("Pinned threshold", "Its unreliable part"),
)
STAIRCASE_KEY = f"Above the staircase, the independence quality is past {UNRELIABLE_QUALITY}."
MOST_DOTS = 32
"""A grid with more points per side is too dense to show them."""


def line(name: str, path: dict[str, Any], color: str, width: float, dash: str = "solid") -> Trace:
    """Make a line that lets the mouse through."""
    style = {"color": color, "width": width, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "line": style,
        "hoverinfo": "skip",
        **path,
    }


def _points(name: str, x: Sequence[float], y: Sequence[float], **marker: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": list(x),
        "y": list(y),
        "marker": marker,
        "hoverinfo": "skip",
        "cliponaxis": False,
    }


def rate_axes(grid: Grid, *, brief: bool = False) -> tuple[dict[str, Any], dict[str, Any]]:
    """Make the two logarithmic axes. Brief ones have shorter titles and fewer ticks."""
    leads = (1,) if brief else (1, 3)
    ticks = [float(f"{lead}e{exponent}") for exponent in range(-4, 0) for lead in leads]

    def rate_axis(title: str, rates: Floats) -> dict[str, Any]:
        span = np.log10(rates[[0, -1]]) + np.array([-1e-6, 1e-6])  # Or rounding hides edge dots.
        return axis(
            title, ticks, map(percent, ticks), type="log", range=span.tolist(), showgrid=False
        )

    x_title = "CNOT error" if brief else "Physical CNOT error"
    y_title = "Preparation error" if brief else "Physical preparation error"
    return rate_axis(x_title, grid.cnot), rate_axis(y_title, grid.prep)


def dots(grid: Grid, size: float) -> list[Trace]:
    """Mark the computed points, and those where the independent model is no bound."""
    x, y = np.meshgrid(grid.cnot, grid.prep)
    traces = []
    if len(grid.cnot) <= MOST_DOTS:
        size *= 1 if len(grid.cnot) < 20 else 0.6
        edge = {"color": "#5b6673", "width": size / 7}
        traces.append(
            _points(
                "Computed point",
                x.ravel().tolist(),
                y.ravel().tolist(),
                size=size,
                color="white",
                line=edge,
            )
        )
    if grid.unbounded.any():
        name = f"ratio_min below {LEAST_BOUNDING_RATIO}"
        where = x[grid.unbounded].tolist(), y[grid.unbounded].tolist()
        traces.append(
            _points(
                name,
                *where,
                size=9,
                symbol="x",
                color=VERMILION,
                line={"color": "white", "width": 1},
            )
        )
    return traces


def staircase(grid: Grid, width: float) -> list[Trace]:
    """Draw the steps. Beside a column with no step, the line rises off the map."""
    x: list[float | None] = []
    y: list[float | None] = []
    for left, right, height in grid.staircase:
        x += [left, right]
        y += [height or 2 * grid.prep[-1]] * 2
    if not any(height for *_, height in grid.staircase):
        return []
    return _haloed(line("Staircase", {"x": x, "y": y}, "#6f7780", width))


def threshold(
    curve: Sequence[Threshold], grid: Grid, width: float, *, pinned: bool = False
) -> list[Trace]:
    """Draw a threshold curve, dotted where it is above the grid's staircase."""
    logs = np.log10([(ray.cnot, ray.prep) for ray in curve if ray.cnot and ray.prep]).reshape(-1, 2)
    if len(logs) < 2:
        return []
    # The staircase can cross between two rays, so each segment is judged in short pieces.
    along = np.linspace(0, len(logs) - 1, 8 * len(logs) - 7)
    points = 10 ** np.column_stack([np.interp(along, range(len(logs)), rates) for rates in logs.T])
    paths: dict[bool, dict[str, list[float | None]]] = {}
    for above, run in groupby(range(len(points) - 1), lambda i: grid.above_staircase(*points[i])):
        indices = list(run)
        path = paths.setdefault(above, {"x": [], "y": []})
        for key, rates in zip("xy", points[indices[0] : indices[-1] + 2].T, strict=True):
            path[key] += [*(float(f"{rate:.5g}") for rate in rates), None]
    traces = []
    for above, path in sorted(paths.items()):
        name = _THRESHOLD_NAMES[pinned][above]
        dash = "3px,3px" if above else "solid"
        traces += _haloed(line(name, path, PINNED if pinned else VERMILION, width, dash))
    return traces


def _haloed(trace: Trace) -> list[Trace]:
    """Put a pale edge under a line, so that it shows on every shade."""
    halo = {"color": "rgba(255,255,255,0.75)", "width": trace["line"]["width"] * 1.7}
    return [trace | {"line": halo, "showlegend": False}, trace]


def examples(grid: Grid, size: float) -> Trace:
    """Mark the paper's two examples."""
    shown = [example for example in EXAMPLES if example.prep <= grid.prep[-1]]
    x, y = [float(e.cnot) for e in shown], [float(e.prep) for e in shown]
    return _points(
        "Paper's examples",
        x,
        y,
        size=size,
        symbol="diamond",
        color="#9aa1a9",
        line={"color": INK, "width": size / 9},
    )


def locate(
    settings: Settings, cnot: Floats, prep: Floats, name: str = "Selected"
) -> dict[str, Any]:
    """Place a point on a map's axes. One that is off the map sits on the nearest edge."""
    point = float(settings.cnot), float(settings.prep)
    x, y = (
        float(np.clip(rate, rates[0], rates[-1]))
        for rate, rates in zip(point, (cnot, prep), strict=True)
    )
    return {"x": [x], "y": [y], "name": name if (x, y) == point else f"{name} (off the map)"}


def ring(
    settings: Settings, grid: Grid, size: float, color: str, name: str = "Selected"
) -> list[Trace]:
    """Ring a point. The page moves the traces whose `meta` is `Selected` without redrawing."""
    place = locate(settings, grid.cnot, grid.prep, name) | {"meta": name}

    def circle(edge: str, width: float) -> Trace:
        return (
            _points(
                name, [], [], size=size, color="rgba(0,0,0,0)", line={"color": edge, "width": width}
            )
            | place
        )

    return [circle("white", size / 3.2) | {"showlegend": False}, circle(color, size / 6.5)]


def hover(grid: Grid, text: list[list[str]]) -> Trace:
    """Cover a map with invisible cells, each showing what was computed at its grid point."""
    return {
        "type": "heatmap",
        "meta": "hover",
        "x": grid.cnot.tolist(),
        "y": grid.prep.tolist(),
        "z": np.zeros((len(grid.prep), len(grid.cnot)), dtype=int).tolist(),
        "text": text,
        "opacity": 0,
        "showscale": False,
        "hovertemplate": "Grid point: CNOT %{x:.3~p}, prep. %{y:.3~p}<br>%{text}<extra></extra>",
    }


def colour_bar(title: str, colours: Sequence[str], labels: Sequence[str]) -> Trace:
    """Make the key to a map's bands, with a label between each band and the next."""
    bands = len(colours)
    scale = [[(i + end) / bands, colour] for i, colour in enumerate(colours) for end in (0, 1)]
    bar = {
        "title": {"text": title, "side": "right"},
        "tickvals": list(range(1, bands)),
        "ticktext": list(labels),
        "thickness": 12,
        "outlinewidth": 0.5,
        "ypad": 0,
        "xpad": 6,
    }
    marker = {"color": [0], "cmin": 0, "cmax": bands, "colorscale": scale, "colorbar": bar}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [None],
        "y": [None],
        "marker": marker,
        "showlegend": False,
        "hoverinfo": "skip",
    }
