"""Readers for the kinds of parameter that the pages' links share."""

from collections.abc import Callable

from engine import InputError
from engine.shared.errors import quote
from engine.shared.parsing import Limits
from engine.shared.ranges import Range, read_range

Params = dict[str, str]

PIN = "pin_"
"""The prefix of what is pinned for comparison."""


def one_of(name: str, *choices: str) -> Callable[[str], str]:
    """Make the reader of a choice."""

    def read(text: str) -> str:
        if text not in choices:
            raise InputError(
                f"{name} must be one of {', '.join(choices)}; not {quote(text)}.", name
            )
        return text

    return read


def range_within(limits: Limits) -> Callable[[str], Range | None]:
    """Make the reader of a range that may be left empty."""
    return lambda text: read_range(text, limits) if text.strip() else None
