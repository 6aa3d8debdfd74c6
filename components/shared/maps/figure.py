"""Draws charts as Plotly figures: one large, or several side by side."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from components.shared.formatting import percent
from components.shared.maps.chart import Chart, Edits
from components.shared.maps.labels import FreeSpace, text_width
from components.shared.maps.traces import click_target, colour_bar, hover_cells, traces
from components.shared.maps.window import round_rates
from components.shared.style import COLUMN, INK, Figure, Trace, axis, fitted_to_column, layout
from engine.shared.ranges import Range

_NO_EDITS = Edits()


class _Size(NamedTuple):
    """How to draw panels of one size. Their bars label one contour in every `stride`."""

    gaps: tuple[float, float]
    scale: float
    ticks: tuple[int, int]
    stride: int
    bar: dict[str, Any]


_BAR = {"thickness": 9, "xpad": 4, "tickfont": {"size": 11}}
_LARGE = _Size((0.27, 0.14), 0.8, (4, 4), 1, _BAR)
_MEDIUM = _Size((0.42, 0.14), 0.8, (3, 4), 1, _BAR)
_SMALL = _Size(
    (0.46, 0.24), 0.45, (2, 3), 2, {"thickness": 5, "xpad": 2, "ticks": "outside", "ticklen": 2}
)


def rate_axis(title: str, span: Range, ticks: int = 7, **changes: Any) -> dict[str, Any]:
    """Make a logarithmic axis of rates, with at most so many ticks."""
    rates = round_rates(span, ticks)
    if len(rates) < (fewest := min(ticks, 3)):  # It takes three to show a logarithmic scale.
        finer = next(x for most in count(ticks) if len(x := round_rates(span, most)) >= fewest)
        low, *between, high = finer
        between.sort(key=lambda rate: abs(math.log(rate / low * rate / high)))
        rates = [low, *between[: fewest - 2], high]
    ends = np.log10(span)
    ends += 1e-6 * (ends - ends[::-1])  # Or rounding hides the markers at the edges.
    tiny = span.low < 1e-5  # Such rates are not written as percentages, so none on the axis is.
    labels = [_with_exponent(rate) if tiny else percent(rate, 7) for rate in rates]
    return axis(title, rates, labels, type="log", range=ends.tolist(), tickangle=0, **changes)


def _with_exponent(rate: float) -> str:
    digits, exponent = f"{rate:.6e}".split("e")
    return f"{float(digits):.7g}e{int(exponent)}"


def draw(chart: Chart, edits: Edits = _NO_EDITS, *, pixels: int = 400, ticks: int = 7) -> Figure:
    """Draw one map. Its labels are placed to suit a plot area of at least about `pixels`."""
    hover = [hover_cells(chart.hover)] if chart.hover else []
    x_axis, y_axis = _axes(chart, edits, ticks, ticks)
    return {
        "data": _named_once([*hover, *traces(chart, 1), colour_bar(chart.shading)]),
        "layout": _layout(
            chart, edits, xaxis=x_axis, yaxis=y_axis, annotations=list(_labels(chart, pixels))
        ),
    }


def draw_clean(chart: Chart) -> Figure:
    """Draw one map for a journal's column. The colour bar alone labels its contours."""
    x_axis, y_axis = _axes(chart, _NO_EDITS, 4, 7)
    data = [*traces(chart.bare(), 0.6), colour_bar(chart.shading, thickness=8, xpad=4)]
    figure = _layout(chart, _NO_EDITS, xaxis=x_axis, yaxis=y_axis)
    return fitted_to_column({"data": _named_once(data), "layout": figure})


def draw_panels(
    charts: Mapping[str, Chart],
    columns: int,
    edits: Edits = _NO_EDITS,
    *,
    pixels: int | None = None,
) -> Figure:
    """Draw maps of one window under their titles, each with a colour bar of its own.

    Their contours are labelled too, if a panel's size in `pixels` is given.
    """
    return _panels(charts, columns, edits, _LARGE if pixels else _MEDIUM, pixels)


