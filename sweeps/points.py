"""The points of a sweep: every combination of the rates."""

import math
from collections.abc import Iterable
from decimal import Decimal, localcontext
from itertools import product
from typing import Any

from engine.circuits.options import RATE, RATES, CircuitOptions
from engine.shared.decimals import context
from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits, Typed

MAX_POINTS = 100_000
"""For each circuit."""
_DIGITS = 12

Rates = Typed | Iterable[Typed]
"""One rate, several, or `LOW:HIGH:N`."""


def read_points(**given: Any) -> list[CircuitOptions]:
    """Read `CircuitOptions` whose rates may be `Rates`. The last rate changes fastest."""
    axes = {
        name: read_rates(rates, limits)
        for name, limits in (RATES | {RATE.field: RATE}).items()
        if (rates := given.pop(name, None)) is not None
    }
    if (count := math.prod(map(len, axes.values()))) > MAX_POINTS:
        message = f"A sweep can have up to {MAX_POINTS:,} points for each circuit, not {count:,}."
        raise InputError(message, *axes)
    given.update({name: values[0] for name, values in axes.items()})  # A model needs a rate.
    shared = CircuitOptions(**given)
    return [shared.replace(**dict(zip(axes, x, strict=True))) for x in product(*axes.values())]


def read_rates(given: Rates, limits: Limits) -> list[Decimal]:
    """List the distinct rates that are meant.

    >>> [str(rate) for rate in read_rates("0.01%:1%:5", RATES["scale"])]
    ['0.0001', '0.000316227766017', '0.001', '0.00316227766017', '0.01']
    """
    if isinstance(given, str) and ":" in given:
        given = _spaced(given, limits)
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    if not (rates := list(dict.fromkeys(map(limits.rate, given)))):
        raise InputError(f"{limits.label} has no values.", limits.field)
    return rates


def _spaced(text: str, limits: Limits) -> list[Decimal]:
    """Space rates evenly in the logarithm. All but the ends are rounded, to read well."""
    if len(parts := text.split(":")) != 3:
        raise InputError(
            f"{limits.label} must be one number or LOW:HIGH:N, such as 0.01%:1%:9; "
            f"not {quote(text)}.",
            limits.field,
        )
    low, high = map(limits.rate, parts[:2])
    fewest = "1" if low == high else "2"
    count = Limits(limits.field, "The N of LOW:HIGH:N", fewest, str(MAX_POINTS)).whole(parts[2])
    if not (low and high):
        message = f"{limits.label} is spaced in the logarithm, so neither end can be 0."
        raise InputError(message, limits.field)
    with localcontext(context(2 * _DIGITS)):
        between = [low * (high / low) ** (Decimal(k) / (count - 1)) for k in range(1, count - 1)]
    return [low, *(map(context(_DIGITS).plus, between) if low != high else ()), high]
