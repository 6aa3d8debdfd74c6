"""The parameters of a link: how a view declares, reads and writes them."""

from collections.abc import Callable, Mapping
from dataclasses import field, fields
from decimal import Decimal
from typing import Any
from urllib.parse import quote as url_quote
from urllib.parse import urlencode

from engine import InputError
from engine.shared.errors import quote
from engine.shared.parsing import Limits, plain
from engine.shared.ranges import Range, read_range

Params = dict[str, str]

PIN = "pin_"
"""The prefix of what is pinned for comparison."""


def option(read: Callable[[str], Any], default: str) -> Any:
    """Declare a view's field that a link holds under the same name, unless it has its default."""
    return field(default=read(default), metadata={"read": read})


def readers(view_class: Any) -> dict[str, Callable[[str], Any]]:
    """Give the reader of each `option` of a view."""
    return {f.name: f.metadata["read"] for f in fields(view_class) if f.metadata}


def read_options(view_class: Any, params: Mapping[str, str]) -> dict[str, Any]:
    """Read those of a view's options that are among some parameters."""
    return {n: read(params[n]) for n, read in readers(view_class).items() if n in params}


def write_options(view: Any) -> Params:
    """Write those of a view's options that differ from their defaults."""
    values = {name: getattr(view, name) for name in readers(type(view))}
    return {n: _written(value) for n, value in values.items() if value != getattr(type(view), n)}


def _written(value: object) -> str:
    if isinstance(value, tuple) and not isinstance(value, Range):
        return ",".join(value) or "none"
    return plain(value) if isinstance(value, Decimal) else str(value)


def encode(params: Params) -> str:
    """Write parameters as a query, without its question mark."""
    return urlencode(params, safe=",", quote_via=url_quote)


def one_of(name: str, *choices: str) -> Callable[[str], str]:
    """Make the reader of a choice."""

    def read(text: str) -> str:
        if text not in choices:
            raise InputError(
                f"{name} must be one of {', '.join(choices)}; not {quote(text)}.", name
            )
        return text

    return read


def or_none(read: Callable[[str], Any]) -> Callable[[str], Any]:
    """Make the reader of a value that may be left empty."""
    return lambda text: read(text) if text.strip() else None


def range_within(limits: Limits) -> Callable[[str], Range | None]:
    """Make the reader of a range that may be left empty."""
    return or_none(lambda text: read_range(text, limits))