def draw_clean_panels(charts: Mapping[str, Chart]) -> Figure:
    """Draw maps two abreast for a journal's column. Their titles must say what their bars show."""
    first, rows = next(iter(charts.values())), math.ceil(len(charts) / 2)
    if len(charts) == 1:
        return draw_clean(first)
    bare = {name: chart.bare()._replace(x_title="", y_title="") for name, chart in charts.items()}
    rates = rate_axis("", first.window.y, _SMALL.ticks[1])["ticktext"]
    left = 10 + max(map(text_width, rates))
    bar = 14 + max(text_width(text) for chart in charts.values() for text in chart.shading.labels)
    side = (COLUMN - 16 - left - 2 * bar) / 2
    figure = _panels(bare, 2, _NO_EDITS, _SMALL._replace(gaps=(bar / side, _SMALL.gaps[1])), None)
    # The panels are too narrow for a title on each axis, so they share them.
    shared = {"xref": "paper", "yref": "paper", "showarrow": False}
    below = {"x": 0.5, "y": 0, "yanchor": "top", "yshift": -18}
    beside = {"x": 0, "y": 0.5, "xanchor": "right", "xshift": 2 - left, "textangle": -90}
    figure["layout"]["annotations"] += [
        shared | below | {"text": first.x_title},
        shared | beside | {"text": first.y_title},
    ]
    figure["layout"]["margin"] = {"l": 16 + left, "r": bar, "t": 18, "b": 36}
    return fitted_to_column(figure, 42 + 128 * rows)


def _panels(
    charts: Mapping[str, Chart], columns: int, edits: Edits, size: _Size, pixels: int | None
) -> Figure:
    figure = _layout(next(iter(charts.values())), edits, annotations=[])
    figure["margin"] |= {"t": 24, "r": 60}
    data: list[Trace] = []
    places = _places(len(charts), columns, *size.gaps)
    for index, ((title, chart), (across, up)) in enumerate(
        zip(charts.items(), places, strict=True)
    ):
        bar = {"x": across[1], "y": up[0], "yanchor": "bottom", "len": up[1] - up[0]}
        key = colour_bar(chart.shading, size.stride, **bar, title=None, **size.bar)
        hover = [hover_cells(chart.hover)] if chart.hover else []
        drawn = [*hover, *traces(chart, size.scale), key]
        x_axis, y_axis = _axes(chart, edits, *size.ticks)
        bare = {"title": None, "showticklabels": False, "ticks": "inside"}
        x_axis |= {"domain": across} | (bare if index + columns < len(charts) else {})
        y_axis |= {"domain": up} | (bare if index % columns else {})
        labels = _labels(chart, pixels) if pixels else ()
        data += _add_panel(figure, index, title, (x_axis, y_axis), drawn, labels)
    return {"data": _named_once(data), "layout": figure}


def draw_thumbnails(charts: Mapping[str, Chart], columns: int, edits: Edits = _NO_EDITS) -> Figure:
    """Draw small maps of one window, with no text but their titles."""
    figure = _layout(next(iter(charts.values())), edits, annotations=[], showlegend=False)
    figure["margin"] = {"l": 2, "r": 2, "t": 20, "b": 4}
    data: list[Trace] = []
    places = _places(len(charts), columns, 0.08, 0.3)
    for index, ((title, chart), domains) in enumerate(zip(charts.items(), places, strict=True)):
        bare = {"title": None, "showticklabels": False, "ticks": ""}
        both = zip(_axes(chart, edits, 2, 2), domains, strict=True)
        x_axis, y_axis = (own | bare | {"domain": domain} for own, domain in both)
        major = chart._replace(points=[points for points in chart.points if not points.minor])
        drawn = [click_target(chart.window), *traces(major, 0.45)]
        data += _add_panel(figure, index, title, (x_axis, y_axis), drawn, ())
    return {"data": data, "layout": figure}


