"""How numbers are written for people."""

import math
from decimal import Decimal

from engine.shared.decimals import context
from engine.shared.parsing import EXACT, plain

ALL_BUT_CERTAIN = Decimal("1e-6")
"""A probability that is nearer than this to 1 has too many nines to count."""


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
    >>> chance(Decimal("0.998667"), Decimal("0.001333")), chance(Decimal(1), Decimal("2.5e-6"))
    ('0.99867', '0.99999750')
    """
    if complement < ALL_BUT_CERTAIN:
        return f"1 − {scientific(complement)}" if complement else "1"
    if complement < Decimal("0.01"):
        return f"{EXACT.subtract(1, Decimal(scientific(complement))):f}"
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
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"
