"""Writes a circuit's values with no more digits than rounding has left them."""

from decimal import Decimal

from components.shared.formatting import ALL_BUT_CERTAIN, chance, compact
from engine.circuits.sums.rounding import Rounded

BRIEF, FULL = 4, 10
"""The digits of a sentence, and those of a table."""
_ONE = Rounded(Decimal(1), Decimal(0))


def written(x: Rounded | None, most: int = BRIEF) -> str:
    """Write a value, or its bound.

    >>> [written(Rounded(Decimal(x), Decimal("3e-30"))) for x in ("3.50e-27", "0", "0.25")]
    ['3.50e-27', 'below 2e-29', '0.2500']
    """
    if x is None:
        return "none"
    if x.bound:
        return f"below {compact(x.bound, 1)}"
    if x.value in (0, 1) and x.digits >= most:
        return str(int(x.value))
    return compact(x.value, min(most, x.digits))


def probability(x: Rounded, complement: Rounded) -> str:
    """Write one of two probabilities that add up to 1, for a table."""
    if complement.bound and x.value:
        return f"above 1 − {compact(complement.bound, 1)}"
    if 0 < complement.value < ALL_BUT_CERTAIN:
        return f"1 − {written(complement, FULL)}"
    return written(x, FULL)


def brief_probability(x: Rounded, complement: Rounded) -> str:
    """Do the same for a sentence."""
    if min(x.digits, complement.digits) < BRIEF:
        return probability(x, complement)
    return chance(x.value, complement.value)


def attempts(acceptance: Rounded) -> Rounded | None:
    """Find the runs that it takes to get one accepted."""
    return _ONE.over(acceptance) if acceptance.value else None


def ratio(ours: Rounded | None, theirs: Rounded | None) -> str:
    """Write one value as a multiple of another, if neither is 0 or only a bound."""
    if not (ours and theirs and ours.value and theirs.value):
        return ""
    quotient = ours.over(theirs)
    return f"×{compact(quotient.value, min(3, quotient.digits))}"
