"""The paper's tables, at the selected point."""

from dash import html

from components.page import widgets as w
from components.page.live import Live
from components.page.markup import rendered
from components.page.panel import Panel
from components.reports.tables import GUIDE, tables
from components.view import PINNED, POINT

_TABLES = Live(name="tables", uses=(*POINT, *PINNED, "digits"), render=rendered(tables))

TAB = Panel(
    label="Tables",
    parts=[_TABLES],
    layout=lambda: [
        w.guide(GUIDE),
        html.Div(
            [
                w.text_box("digits", "Digits", placeholder="3"),
                w.download_row("Export", "tables", ["csv", "json", "tex"]),
            ],
            className="toolbar",
        ),
        _TABLES.frame(),
    ],
)
