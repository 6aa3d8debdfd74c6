"""Thresholds: along the whole curve, and on the selected ray with each number of cycles."""

from cache import Results
from components.knill.reports.settings import FIT_NAMES, describe
from components.knill.view import View
from components.shared.blocks import Fold, Report, Table, Text
from components.shared.formatting import compact, count, percent
from engine import Settings, Threshold
from engine.knill.grid import Resolution
from engine.knill.physics.level import FAILURE
from engine.knill.pseudo import PseudoThreshold
from engine.knill.settings import CYCLES, MAX_LEVELS
from engine.knill.threshold import BIASES, GOAL

DEFINITION = (
    f"A point scales if, with automatic spectators, its worst logical gate's error drops below "
    f"{GOAL:g} within {MAX_LEVELS} levels and never passes {FAILURE}. The threshold is where that "
    "stops being so, found by bisection along a ray of fixed preparation-to-CNOT error ratio."
)
PSEUDO_DEFINITION = (
    "A level's pseudo-threshold is the lowest CNOT error at which its worst logical gate, with "
    "automatic spectators, is no better than the physical CNOT."
)
COLUMNS = ("CNOT error", "Preparation error")


def rates(found: Threshold) -> list[str]:
    """Write a threshold's two rates, or why it has none."""
    if found.cnot is None or found.prep is None:
        return [f"none: {found.note}", ""]
    return [percent(found.cnot, 4), percent(found.prep, 4)]


def selected_ray(settings: Settings) -> float:
    """Return the ratio of the ray through the selected point."""
    return float(settings.prep / settings.cnot)


def by_cycles(view: View, results: Results) -> Report:
    """Bisect the selected point's ray with each number of cycles."""
    slope = selected_ray(view.settings)

    def on_ray(settings: Settings) -> Threshold:
        return results.thresholds(settings, [slope])[0]

    current = on_ray(view.settings)

    def row(label: str, found: Threshold) -> list[str]:
        change = f"×{compact(found.cnot / current.cnot)}" if found.cnot and current.cnot else ""
        return [label, *rates(found), change]

    rows = [
        row(
            count(n, "cycle") + (" (current)" if n == view.settings.cycles else ""),
            on_ray(view.settings.replace(cycles=n)),
        )
        for n in range(int(CYCLES.low), int(CYCLES.high) + 1)
    ]
    answer = f"The threshold on the selected ray, where preparation ÷ CNOT error is {slope:.4g}:"
    pinned = []
    if view.pinned:
        rows.append(row("Pinned", on_ray(view.pinned)))
        pinned.append(Text(f"Pinned: {describe(view.pinned, rates=False, schedule=False)}."))
    return [Text(answer, "answer"), Table(["Purification", *COLUMNS, "To current"], rows), *pinned]


def judged(
    settings: Settings, resolution: Resolution, results: Results, ratio: float | None
) -> list[tuple[Threshold, bool | None]]:
    """Find the threshold on one ray or on all, and whether each lies above the map's staircase."""
    found = results.curve(settings) if ratio is None else results.thresholds(settings, [ratio])
    above = results.grid(settings, resolution).above_staircase
    return [(x, above(x.cnot, x.ratio * x.cnot) if x.cnot else None) for x in found]


def rays(view: View, results: Results, ratio: float | None) -> Report:
    """Tabulate the threshold on one ray or on all, for the current and any pinned settings."""
    report: Report = [Text(DEFINITION)]
    for label, settings in {"With": view.settings, "Pinned:": view.pinned}.items():
        if settings:
            rows = [
                [f"{ray.ratio:.4g}", *rates(ray), "unreliable" if above else ""]
                for ray, above in judged(settings, view.resolution, results, ratio)
            ]
            report.append(Text(f"{label} {describe(settings, rates=False, schedule=False)}."))
            report.append(Table(["Prep./CNOT", *COLUMNS, "Above the staircase"], rows))
    return report


def _pseudo_text(found: PseudoThreshold) -> str:
    return percent(found.cnot, 5) if found.cnot else f"none: {found.note}"


def pseudo_by_settings(
    view: View, results: Results, ratio: float
) -> dict[str, tuple[PseudoThreshold, ...]]:
    """Find the pseudo-thresholds of the view's levels, with the `current` and `pinned` settings."""
    compared = {"current": view.settings, "pinned": view.pinned}
    return {
        name: results.pseudo_thresholds(x.replace(levels=view.settings.levels), ratio)
        for name, x in compared.items()
        if x
    }


def pseudo_summary(settings: Settings, results: Results) -> str:
    """List the pseudo-thresholds on the selected ray in a sentence."""
    found = results.pseudo_thresholds(settings, selected_ray(settings))
    listed = ", ".join(percent(x.cnot, 5) if x.cnot else "none" for x in found)
    return f"Pseudo-thresholds, from level 1: {listed}."


def pseudo_thresholds(view: View, results: Results, ratio: float | None = None) -> Report:
    """Tabulate each level's pseudo-threshold, on the selected ray unless another is given."""
    ratio = selected_ray(view.settings) if ratio is None else ratio
    found = pseudo_by_settings(view, results, ratio)
    rows = [[str(x[0].level), *map(_pseudo_text, x)] for x in zip(*found.values(), strict=True)]
    pinned = ["Pinned"] if view.pinned else []
    return [Table(["Level", "Pseudo-threshold (CNOT error)", *pinned], rows)]


def against_bias(settings: Settings, results: Results) -> dict[str, tuple[Threshold, ...]]:
    """Find the threshold on the selected ray at each of `BIASES`, by fit."""
    return {
        fit: results.thresholds_by_bias(settings.replace(fit=fit), selected_ray(settings))
        for fit in settings.possible_fits
    }


def by_bias(view: View, results: Results) -> Report:
    """Tabulate the threshold against the bias."""
    found = against_bias(view.settings, results)
    rows = [
        [f"{bias:.5g}", *(rates(ray)[0] for ray in rays)]
        for bias, *rays in zip(BIASES, *found.values(), strict=True)
    ]
    columns = ["Bias", *(FIT_NAMES[fit].capitalize() for fit in found)]
    return [Fold("The thresholds as numbers", Table(columns, rows))]
