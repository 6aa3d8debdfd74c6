"""Results leave the engine as `Decimal`, which holds any number of digits and any exponent."""

from decimal import MAX_EMAX, MIN_EMIN, Context


def context(digits: int = 17) -> Context:
    """Make a context without the default one's floor at 1e-999999, which deep levels pass."""
    return Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
