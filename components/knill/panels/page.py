"""The page about Knill's scheme: a verdict and the map, with details beside them."""

from dash import html

from components.knill.glossary import TERMS
from components.knill.panels import details, error_map, verdict
from components.shared.page.widgets import introduction

PANELS = (verdict.PANEL, error_map.PANEL, details.PANEL, *details.TABS.values())

_INTRODUCTION = (
    "Knill's scheme encodes each qubit in the four-qubit [[4,2,2]] code, which detects errors. "
    "Each level encodes those qubits again, and every run in which an error shows is thrown "
    "away. The rest can be very good, even with physical errors of 3 %, but they are rare.",
    "The map shows the error in those runs, for any two physical error rates. Underlined "
    "words explain themselves. The Circuits page gives the exact error of a circuit of your own.",
)


def layout() -> html.Div:
    """Lay out the page."""
    about = introduction("introduction", *_INTRODUCTION, terms=TERMS)
    side = html.Div([about, details.PANEL.layout()], id="side")
    return html.Div([verdict.PANEL.layout(), error_map.PANEL.layout(), side], id="explore-page")
