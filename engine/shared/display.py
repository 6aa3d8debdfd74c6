"""How results show themselves: briefly at a prompt, as a table in Jupyter, and as flat rows."""

import sys
from collections.abc import Iterable
from dataclasses import fields
from decimal import Decimal
from html import escape
from itertools import islice
from typing import Any, TypeVar

Row = dict[str, Any]

_SHOWN_ROWS, _SHOWN_RECORDS = 20, 5


class Below(Decimal):
    """A 0 that stands for some value below a bound, and is shown as that."""

    bound: Decimal

    @classmethod
    def of(cls, bound: Decimal) -> "Below":
        """Make one."""
        zero = cls(0)
        zero.bound = bound
        return zero


class Tabular:
    """A result that makes a table. A dataclass with `repr=False` is shown by its `_headline`."""

    def rows(self) -> Iterable[Any]:
        """List the result as flat dictionaries, which `pandas.DataFrame` takes.

        Numbers are floats. One that no float holds stays a `Decimal`, and is never rounded to 0.
        """
        return [{name: _number(value) for name, value in row.items()} for row in self._flat()]

    def _flat(self) -> Iterable[Row]:
        return [{field.name: getattr(self, field.name) for field in fields(self)}]  # type: ignore[arg-type]

    def _headline(self) -> Row:
        return {}

    def _remarks(self) -> Iterable[str]:
        """Sentences that belong under the table."""
        return ()

    def __repr__(self) -> str:
        said = (f"{name}={_brief(value)}" for name, value in self._headline().items())
        return f"<{type(self).__name__} {', '.join(said)}>"

    def _repr_html_(self) -> str:
        rows = list(islice(self._flat(), _SHOWN_ROWS + 1))
        more = [f"These are the first {_SHOWN_ROWS} rows; rows() has them all."]
        remarks = [*(more if len(rows) > _SHOWN_ROWS else ()), *self._remarks()]
        table = _table(rows[:_SHOWN_ROWS]) if rows else f"<pre>{escape(repr(self))}</pre>"
        return table + "".join(f"<p>{escape(remark)}</p>" for remark in remarks)


R = TypeVar("R", bound=Tabular, covariant=True)


class Records(Tabular, tuple[R, ...]):
    """A tuple of results, which make one table."""

    def _flat(self) -> Iterable[Row]:
        return (row for record in self for row in record._flat())

    def _remarks(self) -> Iterable[str]:
        return dict.fromkeys(remark for record in self for remark in record._remarks())

    def __repr__(self) -> str:
        if len(self) <= _SHOWN_RECORDS:
            return tuple.__repr__(self)
        return f"({self[0]!r}, … {len(self) - 2:,} more …, {self[-1]!r})"


def _number(value: Any) -> Any:
    """Turn a `Decimal` into a float, if one holds it.

    >>> _number(Decimal("0.25")), _number(Decimal("1e-320")), _number(Decimal("1e400"))
    (0.25, Decimal('1E-320'), Decimal('1E+400'))
    """
    if isinstance(value, Decimal):
        normal = sys.float_info.min <= abs(float(value)) <= sys.float_info.max
        return float(value) if normal or not value or not value.is_finite() else value
    return value


def _brief(value: Any) -> str:
    """Write a value to six digits, or with as many more as tell it from 1.

    >>> _brief(Decimal("6.8712345e-888")), _brief(0.99999999123), _brief("+0")
    ('6.87123e-888', '0.99999999123', "'+0'")
    """
    if isinstance(value, Below):
        return f"below {value.bound:e}"
    if not isinstance(value := _number(value), float | Decimal):
        return repr(value)
    return str(value) if (text := f"{value:.6g}") == "1" and value != 1 else text


def _table(rows: list[Row]) -> str:
    def line(tag: str, cells: Iterable[Any]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(_cell(x))}</{tag}>" for x in cells) + "</tr>"

    body = "".join(line("td", row.values()) for row in rows)
    return f"<table><thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table>"


def _cell(value: Any) -> str:
    text = "" if value is None else _brief(value) if isinstance(value, float | Decimal) else value
    return str(text)
