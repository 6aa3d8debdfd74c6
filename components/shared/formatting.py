"""How numbers and settings are written for people."""

import hashlib
import math
import re
from decimal import Decimal

from engine import Settings
from engine.knill.noise import UNIFORM
from engine.knill.settings import PAPER, TIGHT
from engine.shared.decimals import context
from engine.shared.parsing import EXACT, plain

FIT_NAMES = {PAPER: "paper's fit", TIGHT: "tight fit"}


def from_log10(logarithm: float) -> Decimal:
    """Undo a logarithm, whatever its size."""
    if logarithm == math.inf:
        return Decimal("Infinity")
    exponent, fraction = divmod(logarithm, 1)
    return Decimal(f"{10**fraction}e{exponent:.0f}")


def scientific(number: Decimal | float, digits: int = 3) -> str:
    """Write a number as the paper's tables do.

    >>> scientific(Decimal("0.0041439")), scientific(Decimal("7.3397e25"))
    ('4.14e-3', '7.34e25')
    """
    return f"{Decimal(number):.{digits - 1}e}".replace("e+", "e") if number else "0"


def compact(number: Decimal | float, digits: int = 3) -> str:
    """Write a number plainly if it is near 1, and with an exponent otherwise.

    >>> compact(3.1997), compact(0.52), compact(31000)
    ('3.20', '0.520', '3.10e4')
    """
    if Decimal(number).is_infinite():
        return "infinite"
    rounded = Decimal(scientific(number, digits))
    return f"{rounded:f}" if -2 <= rounded.adjusted() < 3 else scientific(number, digits)


def percent(rate: Decimal | float, digits: int | None = 3) -> str:
    """Write a rate as a percentage, unless it is tiny. With `digits=None`, nothing is rounded.

    >>> percent(Decimal("0.008")), percent(0.0367871, 4), percent(Decimal("1e-9"))
    ('0.8 %', '3.679 %', '1e-9')
    """
    exact = Decimal(str(rate))
    rounded = exact if digits is None else context(digits).plus(exact)
    if rounded and rounded.adjusted() < -5:
        return f"{rounded.normalize(EXACT):e}"
    return f"{plain(rounded.scaleb(2, EXACT))} %"


def unbroken(text: str) -> str:
    """Keep each percent sign on one line with its number."""
    return text.replace(" %", "\N{NO-BREAK SPACE}%")


def chance(probability: Decimal, complement: Decimal) -> str:
    """Write a probability so that neither it nor its complement is rounded away.

    >>> chance(Decimal("0.55843"), Decimal("0.44157")), chance(Decimal(1), Decimal("3.2e-40"))
    ('0.5584', '1 − 3.20e-40')
    """
    if complement < Decimal("0.01"):
        return f"1 − {scientific(complement)}" if complement else "1"
    return f"{probability:.4f}" if probability >= Decimal("0.01") else scientific(probability)


def ratio(ours: Decimal, theirs: Decimal) -> str:
    """Write one number as a multiple of another."""
    return "×" + compact(context().divide(ours, theirs))


def raised(base: str, exponent: int) -> str:
    """Write a power in plain text.

    >>> raised("c", 12), raised("scale", 1)
    ('c¹²', 'scale')
    """
    digits = str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return base if exponent == 1 else base + digits


def count(number: int, noun: str) -> str:
    """Write a number of things."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def duration(seconds: float) -> str:
    """Write a time roughly.

    >>> duration(0.2), duration(100), duration(1e6)
    ('1 s', '2 min', '12 days')
    """
    for unit, length in (("days", 86400), ("hours", 3600), ("min", 60)):
        if seconds >= 1.5 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(1, seconds):.0f} s"


def noise_label(settings: Settings) -> str:
    """Name a custom noise shape by a short hash, which tells two shapes apart."""
    return hashlib.sha256(settings.noise.to_json().encode()).hexdigest()[:6]


def describe_noise(settings: Settings) -> str:
    """List a custom noise shape's weights."""
    gates = {"CNOT": settings.noise.cnot, "Hadamard": settings.noise.hadamard}
    return "; ".join(
        f"{gate} weights " + ", ".join(f"{name} {plain(weight)}" for name, weight in weights)
        for gate, weights in gates.items()
    )


def describe(settings: Settings, *, rates: bool = True, schedule: bool = True) -> str:
    """Describe settings in a line. What is as in the paper goes without saying, bar the cycles."""
    parts = []
    if rates:
        parts += [f"CNOT {percent(settings.cnot, 6)}", f"preparation {percent(settings.prep, 6)}"]
    if schedule:
        automatic = settings.spectators in ("auto", "best")
        chosen = (
            f"{settings.spectators} ({count(settings.levels, 'level')})"
            if automatic
            else settings.schedule
        )
        parts.append(f"spectators {chosen}")
    parts.append(count(settings.cycles, "purification cycle"))
    if settings.bias != 1:
        parts.append(f"bias {plain(settings.bias)}")
    if settings.meas_ratio != 1:
        parts.append(f"measurement ratio {plain(settings.meas_ratio)}")
    if settings.noise != UNIFORM:
        parts.append(f"noise shape {noise_label(settings)}")
    if settings.fit != PAPER:
        parts.append(FIT_NAMES[settings.fit])
    return ", ".join(parts)


def file_stem(kind: str, settings: Settings, *details: str) -> str:
    """Name an export after its inputs.

    >>> file_stem("tables", Settings(bias=10))
    'tables_cnot0.03_prep0.01_+000+_cycles2_bias10'
    """
    rates = (f"{n}{plain(context(6).plus(getattr(settings, n)))}" for n in ("cnot", "prep"))
    chosen = f"auto{settings.levels}" if settings.spectators == "auto" else settings.schedule
    parts = [kind, *details, *rates, chosen, f"cycles{settings.cycles}"]
    parts += [f"bias{settings.bias:.6g}"] * (settings.bias != 1)
    parts += [f"meas{settings.meas_ratio:.6g}"] * (settings.meas_ratio != 1)
    parts += [f"noise-{noise_label(settings)}"] * (settings.noise != UNIFORM)
    parts += [settings.fit] * (settings.fit != PAPER)
    return re.sub(r"[^\w.+-]", "-", "_".join(parts))
