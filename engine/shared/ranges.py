"""Ranges of error rates, as people type them."""

import re
from typing import NamedTuple

from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits, Typed

NARROWEST = 1.001
"""The least factor between a range's ends."""

_SEPARATOR = re.compile(r":|\bto\b|\.\.|–")


class Range(NamedTuple):
    """The rates from `low` to `high`, both above 0."""

    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low!r}:{self.high!r}"


TypedRange = str | tuple[Typed, Typed]


def read_range(given: TypedRange, limits: Limits) -> Range:
    """Read `LOW:HIGH`, `LOW to HIGH`, or a pair of rates. Each end must be within `limits`.

    >>> read_range("3% to 5 %", Limits("range", "The range", "1e-9", "0.25"))
    Range(low=0.03, high=0.05)
    """
    ends = _SEPARATOR.split(given) if isinstance(given, str) else given
    if len(ends) != 2:
        message = f"{limits.label} must be LOW:HIGH, such as 3%:5%; not {quote(given)}."
        raise InputError(message, limits.field)
    low, high = (float(limits.rate(end)) for end in ends)
    if high < low * NARROWEST:
        raise InputError(
            f"{limits.label} must go from low to high, by a factor of at least {NARROWEST}; "
            f"not {quote(given)}.",
            limits.field,
        )
    return Range(low, high)
