"""From sums to the chances that are reported, each with no more digits than it has."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from engine.arithmetic.wide import Wide
from engine.circuits.running.lanes import Longs
from engine.circuits.running.summing import Run, Sums
from engine.shared.decimals import context
from engine.shared.display import Below, Tabular

_UNIT = Decimal(2**-53)
_LAST_STEPS = 4
"""The roundings between a sum and its chance."""
_UPWARDS = context(2)
_UPWARDS.rounding = "ROUND_UP"


@dataclass(frozen=True, kw_only=True)
class Rounding(Tabular):
    """An estimate of how far rounding has moved each value of a result.

    Attributes:
        arithmetic: `"double"`, or `"double-double"`.
        cancels: Whether the terms had signs. The values are then cut to the digits that were kept,
            and a 0 with an error that is not means a value below `upper_bound(error)`.
    """

    acceptance: Decimal
    discard: Decimal
    logical_error: Decimal | None = None
    observables: tuple[Decimal, ...] = ()
    leading_coefficient: Decimal | None = None
    arithmetic: str
    cancels: bool


class Rounded(NamedTuple):
    """A value with its rounding error, which tell together what may be said of it."""

    value: Decimal
    error: Decimal

    @property
    def bound(self) -> Decimal | None:
        """What the value is below, if it has no digit left."""
        return upper_bound(self.error) if self.error and not self.value else None

    @property
    def digits(self) -> int:
        """How many significant digits were kept."""
        if not self.error:
            return context().prec
        kept = self.value.adjusted() - _last_place(self.error).adjusted() + 1
        return max(1, kept) if self.value else 0

    @property
    def shown(self) -> Decimal:
        """The value, for a row of a `Tabular`."""
        return Below.of(self.bound) if self.bound else self.value

    def over(self, other: "Rounded") -> "Rounded":
        """Divide by another. Neither may be 0."""
        arithmetic = context()
        value = arithmetic.divide(self.value, other.value)
        # Each may have been cut, by up to half its last place.
        fraction = sum(
            (
                arithmetic.divide(_last_place(x.error), 2 * x.value)
                for x in (self, other)
                if x.error
            ),
            Decimal(0),
        )
        return Rounded(value, arithmetic.multiply(value, fraction))


def rounded_up(error: Decimal) -> Decimal:
    """Cut an error's estimate to two digits."""
    return _UPWARDS.normalize(error)


def _last_place(error: Decimal) -> Decimal:
    """Find the lowest decimal place whose digit an error leaves within one of the truth."""
    return Decimal(1).scaleb((2 * error).adjusted() + 1, context())


def kept_digits(value: Decimal, error: Decimal) -> Decimal:
    """Round a chance to the digits that an error leaves, if there are any, and else to 0.

    >>> [str(kept_digits(Decimal(x), Decimal("3e-6"))) for x in ("0.1234567", "8e-6", "-2e-6")]
    ['0.12346', '0', '0']
    """
    if not error:
        return value
    return (
        context(40).quantize(value, place) if value >= (place := _last_place(error)) else Decimal(0)
    )


def kept_places(value: float, error: float) -> float:
    """Do the same for a value that can be negative."""
    return round(value, -_last_place(Decimal(error)).adjusted()) + 0.0 if error else value


def upper_bound(error: Decimal) -> Decimal:
    """Bound a value of which `kept_digits` left none, as far as its error's estimate holds."""
    return 2 * _last_place(error)


def drift(steps: int) -> int:
    """Estimate by how many roundings some steps move a sum, if its terms do not cancel.

    Equal faults round alike, in step after step, and one step may add up dozens of them.
    """
    return 3 * steps + 32


def chances(run: Run, steps: int) -> dict[str, Any]:
    """Work out the fields of a result, from a run of so many steps."""
    values = _listed(run.sums, run.sums.accepted)
    if run.rounding is None:
        # The smaller of the two is known the better, and rounding must not take either past 1.
        smaller = values.index(min(values[:2]))
        values[1 - smaller] = Decimal(repr(1 - float(values[smaller])))
        errors = [context().multiply(x, _UNIT * drift(steps)) for x in values]
        errors[1 - smaller] = errors[smaller] + (_UNIT if values[smaller] else 0)
    else:
        errors = _listed(run.rounding, run.sums.accepted)
        shift = (
            abs((run.rounding.accepted / run.sums.accepted).to_decimals()[0]) if values[2:] else 0
        )
        errors[2:] = [abs(e) + shift * abs(x) for x, e in zip(values[2:], errors[2:], strict=True)]
        errors = [e + _LAST_STEPS * _UNIT * abs(x) for x, e in zip(values, errors, strict=True)]
        values = list(map(kept_digits, values, errors))
    count = len(values) if values[0] else 2
    rounding = Rounding(
        **_named([rounded_up(error) for error in errors[:count]]),
        arithmetic="double-double" if run.kind is Longs else "double",
        cancels=run.rounding is not None,
    )
    return _named([min(x, Decimal(1)) for x in values[:count]]) | {"rounding": rounding}


def _listed(sums: Sums, accepted: Wide) -> list[Decimal]:
    """List the acceptance, the discard and, if there are any, the errors given acceptance."""
    parts = [sums.acceptance, sums.discard]
    if accepted.mantissa[0] and len(sums.errors):
        parts.append(Wide.joined([sums.wrong, sums.errors]) / accepted)
    return Wide.joined(parts).to_decimals()


def _named(values: list[Decimal]) -> dict[str, Any]:
    named = dict[str, Any](zip(("acceptance", "discard", "logical_error"), values, strict=False))
    return named | ({"observables": tuple(values[3:])} if values[3:] else {})
