"""What a report is made of. Every string is plain text."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class Text(NamedTuple):
    """A paragraph: an answer, a remark on how to read it, a warning, or a heading.

    A headline is `good` or `bad` news.
    """

    text: str
    kind: Literal["answer", "remark", "warning", "heading", "good", "bad"] = "remark"


class Table(NamedTuple):
    """A table whose first column names its rows. A cell may have a second line."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


class Fold(NamedTuple):
    """A table that stays closed until it is asked for."""

    title: str
    table: Table


Block = Text | Table | Fold
Report = list[Block]
