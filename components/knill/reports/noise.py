"""Says so when a noise file seems to hold probabilities, since it is read as relative weights."""

from decimal import Decimal

from components.shared.blocks import Text
from components.shared.formatting import percent
from engine import NoiseShape, Settings
from engine.knill.settings import CNOT, PREP
from engine.shared.decimals import context
from engine.shared.parsing import plain

_CLOSE = Decimal("1e-5")
_GATES = {"cnot": ("CNOT", "CNOT", Decimal(1)), "prep": ("Hadamard", "preparation", Decimal("1.5"))}
"""For each rate: the gate that it sets, its own name, and that gate's total error over it."""


def implied_rates(shape: NoiseShape) -> dict[str, Decimal]:
    """Find the rates, if any are allowed, at which a shape's weights are its probabilities.

    >>> implied_rates(NoiseShape(cnot={"XI": 1e-4, "ZZ": 9e-4}, hadamard={"X": 0.003}))
    {'cnot': Decimal('0.0010'), 'prep': Decimal('0.002')}
    """
    cnot, hadamard = (sum((w for _, w in x), Decimal(0)) for x in (shape.cnot, shape.hadamard))
    rates = {CNOT: context(6).plus(cnot), PREP: context(6).divide(2 * hadamard, 3)}
    return {x.field: rate for x, rate in rates.items() if Decimal(x.low) <= rate <= Decimal(x.high)}


def unmatched_rates(settings: Settings) -> dict[str, Decimal]:
    """Find those of the implied rates that the settings do not have."""
    implied = implied_rates(settings.noise).items()
    return {name: x for name, x in implied if abs(getattr(settings, name) / x - 1) > _CLOSE}


def warnings(settings: Settings, *, at_point: bool = True, flags: bool = False) -> list[Text]:
    """Say how such a file was read, and how to get the other reading.

    Args:
        settings: Those that hold the file's shape.
        at_point: Whether the result is for the settings' own rates, and not for a range of them.
        flags: Whether to name the options of the command line.
    """
    rates = unmatched_rates(settings) if at_point else implied_rates(settings.noise)
    found = []
    for name, rate in rates.items():
        gate, source, factor = _GATES[name]
        if at_point:
            total = percent(factor * getattr(settings, name), 6)
            advice = f"set the {source} error to {percent(rate, 6)}"
            advice += f" (--{name} {plain(rate)})" if flags else ""
        else:
            total = "each point's rate"
            advice = f"look where the {source} error is {percent(rate, 6)}"
        text = (
            f"The noise file's {gate} entries total {percent(factor * rate, 4)}, like "
            f"probabilities. They are read as relative weights, and rescaled to {total}. To take "
            f"them as probabilities, {advice}."
        )
        found.append(Text(text, "warning"))
    return found
