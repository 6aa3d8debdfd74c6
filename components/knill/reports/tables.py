"""The paper's tables, for the selected point."""

from collections.abc import Iterator
from decimal import Decimal

from cache import Results
from components.knill.reports.settings import describe
from components.knill.view import View
from components.shared.blocks import Block, Fold, Report, Table, Text
from components.shared.formatting import compact, ratio, scientific
from engine import LevelResult

COLUMNS = ("X", "Z", "Y", "Total")
GUIDE = (
    "Error probabilities per logical gate, given acceptance. Prep./meas. gives the larger as Total."
)

_WIDEST_IN_COLUMNS = 7
"""With more digits than this, each number gets a line of its own."""


def paper_rows(level: LevelResult) -> dict[str, list[Decimal | None]]:
    """Pick a level's probabilities as the paper's tables lay them out, under `COLUMNS`."""
    of = level.probabilities
    totals = {
        "Prep./meas.": ("prep", of["prep"]["max"]),
        "CNOT marginal": ("cnot_marginal", of["cnot"]["total"]),
        "Hadamard": ("hadamard", of["hadamard"]["total"]),
        "Decode": ("decode", of["decode"]["total"]),
    }
    return {label: [*map(of[gate].get, "XZY"), total] for label, (gate, total) in totals.items()}


def level_title(level: LevelResult) -> str:
    """Name a level and its spectator."""
    return f"Level {level.level}, spectator {level.spectator}"


def tables(view: View, results: Results) -> Report:
    """Tabulate each level. With pinned settings, each entry also shows its ratio to theirs."""
    result = results.point(view.precise)
    report: Report = []
    pinned: dict[int, LevelResult] = {}
    if view.pinned:
        pinned = {level.level: level for level in results.point(view.pinned).levels}
        report.append(Text(f"× is the ratio to the pinned settings: {describe(view.pinned)}."))
    for level in result.levels:
        report += _level(level, pinned.get(level.level), view.digits or 3)
    if result.failed_at:
        report.append(
            Text(
                f"The point fails at level {result.failed_at}. No later level is computed.",
                "warning",
            )
        )
    return report


def _level(level: LevelResult, pinned: LevelResult | None, digits: int) -> Iterator[Block]:
    def cell(ours: Decimal | None, theirs: Decimal | None, text: str = "") -> str:
        if ours is None:
            return ""
        text = text or scientific(ours, digits)
        return (
            f"{text}\n{ratio(ours, theirs)}" if pinned and theirs and theirs.is_finite() else text
        )

    other = pinned or level
    rows = [
        [label, *map(cell, ours, theirs)]
        for (label, ours), theirs in zip(
            paper_rows(level).items(), paper_rows(other).values(), strict=True
        )
    ]
    quality = [
        "Independence quality",
        cell(level.quality, other.quality, compact(level.quality, digits)),
    ]
    cnot = {
        name: cell(value, other.probabilities["cnot"][name])
        for name, value in level.probabilities["cnot"].items()
        if name != "total"
    }
    if digits <= _WIDEST_IN_COLUMNS:
        yield Table([level_title(level), *COLUMNS], [*rows, quality])
        square = [[f"Control {c}", *(cnot.get(c + t, "") for t in "IXZY")] for c in "IXZY"]
        yield Fold("All 15 CNOT errors", Table(["Target", *"IXZY"], square))
    else:
        lines = [
            [f"{label} {column}", text]
            for label, *cells in rows
            for column, text in zip(COLUMNS, cells, strict=True)
            if text
        ]
        yield Table([level_title(level), "Value"], [*lines, quality])
        yield Fold(
            "All 15 CNOT errors", Table(["Control, target", "Probability"], list(cnot.items()))
        )


def independence(view: View, results: Results) -> Report:
    """Tabulate how well the independent model fits at each level."""
    rows = [
        [
            level_title(level),
            compact(level.ratio_min, 8),
            compact(level.ratio_max),
            compact(level.quality),
        ]
        for level in results.point(view.settings).levels
    ]
    return [Table(["Independent ÷ computed likelihood", "Least", "Greatest", "Quality"], rows)]
