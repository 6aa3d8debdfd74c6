"""The Circuits page: where each of its regions goes."""

from dash import html

from components.circuits.panels import answer, controls, details, figure, source, timeline


def layout() -> html.Div:
    """Lay out the page."""
    side = html.Div([source.PANEL.layout(), controls.PANEL.layout()], id="circuit-side")
    results = [panel.layout() for panel in (answer.PANEL, figure.PANEL, details.PANEL)]
    return html.Div([side, *results, timeline.PANEL.layout()], id="circuits-page", hidden=True)


PANELS = (
    *(source.PANEL, controls.PANEL, answer.PANEL),
    *(*details.PANELS, figure.PANEL, figure.CURVE_PANEL, timeline.PANEL),
)
