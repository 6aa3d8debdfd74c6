"""How good is the selected point?"""

from dash import html

from components.knill.figures.catalog import points
from components.knill.figures.curves import error_by_level
from components.knill.panels.parts import guide, plot, report
from components.knill.reports.tables import GUIDE, tables
from components.knill.view import PINNED, POINT
from components.shared.page import widgets as w
from components.shared.page.panel import tab

TABS = {
    "tables": tab(
        "Tables",
        guide(GUIDE),
        html.Div(
            [
                w.text_box("digits", "Digits", placeholder="3"),
                w.download_row("Export", "tables", ["csv", "json", "tex"]),
            ],
            className="toolbar",
        ),
        report("tables", (*POINT, *PINNED, "digits"), tables),
    ),
    "errors": tab(
        "By level",
        guide(
            "Below threshold, each level roughly squares the gates' errors, so their curves bend "
            "down. Decoding uses physical gates, so its error stays put. For deep levels the "
            "axis is logarithmic in the exponent, and squaring is then a straight line."
        ),
        plot(
            "errors",
            (*POINT, *PINNED),
            lambda view, results: error_by_level(*points(view, results)),
            "Each gate's error against the level",
        ),
        w.figure_downloads("errors", values=False),
    ),
}
