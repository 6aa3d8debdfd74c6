"""Our values beside the published ones. Nothing else in the product reads `knill-2004.json`."""

import json
from decimal import Decimal
from importlib.resources import files
from typing import Any

from cache import Results
from components.knill.reports.settings import describe
from components.knill.reports.tables import COLUMNS, level_title, paper_rows
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import compact, scientific
from engine import EXAMPLES, LevelResult, Settings
from engine.shared.decimals import context

_PRINTED_ROWS = ("prep", "cnot_marginal", "hadamard", "decode")


def _published() -> Any:
    return json.loads(files("components.knill").joinpath("knill-2004.json").read_text("utf-8"))


def high_precision(results: Results, digits: int | None = None) -> Text:
    """Compare with the 41-digit output that the paper's source carries."""
    levels = results.point(EXAMPLES[0].replace(digits=digits)).levels
    pairs = []
    for ours, theirs in zip(levels, _published()["high_precision"]["levels"], strict=True):
        pairs += [(ours.ratio_min, theirs["ratio_min"]), (ours.ratio_max, theirs["ratio_max"])]
        for gate, model in theirs["likelihoods"].items():
            pairs += [(ours.likelihoods[gate][name], text) for name, text in model.items()]
    worst = max(abs(context(60).divide(ours, Decimal(text)) - 1) for ours, text in pairs)
    arithmetic = f"to {digits} digits" if digits else "in doubles"
    return Text(
        f"Computed {arithmetic}, all {len(pairs)} high-precision values in the paper's source "
        f"agree with ours within {scientific(worst, 2)} relative.",
        "answer",
    )


def printed_table(example: int, results: Results) -> Report:
    """Set one of the paper's two tables beside ours, and mark each entry that differs."""
    settings: Settings = EXAMPLES[example]
    printed = _published()["printed_tables"][example]["levels"]
    levels = [_compare(*pair) for pair in zip(results.point(settings).levels, printed, strict=True)]
    cells = [cell for table in levels for row in table.rows for cell in row[1:] if cell]
    differing = sum("≠" in cell for cell in cells)
    misprints = " Those marked ≠ are misprints in the paper." if differing else ""
    return [
        Text(f"Table {('I', 'II')[example]}: {describe(settings)}", "heading"),
        Text(
            f"Published values are in brackets. {len(cells) - differing} of {len(cells)} entries "
            f"agree to every printed digit.{misprints}"
        ),
        *levels,
    ]


def _compare(level: LevelResult, printed: Any) -> Table:
    def cell(ours: str, theirs: str) -> str:
        return f"{ours}\n({theirs})" if ours == theirs else f"{ours}\n≠ ({theirs})"

    rows = []
    for (label, ours), gate in zip(paper_rows(level).items(), _PRINTED_ROWS, strict=True):
        theirs = [
            *map(printed[gate].get, "XZY"),
            printed[gate].get("total") or printed[gate]["max"],
        ]
        rows.append(
            [
                label,
                *(cell(scientific(a), b) if a else "" for a, b in zip(ours, theirs, strict=True)),
            ]
        )
    rows.append(
        ["Independence quality", cell(compact(level.ratio_max), printed["independence_quality"])]
    )
    return Table([level_title(level), *COLUMNS], rows)
