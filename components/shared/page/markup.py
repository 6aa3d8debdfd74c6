"""Reports as semantic HTML. Every string is escaped here, so text stays text."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from html import escape

from markupsafe import Markup

from components.shared.blocks import Block, Fold, Table, Text
from components.shared.formatting import unbroken
from components.shared.terms import Terms, split

_Write = Callable[[str], str]
_SMALL_NUMBER = re.compile(r"\b\d(?:\.\d{1,12})?e-\d+")
"""A browser would break its line at the minus sign."""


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


def _explained(text: str, terms: Terms, seen: set[str]) -> str:
    """Escape a text, and let each term that was not yet seen explain itself."""
    return "".join(
        tag("span", piece, class_="term", tabindex=0, aria_description=meaning)
        if meaning
        else _SMALL_NUMBER.sub(r'<span class="number">\g<0></span>', escape(piece, quote=False))
        for piece, meaning in split(unbroken(text), terms, seen)
    )


def _table(table: Table, write: _Write) -> Markup:
    # A tag for each cell would take as long as computing the cells, so they are joined as text.
    head = "".join(f'<th scope="col">{write(name)}</th>' for name in table.columns)
    body = "".join(
        f'<tr><th scope="row">{write(label)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in table.rows
    )
    content = Markup(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
    return tag("div", content, class_="table", tabindex=0, data_columns=len(table.columns))


def _block(block: Block, write: _Write) -> Markup:
    match block:
        case Text(text, "heading"):
            return tag("h3", text)
        case Text(text, kind):
            return tag("p", Markup(write(text)), class_=kind)
        case Fold(title, table):
            return tag("details", tag("summary", title), _table(table, escape), class_="fold")
        case Table():
            return _table(block, write)


def markup(report: Iterable[Block], terms: Terms) -> Markup:
    """Turn a report into HTML. Each of the `terms` explains itself where it first appears."""
    write = partial(_explained, terms=terms, seen=set())
    return Markup().join(_block(block, write) for block in report)
