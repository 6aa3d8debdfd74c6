"""Says how the noise was rescaled, and what it leaves ideal. A bare number would hide both."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from engine.circuits.options import CircuitOptions
from engine.circuits.reading.circuit import Circuit
from engine.circuits.sums.rounding import Rounding, upper_bound
from engine.shared.decimals import context
from engine.shared.errors import listed
from engine.shared.parsing import plain

_MOST_BOUNDS = 4
_NEW_RATE = re.compile(r"(noise was rescaled from .*? to ).*?(, at its noisiest)")


def on_noise(circuit: Circuit, options: CircuitOptions, *, never_wrong: bool) -> Iterator[str]:
    """Yield the notes on a file's own noise. Noise that was added has its note already."""
    if circuit.noise_was_added or circuit.program.is_error_model or not circuit.noisiest:
        return
    rescaled = False
    for kind, worst in circuit.noisiest.items():
        if (rate := getattr(options, kind)) is not None and worst.channel:
            rescaled = True
            yield (
                f"The file's {kind.replace('_', '-')} noise was rescaled from "
                f"{_rate(worst.channel.total)} to {_rate(rate * options.scale)}, at its noisiest "
                f"location ({worst.name} on line {worst.line}), and the rest in proportion."
            )
    if (rescaled or never_wrong) and (ideal := circuit.ideal):
        why = "A rate adds no noise" if rescaled else "The error of 0 holds for this noise only"
        yield (
            f"{why}: the file's {listed(ideal)} stay ideal. For noise on every operation, choose "
            "a standard model (--noise-model uniform --rate 0.1%)."
        )


def at_any_rate(note: str) -> str:
    """Word a note so that it holds for every point of a sweep."""
    return _NEW_RATE.sub(r"\1each point's rate\2", note)


def _rate(rate: Decimal) -> str:
    """Write a probability to six digits.

    >>> _rate(Decimal("0.01")), _rate(Decimal("0.00001"))
    ('1 %', '1e-5')
    """
    rate = context(6).normalize(rate)
    return f"{rate:e}" if 0 < rate < Decimal("1e-4") else f"{plain(rate * 100)} %"


def on_precision(found: Mapping[str, Any]) -> Iterator[str]:
    """Say which of a result's zeros are only bounds."""
    rounding: Rounding = found["rounding"]
    if not (found["acceptance"] or rounding.acceptance):
        yield "Nothing is accepted: some postselected detector always fires."
    names = {"acceptance": "acceptance", "discard": "discard", "logical_error": "logical error"}
    values = [(name, found.get(field), getattr(rounding, field)) for field, name in names.items()]
    if found.get("logical_error"):
        each = enumerate(zip(found["observables"], rounding.observables, strict=True))
        values += [(f"error of L{index}", value, error) for index, (value, error) in each]
    bounds = [f"the {x} is below {upper_bound(e):e}" for x, value, e in values if e and not value]
    if bounds:
        yield (
            f"Terms cancel beyond the digits of a {rounding.arithmetic}, which leaves a bound: "
            f"{'; '.join(bounds[:_MOST_BOUNDS])}{', and so on' if bounds[_MOST_BOUNDS:] else ''}. "
            "Exports have 0 in a bound's place."
        )
