"""What each level costs."""

from typing import Any

from dash import html

from cache import Results
from components.figures.catalog import points
from components.figures.curves import cost_against_error
from components.page import widgets as w
from components.page.live import PINNED, POINT, Live
from components.page.markup import markup
from components.page.state import Panel
from components.reports.cost import cost
from components.view import View


def _render(view: View, results: Results) -> list[Any]:
    answer, *tables = markup(cost(view, results))
    figure = cost_against_error(*points(view, results))
    return [answer, w.graph("cost-graph", "Estimated cost against logical error", figure), *tables]


_COST = Live(name="cost", uses=(*POINT, *PINNED, "target"), render=_render)

TAB = Panel(
    label="Cost",
    parts=[_COST],
    layout=lambda: [
        w.guide(
            "Postselection pays for low errors in discarded attempts. Both axes are logarithmic "
            "in the exponent."
        ),
        w.text_box("target", "Target error per logical gate"),
        _COST.frame(),
        html.Div(
            [
                w.download_row("Figure", "cost", ["png", "svg"]),
                w.download_row("Table", "cost", ["csv", "json"]),
            ],
            className="toolbar",
        ),
    ],
)
