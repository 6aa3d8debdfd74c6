"""Results leave the engine as `Decimal`, which holds any number of digits and any exponent."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cache
from importlib import import_module
from typing import Any


def context(digits: int = 17) -> Context:
    """Make a context without the default one's floor at 1e-999999, which deep levels pass."""
    return Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)


def cos_sin(half_turns: Decimal) -> tuple[Decimal, Decimal]:
    """Find the cosine and the sine of a multiple of pi, to 60 digits."""
    arithmetic = _sixty_digits()
    angle = arithmetic.mpf(str(half_turns))
    return Decimal(str(arithmetic.cospi(angle))), Decimal(str(arithmetic.sinpi(angle)))


@cache
def _sixty_digits() -> Any:
    arithmetic = import_module("mpmath").MPContext()  # Slow to import, and seldom needed.
    arithmetic.dps = 60
    return arithmetic
