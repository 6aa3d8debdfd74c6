"""Results leave the engine as `Decimal`, which holds any number of digits and any exponent."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cache
from typing import Any


def context(digits: int = 17) -> Context:
    """Make a context without the default one's floor at 1e-999999, which deep levels pass."""
    return Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)


def mpmath_context(digits: int) -> Any:
    """Make one of mpmath's contexts, which leaves its global precision alone."""
    import mpmath  # Slow to import, and seldom needed.

    arithmetic = mpmath.MPContext()
    arithmetic.dps = digits
    return arithmetic


_shared_context = cache(mpmath_context)


def cos_sin(half_turns: Decimal) -> tuple[Decimal, Decimal]:
    """Find the cosine and the sine of a multiple of pi, to 60 digits."""
    arithmetic = _shared_context(60)
    angle = arithmetic.mpf(str(half_turns))
    return Decimal(str(arithmetic.cospi(angle))), Decimal(str(arithmetic.sinpi(angle)))
