"""The selected point, in a sentence or two."""

from cache import Results
from components.knill.view import View
from components.shared.blocks import Text
from components.shared.formatting import compact, count, percent, scientific
from engine import Grid, PointResult, Settings, Threshold, estimate_cost
from engine.knill.physics.level import FAILURE
from engine.knill.point import LEAST_BOUNDING_RATIO
from engine.knill.standard import DISTILLATION_LIMIT, deep_injection


def outcome(result: PointResult, scalable: bool, level: int | None = None) -> str:
    """Say whether the point scales, and what it reaches at a level: by default, the last."""
    shown = result.levels[:level][-1]
    error = f"{scientific(shown.max_error)} per logical gate"
    if shown.failed:
        fails = f"fails at level {shown.level}, where the error is {error} (above {FAILURE})"
        if scalable:
            return f"This schedule {fails}, though the point scales with automatic spectators."
        return f"This point does not scale: it {fails}."
    reaches = f"level {shown.level} reaches an error of {error}, given acceptance"
    later = f" This schedule then fails at level {result.failed_at}." if result.failed_at else ""
    if scalable:
        return f"This point scales: {reaches}.{later}"
    return f"This point does not scale, though {reaches}.{later}"


def price(result: PointResult, level: int | None = None) -> str:
    """Say what acceptance costs at a level, unless the point has failed by then."""
    shown = result.levels[:level][-1]
    if shown.failed:
        return ""
    gate = estimate_cost(result)[shown.level - 1].gate
    cnots = f"{gate:,.0f}" if gate < 1000 else scientific(gate, 1)
    return (
        f"That costs an estimated {cnots} physical CNOTs per logical one, on "
        f"{count(shown.qubits, 'qubit')}."
    )


def universality(settings: Settings, scalable: bool) -> tuple[str, list[Text]]:
    """Say whether enough levels make computation universal; and why not, if the point scales."""
    error = deep_injection([float(settings.cnot)], [float(settings.prep)], settings).item()
    if scalable and error < DISTILLATION_LIMIT:
        return "It is universal.", []
    why = (
        f"Injected states err up to {percent(error, 4)}, past the distillation limit of "
        f"{percent(DISTILLATION_LIMIT, 4)}."
    )
    return "It is not universal.", [Text(why, "warning")] if scalable else []


def distance(settings: Settings, threshold: Threshold) -> str:
    """Say how far the point is from the threshold, along its ray."""
    if threshold.cnot is None:
        return "Its ray has no threshold within the limits on the rates."
    factor = float(settings.cnot) / threshold.cnot
    side = "below" if factor <= 1 else "above"
    far = max(factor, 1 / factor)
    gap = f"a factor of {compact(far)}" if far >= 2 else percent(abs(factor - 1), 2)
    return (
        f"It lies {gap} {side} the threshold on its ray, a CNOT error of "
        f"{percent(threshold.cnot, 4)}."
    )


def warnings(result: PointResult, *, above_staircase: bool = False) -> list[Text]:
    """Say where the fit cannot be trusted."""
    found = []
    if result.unreliable_levels:
        worst = max(result.unreliable_levels, key=lambda level: level.quality)
        quality = f"the independence quality is {compact(worst.quality)} at level {worst.level}"
        found.append(f"Unreliable: {quality}, past the staircase's limit.")
    elif above_staircase:
        found.append("This point lies above the staircase, where the analysis is unreliable.")
    found += [
        f"At level {level.level} the independent model no longer bounds the computed one: the "
        f"least ratio of the two is {compact(level.ratio_min, 5)}, below {LEAST_BOUNDING_RATIO}."
        for level in result.unbounded_levels
    ]
    return [Text(text, "warning") for text in found]


def grid_warnings(grid: Grid) -> list[Text]:
    """Say if the independent model fails to bound the computed one anywhere on a grid."""
    if not (points := int(grid.unbounded.sum())):
        return []
    where = f"At {count(points, 'grid point')}, the independent model no longer bounds"
    return [
        Text(
            f"{where} the computed one: their ratio falls below {LEAST_BOUNDING_RATIO}.", "warning"
        )
    ]


def above_staircase(view: View, results: Results) -> bool:
    """Tell whether the selected point is above the staircase that the map shows."""
    point = float(view.settings.cnot), float(view.settings.prep)
    shown = view.window.holds(point)  # A zoomed map's staircase says nothing of other places.
    grid = view.grid(results) if shown else results.grid(view.settings, view.resolution)
    return grid.above_staircase(*point)
