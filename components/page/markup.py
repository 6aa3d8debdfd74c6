"""Reports as semantic HTML."""

from collections.abc import Callable
from typing import Any

from dash import html

from cache import Results
from components.page.live import Render
from components.reports.blocks import Block, Fold, Report, Table, Text
from components.view import View


def _table(table: Table) -> html.Div:
    head = html.Tr([html.Th(name, scope="col") for name in table.columns])
    body = [
        html.Tr([html.Th(label, scope="row"), *map(html.Td, cells)]) for label, *cells in table.rows
    ]
    return html.Div(html.Table([html.Thead(head), html.Tbody(body)]), className="table", tabIndex=0)


def _block(block: Block) -> Any:
    match block:
        case Text(text, "heading"):
            return html.H3(text)
        case Text(text, kind):
            return html.P(text, className=kind)
        case Fold(title, table):
            return html.Details([html.Summary(title), _table(table)], className="fold")
        case Table():
            return _table(block)


def markup(report: Report) -> list[Any]:
    """Turn a report into components."""
    return [_block(block) for block in report]


def rendered(report: Callable[[View, Results], Report]) -> Render:
    """Turn a function that writes a report into one that fills a part of the page."""
    return lambda view, results: markup(report(view, results))
