"""The Circuits page: where each of its regions goes."""

from dash import html

from components.circuits.panels import answer, controls, details, figure, source, timeline
from components.shared.page.widgets import region


def layout() -> html.Div:
    """Lay out the page."""
    side = html.Div([source.PANEL.layout(), controls.PANEL.layout()], id="circuit-side")
    result = [region("circuit-answer", "Answer", answer.PANEL.layout()), figure.PANEL.layout()]
    regions = [side, html.Div(result, id="circuit-result"), details.PANEL.layout()]
    return html.Div([*regions, timeline.PANEL.layout()], id="circuits-page", hidden=True)


PANELS = (
    *(source.PANEL, controls.PANEL, answer.PANEL),
    *(details.PANEL, *details.TABS.values(), figure.PANEL, figure.CURVE_PANEL),
    *(timeline.PANEL, timeline.MARKED_PANEL),
)
