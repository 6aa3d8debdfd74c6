"""A result's rounding errors, and the bounds that its zeros stand for, as JSON and CSV."""

from collections.abc import Mapping
from dataclasses import asdict
from decimal import Decimal

from engine.circuits.results import CircuitResult
from engine.circuits.sums.rounding import Rounded
from engine.shared.display import Row

COLUMNS = ("rounding_", "upper_bound_")
"""How their names start."""


def field(result: CircuitResult) -> Row | None:
    """Give the estimates, and `upper_bounds` for the values that are only bounded."""
    bounds = {name: x.bound for name, x in result.rounded().items() if x.bound}
    return asdict(result.rounding) | {"upper_bounds": bounds} if result.rounding else None


def flat(values: Mapping[str, Rounded], prefix: str = "") -> dict[str, Decimal | None]:
    """Give some values, their rounding errors, and the bounds that their zeros stand for."""
    named = {prefix + name: x for name, x in values.items()}
    return {
        **{name: x.value for name, x in named.items()},
        **{f"rounding_{name}": x.error for name, x in named.items()},
        **{f"upper_bound_{name}": x.bound for name, x in named.items()},
    }


def columns(result: CircuitResult | None, row: Row) -> Row:
    """Give two cells for each of a row's values. They are empty where they do not apply."""
    values, rounding = (result.rounded(), result.rounding) if result else ({}, None)
    starts = "acceptance", "discard", "logical_error", "leading_coefficient", "observable_"
    found = {name: values.get(name) for name in row if name.startswith(starts)}
    return {
        "rounding_arithmetic": rounding and rounding.arithmetic,
        **{f"rounding_{name}": x and x.error for name, x in found.items()},
        **{f"upper_bound_{name}": x and x.bound for name, x in found.items()},
    }
