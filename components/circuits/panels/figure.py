"""The main figure: the map, or for a circuit with one kind of noise the curve."""

from dash import html

from components.circuits.edits import can_reveal
from components.circuits.evaluator import Evaluator
from components.circuits.figures import map as maps
from components.circuits.figures.curve import draw_curves, follow
from components.circuits.figures.words import added, axis_title
from components.circuits.panels import parts
from components.circuits.view import AXES, NOISE, CircuitView
from components.shared.blocks import Text
from components.shared.maps.chart import Edits
from components.shared.maps.figure import draw
from components.shared.page import widgets as w
from components.shared.page.live import Content
from components.shared.page.panel import Panel, Props

_HINT = " Click to select, or drag to zoom."
_GRIDS = {"auto": "Auto", **{str(side): f"{side}²" for side in (8, 16, 32, 64)}}
_PLACEHOLDERS = dict.fromkeys(AXES, "1e-5 to 1 %") | {"scale": "0.1 to 10"}


def _map(view: CircuitView, evaluator: Evaluator) -> Content:
    view = parts.comparable(view, evaluator)
    found = maps.survey(view, evaluator)
    side, figure = len(found.x), draw(maps.chart(view, found), maps.EDITS)
    remark = f"Exact on a grid of {side} × {side}, and smoothed.{found.caveat}"
    if any(trace.get("name") == "Break-even" for trace in figure["data"]):
        remark += " Break-even is for two-qubit noise."
    remark += added(view.circuit)
    if view.pinned and not found.pinned:
        remark += " The pinned circuit has no map."
    return parts.drawn("map", figure, parts.written(Text(remark + _HINT)))


def _curve(view: CircuitView, evaluator: Evaluator) -> Content:
    view = parts.comparable(view, evaluator)
    found = follow(view, evaluator, "curve")
    remark = f"Exact at {len(found.x)} points. With one way to vary the noise, there is no map."
    remark += found.caveat + added(view.circuit)
    figure = draw_curves(view, found, Edits("circuit-curve-point", "circuit-curve-zoom"))
    return parts.drawn("curve", figure, parts.written(Text(remark + _HINT)))


_MAP = parts.panel(
    "map", "map", _map, graph="Contour map of the logical error over the two rates of noise"
)
_CURVE = parts.panel(
    "curve",
    "curve",
    _curve,
    also=NOISE,
    graph="The logical error and the discards against the noise",
)


def _tools() -> html.Div:
    ranges = [
        html.Div(
            w.text_box(
                f"circuit-{limits.field}", axis_title(axis), placeholder=_PLACEHOLDERS[axis]
            ),
            id=f"circuit-{axis}-span",
        )
        for axis, limits in AXES.items()
    ]
    zoom = [
        *ranges,
        w.choice("circuit-grid", "Grid", _GRIDS),
        parts.guide("Or drag on the figure."),
    ]
    exports = [
        *(
            html.Div(w.figure_downloads(f"circuit-{name}"), id=f"circuit-{name}-exports")
            for name in ("map", "curve")
        ),
        w.download_row("The circuit, as analysed", "circuit-analysed", ["stim"]),
    ]
    tools = [
        w.edit_button(
            "Show the selected point", "circuit-reveal", id="circuit-reveal", hidden=True
        ),
        w.edit_button("Reset zoom", "circuit-main-zoom", id="circuit-unzoom", hidden=True),
        w.menu("circuit-zoom-menu", "Zoom", zoom),
        w.menu("circuit-export-menu", "Export", exports),
    ]
    return html.Div(tools, className="tools")


def _layout() -> html.Section:
    return w.region("circuit-figure", "Figure", [_tools(), _MAP.layout(), _CURVE.layout()])


def _props(view: CircuitView) -> Props:
    shown = {"map": view.has_map, "curve": not view.has_map}
    grids = _GRIDS | ({} if view.grid == "auto" else {str(view.grid): f"{view.grid}²"})
    return {
        **{
            f"circuit-{name}-{what}": {"hidden": not is_shown}
            for name, is_shown in shown.items()
            for what in ("part", "exports")
        },
        **{f"circuit-{axis}-span": {"hidden": axis not in view.axes} for axis in AXES},
        "circuit-grid": {"options": w.options(grids)},
        "circuit-grid-group": {"hidden": not view.has_map},
        "circuit-reveal": {"hidden": not can_reveal(view)},
        "circuit-unzoom": {"hidden": not any(map(view.chosen_span, view.axes))},
    }


def _selections(view: CircuitView) -> Props:
    ring = maps.selection(view)
    return {ring.follows: ring.place(view.window)}


PANEL = Panel(
    layout=_layout,
    parts=_MAP.parts,
    visible=lambda view: view.has_map,
    props=_props,
    selections=_selections,
)
CURVE_PANEL = Panel(parts=_CURVE.parts, visible=lambda view: not view.has_map)
