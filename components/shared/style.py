"""What all figures share: colours, axes, and the dress for publication."""

import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]

FONT = "Helvetica Neue, Helvetica, Arial, Liberation Sans, sans-serif"
INK, GRID, PINNED = "#1c2530", "#e2e6ea", "#a3238e"
# Okabe and Ito's palette, which stays distinct under the common forms of colour blindness.
BLUE, ORANGE, GREEN, VERMILION, PINK = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
SHADES = (
    *("#fdfdf0", "#f0f8cf", "#d9efb8", "#b2e0b8", "#84cdbb"),
    *("#58b8c1", "#379cc0", "#2b78b2", "#2a539c"),
)
"""From light to dark, so that the order survives in grey."""
COLUMN = 325
"""A journal's 8.6 cm, at the 96 pixels to the inch that SVG and PDF exports have."""
CLEAN_MARK = "-clean"
"""After a figure's name in a download, this asks for the clean style."""
SELECTION = "selection"
"""The `meta` of a trace that marks the current settings, and so has no place in a paper."""

_COLUMN_FONT = {"size": 10.7}
"""Pixels, which makes 8 points."""
_MARGIN = {"l": 64, "r": 12, "t": 12, "b": 44}


def layout(**changes: Any) -> dict[str, Any]:
    """Start a figure's layout."""
    return {
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": dict(_MARGIN),
        "legend": {
            "orientation": "h",
            "x": 0,
            "xref": "container",
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "hoverlabel": {"bgcolor": "white", "font": {"family": FONT, "color": INK}},
        "hovermode": "closest",
        "dragmode": False,
        **changes,
    }


def axis(
    title: str, ticks: Sequence[float], labels: Iterable[str], **changes: Any
) -> dict[str, Any]:
    """Make a framed axis with the given ticks."""
    return {
        "title": {"text": title, "standoff": 8},
        "tickvals": list(ticks),
        "ticktext": list(labels),
        "ticks": "outside",
        "ticklen": 4,
        "ticklabeloverflow": "allow",  # The margin then grows, and the last label is not dropped.
        "layer": "below traces",
        "showline": True,
        "mirror": True,
        "linecolor": INK,
        "gridcolor": GRID,
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
        **changes,
    }


def line(name: str, x: Any, y: Any, color: str, dash: str = "solid", width: float = 2) -> Trace:
    """Join some points with a line that the pointer ignores."""
    look = {"mode": "lines", "line": {"color": color, "width": width, "dash": dash}}
    return {"type": "scatter", "name": name, "x": list(x), "y": list(y), "hoverinfo": "skip"} | look


def power(exponent: float) -> str:
    """Write a power of ten.

    >>> power(-8), power(3e7)
    ('10<sup>−8</sup>', '10<sup>3e7</sup>')
    """
    digits = f"{exponent:.0f}"
    if (zeros := len(digits) - len(digits.rstrip("0"))) > 5:
        digits = f"{digits.rstrip('0')}e{zeros}"
    return f"10<sup>{digits}</sup>".replace("-", "−") if exponent else "1"


def round_step(rough: float) -> int:
    """Round down to a whole number that is easy to count in.

    >>> [round_step(x) for x in (0.3, 4, 19, 310)]
    [1, 3, 15, 300]
    """
    decade = 10 ** math.floor(math.log10(max(rough, 1)))
    steps = (int(lead * decade) for lead in (1, 1.5, 2, 3, 5, 8))
    return max(step for step in steps if step <= max(rough, 1))


def published(
    figure: Figure, title: str, caption: Sequence[str], width: int, height: int
) -> Figure:
    """Give a figure a size, a title and a caption, and drop what serves only the mouse."""
    rows = [row for text in caption for row in textwrap.wrap(text, width * 10 // 62)]
    heading = {
        "text": html.escape(title, quote=False),
        "subtitle": {
            "text": "<br>".join(html.escape(row, quote=False) for row in rows),
            "font": {"size": 12, "color": "#4a5563"},
        },
        "font": {"size": 19},
        "x": 20 / width,
        "y": 1,
        "yanchor": "top",
        "pad": {"t": 32},
    }
    above = 60 + 16 * len(rows)
    own = figure["layout"]
    margin = own["margin"]
    return {
        "data": [trace for trace in figure["data"] if trace.get("meta") != "hover"],
        "layout": own
        | {
            "title": heading,
            "width": width,
            "height": height + above,
            "font": own["font"] | {"size": 14},
            "legend": own["legend"] | {"x": 12 / width, "y": 8 / height},
            "margin": margin
            | {"t": margin["t"] + above, "l": margin["l"] + 24, "r": margin["r"] + 16},
        },
    }


def fitted_to_column(figure: Figure, height: int = 270) -> Figure:
    """Size a figure for a journal's column. It is `height` pixels high, without its legend.

    It gets no title or caption, and loses its grid lines and any trace that marks the `SELECTION`.
    """
    own = figure["layout"]
    data = [_lighter(t) for t in figure["data"] if t.get("meta") not in ("hover", SELECTION)]
    named = [trace for trace in data if trace.get("name") and trace.get("showlegend", True)]
    rows = math.ceil(len(named) / 2) if own.get("showlegend", True) else 0
    # One legend would be no wider than the plot area, so each of two columns is its own.
    for trace in named[rows:] if rows else ():
        trace["legend"] = "legend2"
    column = own["legend"] | {"font": _COLUMN_FONT, "entrywidth": 118, "bgcolor": "rgba(0,0,0,0)"}
    column |= {"y": (8 + 19 * rows) / (whole := height + 19 * rows), "yanchor": "top"}
    axes = {
        name: axis_ | {"showgrid": False} | _retitled(axis_)
        for name, axis_ in own.items()
        if name[1:].startswith("axis")
    }
    margin = {"l": 40, "r": 8, "t": 8, "b": 36} if own["margin"] == _MARGIN else own["margin"]
    changes = {
        "width": COLUMN,
        "height": whole,
        "font": own["font"] | _COLUMN_FONT,
        "legend": column,
        "legend2": column | {"x": 0.5},
        "margin": margin,
    }
    return {"data": data, "layout": own | axes | changes}


def _retitled(titled: dict[str, Any]) -> dict[str, Any]:
    """Keep the title of an axis or a colour bar from being larger than the other type."""
    title = titled.get("title")
    return {"title": title | {"font": _COLUMN_FONT}} if title else {}


def _lighter(trace: Trace) -> Trace:
    """Copy a trace, with smaller type, and with smaller markers if they are on a line."""
    marker = dict(trace.get("marker", {}))
    if "lines+markers" in trace.get("mode", ""):
        marker["size"] = 5
    if bar := marker.get("colorbar"):
        marker["colorbar"] = bar | _retitled(bar)
    # Plotly would smooth away detail under a pixel, and print shows far finer detail than that.
    exact = {"line": trace["line"] | {"simplify": False}} if "line" in trace else {}
    return trace | exact | ({"marker": marker} if marker else {})


def scale_for(suffix: str, width: int) -> int:
    """Return the pixels per unit of a figure's size: for a PNG, over 300 dpi across a page."""
    return max(3, math.ceil(2000 / width)) if suffix == "png" else 1
