"""The paper's tables, at the selected point."""

from dash import html

from components.knill.reports.tables import GUIDE, tables
from components.knill.view import PINNED, POINT
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel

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
