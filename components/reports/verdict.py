"""The selected point, in a sentence or two."""

from cache import Results
from components.formatting import compact, count, percent, scientific
from components.reports.blocks import Text
from components.view import View
from engine import Grid, PointResult, Settings, Threshold
from engine.knill.physics.level import FAILURE
from engine.knill.point import LEAST_BOUNDING_RATIO


def outcome(result: PointResult, scalable: bool) -> str:
    """Say whether the point scales, what it reaches, and with how many qubits."""
    top = result.levels[-1]
    error = f"{scientific(top.max_error)} per logical gate"
    if top.failed:
        fails = f"fails at level {top.level}, where the error is {error} (above {FAILURE})"
        if scalable:
            return f"This schedule {fails}, though the point scales with automatic spectators."
        return f"This point does not scale: it {fails}."
    reaches = (
        f"level {top.level} reaches an error of {error}, with {count(top.qubits, 'qubit')} per "
        "logical qubit"
    )
    if scalable:
        return f"This point scales: {reaches}."
    return f"This point does not scale, though {reaches}."


def distance(settings: Settings, threshold: Threshold) -> str:
    """Say how far the point is from the threshold, along its ray."""
    if threshold.cnot is None:
        return "Its ray has no threshold within the limits on the rates."
    factor = float(settings.cnot) / threshold.cnot
    side = "below" if factor <= 1 else "above"
    far = max(factor, 1 / factor)
    gap = f"a factor of {compact(far)}" if far >= 2 else percent(abs(factor - 1), 2)
    return (
        f"It lies {gap} {side} the threshold, which on its ray is a CNOT error of "
        f"{percent(threshold.cnot, 4)}."
    )


def warnings(result: PointResult, *, above_staircase: bool = False) -> list[Text]:
    """Say where the fit cannot be trusted."""
    found = []
    if result.unreliable_levels:
        worst = max(result.unreliable_levels, key=lambda level: level.quality)
        quality = f"the independence quality is {compact(worst.quality)} at level {worst.level}"
        found.append(f"Unreliable, as above the staircase: {quality}.")
    elif above_staircase:
        found.append("This point lies above the staircase, where the analysis is unreliable.")
    found += [
        f"At level {level.level} the independent model no longer bounds the computed one: "
        f"ratio_min is {compact(level.ratio_min, 5)}, below {LEAST_BOUNDING_RATIO}."
        for level in result.unbounded_levels
    ]
    return [Text(text, "warning") for text in found]


def grid_warnings(grid: Grid) -> list[Text]:
    """Say if the independent model fails to bound the computed one anywhere on a grid."""
    if not (points := int(grid.unbounded.sum())):
        return []
    where = f"At {count(points, 'grid point')}, ratio_min falls below {LEAST_BOUNDING_RATIO}"
    return [Text(f"{where}: the independent model no longer bounds the computed one.", "warning")]


def above_staircase(view: View, results: Results) -> bool:
    """Tell whether the selected point is above the staircase that the map shows."""
    point = float(view.settings.cnot), float(view.settings.prep)
    shown = view.window.holds(point)  # A zoomed map's staircase says nothing of other places.
    grid = view.grid(results) if shown else results.grid(view.settings, view.resolution)
    return grid.above_staircase(*point)
