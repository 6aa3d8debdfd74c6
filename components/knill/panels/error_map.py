"""The map of logical errors: one level large, and all levels small."""

import math
from dataclasses import replace

from dash import html

from cache import Results
from components.knill.edits import can_reveal
from components.knill.figures import marks
from components.knill.figures.catalog import PANEL_DETAIL, PAPER_PANELS, as_in_the_paper
from components.knill.figures.maps import has_curves, is_refined, level_chart, level_charts, scene
from components.knill.panels.parts import guide
from components.knill.view import GRID, PINNED, SCHEME, View
from components.shared.maps.chart import Edits
from components.shared.maps.figure import draw, draw_panels, draw_thumbnails
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.panel import Panel, Props
from components.shared.style import CLEAN_MARK

_THUMBNAILS_PER_ROW = 8
_THUMBNAIL_DETAIL = 100
_FIGURES = {"map": "This level", "paper": "Four panels", "levels": "All levels"}


def _render(view: View, results: Results) -> Content:
    levels = view.settings.levels
    if view.level == "paper":
        shown = scene(as_in_the_paper(view), results)
        large = draw_panels(level_charts(shown, PAPER_PANELS, PANEL_DETAIL), 2, marks.EDITS)
    else:
        shown = scene(view, results)
        large = draw(level_chart(shown, view.map_level), marks.EDITS, pixels=440)
    charts = level_charts(shown, levels, _THUMBNAIL_DETAIL, hover=False)
    columns = max(5, math.ceil(levels / _thumbnail_rows(view)))
    small = draw_thumbnails(charts, columns, Edits(choose="level"))
    return {"figures": {"map": large, "thumbnails": small}}


def _unrefined(view: View, results: Results) -> Content | None:
    """Draw the grid alone, if the shading still has to be refined."""
    if view.level == "paper" or is_refined(view, results):
        return None
    plain = replace(view, shading="plain")
    return _without_curves(plain, results) or _render(plain, results)


def _without_curves(view: View, results: Results) -> Content | None:
    """Draw the maps without their threshold curves, if those still have to be found."""
    if has_curves(view, results):
        return None
    return _render(replace(view, lines=tuple({"break-even"} & {*view.lines})), results)


def _thumbnail_rows(view: View) -> int:
    return math.ceil(view.settings.levels / _THUMBNAILS_PER_ROW)


_MAPS = Live(
    name="maps",
    uses=(*SCHEME, *PINNED, *GRID, "level", "lines", "shading"),
    render=_render,
    drafts=[_unrefined, _without_curves],
)


def _zoom_menu() -> html.Details:
    content = [
        w.text_box("cnot_range", "CNOT range", placeholder="3 % to 5 %"),
        w.text_box("prep_range", "Preparation range", placeholder="1e-6 to 1 %"),
        guide("Or drag a box on the map. An empty range is the paper's."),
    ]
    return w.menu("zoom-menu", "Zoom", content)


def _layout() -> html.Section:
    exports = [
        html.H2("With a caption"),
        *(w.download_row(label, name, ["png", "svg"]) for name, label in _FIGURES.items()),
        html.H2("Clean, for a journal's column"),
        *(
            w.download_row(f"{label}, clean", name + CLEAN_MARK, ["png", "svg"])
            for name, label in _FIGURES.items()
        ),
        html.H2("Values"),
        w.value_downloads("Grid values", "grid"),
        w.value_downloads("Threshold curve", "threshold"),
    ]
    tools = [
        w.edit_button("Bring the point into view", "reveal", id="reveal", hidden=True),
        w.edit_button("Reset zoom", "zoom", id="unzoom", hidden=True),
        _zoom_menu(),
        w.menu("export-menu", "Export", exports),
    ]
    toolbar = [w.choice("level", "Level", {}), html.Div(tools, className="tools")]
    key = guide(
        f"{marks.STAIRCASE_KEY}, and the threshold is dotted. {marks.UNIVERSAL_KEY}. "
        "Choose a small map to enlarge it."
    )
    graphs = _MAPS.frame(
        w.graph("map", "Contour map of the logical error over the two physical error rates"),
        w.graph("thumbnails", "The same map at every level"),
    )
    how: list[html.Span | str] = [
        html.Span("Click the map to select a point, or drag a box to zoom.", className="by-mouse"),
        html.Span("Tap the map to select a point.", className="by-touch"),
        " Darker is worse.",
    ]
    return w.region(
        "map-panel",
        "Map",
        [
            html.Div(toolbar, className="toolbar"),
            html.P(how, id="map-hint", className="remark"),
            graphs,
            key,
        ],
    )


def _props(view: View) -> Props:
    levels = {str(n): str(n) for n in range(1, view.settings.levels + 1)}
    return {
        "level": {"options": w.options(levels | {"paper": "Four panels"})},
        "thumbnails-box": {"style": {"--rows": _thumbnail_rows(view)}},
        "reveal": {"hidden": not can_reveal(view)},
        "unzoom": {"hidden": not view.zoomed},
    }


def _selections(view: View) -> Props:
    ring = marks.selection(view.settings)
    return {ring.follows: ring.place(view.window)}


PANEL = Panel(layout=_layout, parts=[_MAPS], props=_props, selections=_selections)
