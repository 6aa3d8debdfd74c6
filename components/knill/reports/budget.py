"""The error budget: which physical faults the selected point's error depends on."""

import math
from typing import NamedTuple

from cache import Results
from components.knill.view import View
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import compact, from_log10
from engine.knill.sensitivity import Sensitivity

GUIDE = (
    "A sensitivity of s means that the error goes as those faults' probability to the power s, "
    "near this point and with this schedule. A share is its part of the sum. Only level 1 has "
    "physical faults, so the stages are its own. A CNOT error's first letter is on the control."
)

_SOURCES = {"cnot": "CNOT", "prep": "Preparation", "meas": "Measurement", "hadamard": "Hadamard"}
_STAGES = {"raw_pair": "Raw Bell pair", "gates": "Logical gates"}
_LEAST_TOTAL = 0.05
"""Below this sum of sensitivities the error has saturated, and shares would mean nothing."""


class Split(NamedTuple):
    """One way to divide the sensitivity, with names for people."""

    title: str
    values: dict[str, float]


def splits(sensitivity: Sensitivity) -> list[Split]:
    """Divide it by source, by stage, and by CNOT error with the largest first."""
    stages = {
        _STAGES.get(stage) or stage.replace("step_", "Purification step "): value
        for stage, value in sensitivity.by_stage.items()
    }
    return [
        Split("By source", {_SOURCES[name]: x for name, x in sensitivity.by_source.items()}),
        Split("By stage", stages),
        Split("By CNOT error", dict(sorted(sensitivity.by_pauli.items(), key=lambda x: -x[1]))),
    ]


def has_shares(sensitivity: Sensitivity) -> bool:
    """Tell whether the error rises with the noise enough to be shared out."""
    return sensitivity.total > _LEAST_TOTAL


def share_text(value: float, sensitivity: Sensitivity) -> str:
    """Write a part's share, or its sensitivity if there are no shares."""
    if not has_shares(sensitivity):
        return f"{round(value, 2) + 0.0:g}".replace("-", "−")
    share = 100 * value / sensitivity.total
    return f"{round(share, 1 if abs(share) < 9.95 else 0) + 0.0:g} %".replace("-", "−")


def advice(view: View, results: Results) -> Report:
    """Say what to improve first."""
    found = results.sensitivity(view.settings)
    if not has_shares(found):
        text = (
            f"The error at level {found.level} has saturated: no small change to the noise lowers "
            "it much. Select a point with less noise."
        )
        return [Text(text, "answer")]

    parts = splits(found)
    (source, slope), (stage, in_stage), (pauli, of_pauli) = (
        max(split.values.items(), key=lambda entry: entry[1]) for split in parts
    )
    source, stage = (
        x if x in ("CNOT", "Hadamard") else x[0].lower() + x[1:] for x in (source, stage)
    )
    gain = compact(from_log10(-slope * math.log10(0.99)))
    place = stage if "step" in stage else f"the {stage}"
    text = (
        f"Improve the {source} first: its share is {share_text(slope, found)}, and 1 % less of its "
        f"error divides the error at level {found.level} by about {gain}. By stage, the largest "
        f"share is in {place} ({share_text(in_stage, found)}). "
        f"Of the CNOT's errors, {pauli} matters most ({share_text(of_pauli, found)})."
    )
    report: Report = [Text(text, "answer")]
    if backwards := [name for name, x in parts[0].values.items() if x < -0.005 * found.total]:
        caution = (
            f"A negative share ({', '.join(backwards)}) says that more of those faults would lower "
            "the error. The fit can cause that: see the exact check, and compare both fits."
        )
        report.append(Text(caution, "warning"))
    return report


def budget(view: View, results: Results) -> Report:
    """Say what to improve first, and tabulate every sensitivity."""
    found = results.sensitivity(view.settings)

    def row(name: str, value: float) -> list[str]:
        return [name, f"{value:.5g}", share_text(value, found) if has_shares(found) else ""]

    tables = [
        Table([title, "Sensitivity", "Share"], [row(*entry) for entry in values.items()])
        for title, values in splits(found)
    ]
    return [*advice(view, results), *tables, Text(GUIDE)]
