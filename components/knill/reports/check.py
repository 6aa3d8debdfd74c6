"""The exact check: how much of a level's CNOT error is the fit's doing."""

from decimal import Decimal

from cache import Results
from components.knill.reports.settings import FIT_NAMES
from components.knill.reports.tables import level_title
from components.knill.view import View
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import compact, percent, scientific
from engine import Settings
from engine.shared.decimals import context

FITS_EXPLAINED = (
    "The paper's fit is meant as a bound. The tight fit is an estimate: it leaves out the "
    "correlations between neighbouring gates, and this check cannot see what they would do to the "
    "next level."
)


def in_words(fitted: Decimal, exact: Decimal) -> str:
    """Compare a fitted error with the exact one.

    >>> [in_words(Decimal(x), Decimal(100)) for x in ("1690", "120", "99.5", "100.001")]
    ['16.9 times too high', '20 % too high', '0.5 % too low', 'right to 0.01 %']
    """
    if not (fitted and exact):
        return "right" if fitted == exact else "too high" if fitted else "too low"
    ratio = context().divide(fitted, exact)
    side, factor = ("high", ratio) if ratio > 1 else ("low", context().divide(1, ratio))
    if factor >= 2:
        return f"{compact(factor)} times too {side}"
    if factor < Decimal("1.0001"):
        return "right to 0.01 %"
    return f"{percent(abs(ratio - 1), 2)} too {side}"


def first_level(settings: Settings, results: Results) -> str:
    """Say in a sentence how the fit does at level 1, where the check is wholly exact."""
    (exact,) = results.check(settings.replace(levels=1))
    fitted = results.point(settings).levels[0].probabilities["cnot"]["total"]
    return (
        f"The level-1 CNOT error is exactly {scientific(exact)}. The {FIT_NAMES[settings.fit]} "
        f"gives {scientific(fitted)}: {in_words(fitted, exact)}."
    )


def check(view: View, results: Results) -> Report:
    """Set each level's CNOT error beside the exact one."""
    digits, rows = view.digits or 4, []
    levels = results.point(view.precise).levels
    for level, exact in zip(levels, results.check(view.precise), strict=True):
        fitted = level.probabilities["cnot"]["total"]
        numbers = scientific(fitted, digits), scientific(exact, digits)
        rows.append([level_title(level), *numbers, in_words(fitted, exact)])
    columns = "CNOT error", FIT_NAMES[view.settings.fit].capitalize(), "Exact", "The fit is"
    return [
        Text(first_level(view.settings, results), "answer"),
        Table(columns, rows),
        Text(
            "The exact value is the error that a second logical CNOT adds after a first, with the "
            "Bell pairs' own correlated errors and no fit. Above level 1 it is exact given the "
            "fitted gates of the level below."
        ),
    ]
