"""The page about Knill's scheme: a verdict and the map, with details beside them."""

from dash import html

from components.knill.panels import details, error_map, verdict
from components.site import about


def layout() -> html.Div:
    """Lay out the page."""
    side = html.Div([about.introduction(), details.PANEL.layout()], id="side")
    return html.Div([verdict.PANEL.layout(), error_map.PANEL.layout(), side], id="explore-page")
