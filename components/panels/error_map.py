"""The map of logical errors: one level large, and all levels small."""

import math
from dataclasses import replace

from dash import html

from cache import Results
from components.figures.catalog import PAPER_PANELS, scene, with_four_levels
from components.figures.maps import level_map, level_maps
from components.figures.marks import STAIRCASE_KEY
from components.page import widgets as w
from components.page.live import Content, Live
from components.page.panel import Panel, Props
from components.view import PINNED, SCHEME, View

_THUMBNAILS_PER_ROW = 8


def _render(view: View, results: Results) -> Content:
    shown, levels = scene(view, results), view.settings.levels
    if view.level == "paper":
        large = level_maps(scene(with_four_levels(view), results), PAPER_PANELS, columns=2)
    else:
        large = level_map(shown, view.map_level)
    columns = max(5, math.ceil(levels / _thumbnail_rows(view)))
    small = level_maps(shown, levels, columns, thumbnails=True)
    return {"figures": {"map": large, "thumbnails": small}}


def _draft(view: View, results: Results) -> Content | None:
    """Draw the maps without their threshold curves, if those still have to be found."""
    ready = all(
        results.has_curve(settings) for settings in (view.settings, view.pinned) if settings
    )
    if ready or "threshold" not in view.lines:
        return None
    return _render(replace(view, lines=tuple(x for x in view.lines if x != "threshold")), results)


def _thumbnail_rows(view: View) -> int:
    return math.ceil(view.settings.levels / _THUMBNAILS_PER_ROW)


_MAPS = Live(
    name="maps",
    uses=(*SCHEME, *PINNED, "resolution", "level", "lines"),
    render=_render,
    draft=_draft,
)


def _layout() -> html.Section:
    exports = [
        w.download_row("This level", "map", ["png", "svg"]),
        w.download_row("The paper's four panels", "paper", ["png", "svg"]),
        w.download_row("All levels", "levels", ["png", "svg"]),
        w.download_row("Grid values", "grid", ["csv", "json"]),
        w.download_row("Threshold curve", "threshold", ["csv", "json"]),
    ]
    toolbar = [
        w.choice("level", "Level", {}),
        html.Details(
            [html.Summary("Export"), html.Div(exports)], id="export-menu", className="menu"
        ),
    ]
    graphs = _MAPS.frame(
        w.graph("map", "Contour map of the logical error over the two physical error rates"),
        w.graph("thumbnails", "The same map at every level"),
    )
    hint = w.guide(
        f"Darker is worse. Click to select a point, or a small map to enlarge it. {STAIRCASE_KEY}"
    )
    return html.Section(
        [html.Div(toolbar, className="toolbar"), graphs, hint],
        id="map-panel",
        **w.attributes(aria_label="Map"),
    )


def _props(view: View) -> Props:
    levels = {str(n): str(n) for n in range(1, view.settings.levels + 1)}
    return {
        "level": {"options": w.options(levels | {"paper": "Four panels"})},
        "thumbnails-box": {"style": {"--rows": _thumbnail_rows(view)}},
    }


PANEL = Panel(layout=_layout, parts=[_MAPS], props=_props)