def _layout(chart: Chart, edits: Edits, **changes: Any) -> dict[str, Any]:
    return layout(
        plot_bgcolor=chart.shading.colours[0],
        meta={"edits": edits._asdict()},
        clickanywhere=bool(edits.select),
        dragmode="zoom" if edits.zoom else False,
        **changes,
    )


def _axes(chart: Chart, edits: Edits, *ticks: int) -> Iterator[dict[str, Any]]:
    for title, span, most in zip((chart.x_title, chart.y_title), chart.window, ticks, strict=True):
        yield rate_axis(title, span, most, showgrid=False, fixedrange=not edits.zoom)


def _places(panels: int, columns: int, x_gap: float, y_gap: float) -> list[list[list[float]]]:
    """List each panel's horizontal and vertical domain. A gap is a fraction of a panel."""
    rows = math.ceil(panels / columns)

    def domain(index: int, parts: int, gap: float) -> list[float]:
        return [min(1, (index * (1 + gap) + end) / (parts + (parts - 1) * gap)) for end in (0, 1)]

    return [
        [domain(column, columns, x_gap), domain(rows - 1 - row, rows, y_gap)]
        for row, column in (divmod(index, columns) for index in range(panels))
    ]


def _add_panel(
    figure: dict[str, Any],
    index: int,
    title: str,
    axes: tuple[dict[str, Any], dict[str, Any]],
    drawn: Iterable[Trace],
    labels: Iterable[dict[str, Any]],
) -> list[Trace]:
    """Add a panel's axes and texts to a layout, and return its traces on those axes."""
    suffix = str(index + 1) if index else ""
    x, y = f"x{suffix}", f"y{suffix}"
    figure |= {f"xaxis{suffix}": axes[0] | {"anchor": y}, f"yaxis{suffix}": axes[1] | {"anchor": x}}
    heading = {"text": title, "x": 0.5, "y": 1, "yanchor": "bottom", "showarrow": False}
    figure["annotations"] += [label | {"xref": x, "yref": y} for label in labels]
    figure["annotations"].append(heading | {"xref": f"{x} domain", "yref": f"{y} domain"})
    return [trace | {"xaxis": x, "yaxis": y} for trace in drawn]


def _labels(chart: Chart, pixels: int) -> Iterator[dict[str, Any]]:
    """Label each contour that has room, in a gap in its own line.

    A value that the colour bar lacks has no other key. So it goes first, and may cover the shading.
    """
    shading = chart.shading
    sets = [(shading.surface, shading.heights, shading.labels, INK)]
    sets += [(x.surface, x.heights, x.labels, x.color) for x in chart.contours]
    contours = [
        (surface.lines(height), labels[index] if labels else "", color)
        for surface, heights, labels, color in sets
        for index, height in enumerate(heights)
    ]
    obstacles = [path for paths, *_ in contours for path in paths]
    obstacles += [path for line in chart.lines for path in line.paths]
    obstacles += [np.array([p]) for marks in chart.points if not marks.minor for p in marks.points]
    obstacles += [np.array([chart.window.nearest(ring.point)]) for ring in chart.rings]
    space = FreeSpace(chart.window, pixels, obstacles)
    bands = [path for paths, *_ in contours[: len(shading.heights)] for path in paths]
    for paths, text, color in sorted(contours, key=lambda each: each[1] in shading.labels):
        if text and (spot := space.take(paths, text, () if text in shading.labels else bands)):
            x, y = np.log10(spot).tolist()  # On log axes, annotations take logarithms.
            look = {"bgcolor": "white", "borderpad": 0, "font": {"size": 12, "color": color}}
            yield {"x": x, "y": y, "text": text, "showarrow": False, **look}


def _named_once(data: list[Trace]) -> list[Trace]:
    """Give each name one entry in the legend."""
    named = set()
    for trace in data:
        if trace.get("name") and trace.get("showlegend", True):
            trace["showlegend"] = trace["name"] not in named
            named.add(trace["name"])
    return data
