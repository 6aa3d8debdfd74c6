"""Reports as semantic HTML. Every string is escaped here, so text stays text."""

from collections.abc import Callable, Iterable
from html import escape

from markupsafe import Markup

from cache import Results
from components.page.live import Render
from components.reports.blocks import Block, Fold, Report, Table, Text
from components.view import View


def tag(name: str, *children: str, **attributes: object) -> Markup:
    """Make an element. In an attribute's name, a last `_` is dropped, and any other means `-`.

    >>> print(tag("p", "1 < 2", class_="remark"))
    <p class="remark">1 &lt; 2</p>
    """
    opening = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{opening}>{Markup().join(children)}</{name}>")


def _table(table: Table) -> Markup:
    # A tag for each cell would take as long as computing the cells, so they are joined as text.
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in table.columns)
    body = "".join(
        f'<tr><th scope="row">{escape(label)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in table.rows
    )
    content = Markup(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
    return tag("div", content, class_="table", tabindex=0, data_columns=len(table.columns))


def _block(block: Block) -> Markup:
    match block:
        case Text(text, "heading"):
            return tag("h3", text)
        case Text(text, kind):
            return tag("p", text, class_=kind)
        case Fold(title, table):
            return tag("details", tag("summary", title), _table(table), class_="fold")
        case Table():
            return _table(block)


def markup(report: Iterable[Block]) -> Markup:
    """Turn a report into HTML."""
    return Markup().join(map(_block, report))


def rendered(report: Callable[[View, Results], Report]) -> Render:
    """Turn a function that writes a report into one that fills a part of the page."""
    return lambda view, results: markup(report(view, results))
