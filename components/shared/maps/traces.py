"""A chart's parts as Plotly traces. `scale` thins the lines and markers of a small map."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from components.shared.maps.chart import Chart, Hover, Line, Points, Ring, Shading
from components.shared.maps.labels import along
from components.shared.maps.window import Floats, Window
from components.shared.style import Trace

_EDGE, _HALO = "rgba(28,37,48,0.55)", "rgba(255,255,255,0.8)"
_SCATTER = {"type": "scatter", "hoverinfo": "skip"}


def traces(chart: Chart, scale: float) -> Iterator[Trace]:
    """Draw a chart from bottom to top. What is wholly off the map is left out."""
    window = chart.window
    yield from _bands(chart.shading, window, scale)
    for name, surface, heights, color, _, dash in chart.contours:
        paths = [path for height in heights for path in surface.lines(height)]
        yield from _line(Line(name, paths, color, 1.4, dash), window, scale)
    for line in chart.lines:
        yield from _line(line, window, scale)
    for points in chart.points:
        yield from _points(points, window, scale)
    for ring in chart.rings:
        yield from _ring(ring, window, scale)


def _path(paths: Iterable[Floats], window: Window) -> dict[str, Any]:
    """Join paths, with a gap after each and no more digits than can be seen."""
    joined: dict[str, list[float | None]] = {"x": [], "y": []}
    for path in paths:
        for name, rates, (low, high) in zip("xy", path.T, window, strict=True):
            digits = max(4, math.ceil(4.5 - math.log10(math.log(high / low))))
            scale = 10.0 ** (digits - 1 - np.floor(np.log10(rates)))
            joined[name] += [*(np.round(rates * scale) / scale).tolist(), None]
    return {"mode": "lines", **joined}


def _bands(shading: Shading, window: Window, scale: float) -> Iterator[Trace]:
    """Paint the region above each contour in turn, so that the darker covers the lighter."""
    for height, colour in zip(shading.heights, shading.colours[1:], strict=True):
        if outline := shading.surface.region_above(height):
            name = shading.worst if height == shading.heights[-1] else ""
            look = {"line": {"color": _EDGE, "width": 0.7 * scale}, "fillcolor": colour}
            named = {"name": name, "showlegend": bool(name)}
            yield _SCATTER | _path(outline, window) | look | named | {"fill": "toself"}


def _line(line: Line, window: Window, scale: float) -> Iterator[Trace]:
    """Draw a line on a pale edge, so that it shows on every shade."""
    paths = [p for p in line.paths if np.all(np.abs(along(window, p) - 0.5) <= 0.5001, 1).any()]
    if paths:
        trace, width = _SCATTER | _path(paths, window) | {"name": line.name}, line.width * scale
        yield trace | {"line": {"color": _HALO, "width": width + 1.8 * scale}, "showlegend": False}
        yield trace | {"line": {"color": line.color, "width": width, "dash": line.dash}}


def _markers(size: float, color: str, edge: str, width: float, symbol: str = "circle") -> Trace:
    marker = {"size": size, "color": color, "symbol": symbol}
    outline = {"line": {"color": edge, "width": width}}
    return _SCATTER | {"mode": "markers", "marker": marker | outline, "cliponaxis": False}


def _points(points: Points, window: Window, scale: float) -> Iterator[Trace]:
    if shown := [window.nearest(point) for point in points.points if window.holds(point)]:
        x, y = map(list, zip(*shown, strict=True))
        size = points.size * scale
        look = _markers(size, points.color, points.edge, size / 8, points.symbol)
        yield look | {"name": points.name, "x": x, "y": y}


def _ring(ring: Ring, window: Window, scale: float) -> Iterator[Trace]:
    place = ring.place(window) | ({"meta": {"follows": ring.follows}} if ring.follows else {})
    size, clear = ring.size * scale, "rgba(0,0,0,0)"
    yield _markers(size, clear, "white", size / 3.2) | place | {"showlegend": False}
    yield _markers(size, clear, ring.color, size / 6.5) | place


def hover_cells(hover: Hover) -> Trace:
    """Cover a map with invisible cells, each with the text of its grid point."""
    return {
        "type": "heatmap",
        "meta": "hover",
        "x": hover.x.tolist(),
        "y": hover.y.tolist(),
        "z": np.zeros((len(hover.y), len(hover.x)), dtype=int).tolist(),
        "text": hover.text,
        "opacity": 0,
        "showscale": False,
        "hovertemplate": "%{text}<extra></extra>",
    }


def click_target(window: Window) -> Trace:
    """Cover a map with invisible cells that show nothing, but tell which panel a click was on."""
    cells = hover_cells(Hover(np.array(window.x), np.array(window.y), [["", ""]] * 2))
    return cells | {"hovertemplate": "", "hoverinfo": "none"}


def colour_bar(shading: Shading, stride: int = 1, **look: Any) -> Trace:
    """Make the key to a map's bands. From the top down, it labels one contour in `stride`."""
    bands = len(shading.colours)
    scale = [[(i + end) / bands, c] for i, c in enumerate(shading.colours) for end in (0, 1)]
    bar = {
        "title": {"text": shading.title, "side": "right"},
        "tickvals": list(range(1, bands))[::-stride][::-1],
        "ticktext": list(shading.labels)[::-stride][::-1],
        "thickness": 12,
        "outlinewidth": 0.5,
        "ypad": 0,
        "xpad": 6,
    }
    marker = {"color": [0], "cmin": 0, "cmax": bands, "colorscale": scale, "colorbar": bar | look}
    unseen = {"x": [None], "y": [None], "showlegend": False}
    return _SCATTER | unseen | {"mode": "markers", "marker": marker}
