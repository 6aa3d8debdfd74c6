"""The Circuits page: where each of its regions goes."""

from dash import html

from components.circuits.panels import answer, controls, details, figure, source, timeline
from components.circuits.panels.parts import is_open
from components.knill.view import View
from components.shared.page.panel import Panel, Props


def _layout() -> html.Div:
    side = html.Div([source.PANEL.layout(), controls.PANEL.layout()], id="circuit-side")
    results = [panel.layout() for panel in (answer.PANEL, figure.PANEL, details.PANEL)]
    return html.Div([side, *results, timeline.PANEL.layout()], id="circuits-page", hidden=True)


def _props(view: View) -> Props:
    return {"circuits-page": {"hidden": not is_open(view)}, "controls": {"hidden": is_open(view)}}


PANEL = Panel(layout=_layout, props=_props)
PANELS = (
    *(PANEL, source.PANEL, controls.PANEL, answer.PANEL),
    *(*details.PANELS, figure.PANEL, figure.CURVE_PANEL, timeline.PANEL),
)
