"""The verdict on the selected point, above the map."""

from markupsafe import Markup

from cache import Results
from components.knill.figures.catalog import PAPER_PANELS
from components.knill.panels.parts import written
from components.knill.reports import check, noise, verdict
from components.knill.reports.threshold import selected_ray
from components.knill.view import GRID, POINT, View
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.panel import Panel


def _show(view: View, results: Results, distance: str, *, above_staircase: bool = False) -> Markup:
    result, scalable = results.point(view.settings), results.scalable(view.settings)
    level = PAPER_PANELS if view.level == "paper" else view.map_level
    good = scalable and not result.failed_at
    universal, why_not = verdict.universality(view.settings, scalable)
    report = [
        Text(
            f"{verdict.outcome(result, scalable, level)} {verdict.price(result, level)}".strip(),
            "good" if good else "bad",
        ),
        Text(f"{universal} {distance}"),
        Text(check.first_level(view.settings, results)),
        *why_not,
        *verdict.warnings(result, above_staircase=above_staircase),
        *noise.warnings(view.settings),
    ]
    return written(report)


def _draft(view: View, results: Results) -> Markup:
    return _show(view, results, "Finding the threshold on its ray…")


def _render(view: View, results: Results) -> Markup:
    (threshold,) = results.thresholds(view.settings, [selected_ray(view.settings)])
    distance = verdict.distance(view.settings, threshold)
    return _show(view, results, distance, above_staircase=verdict.above_staircase(view, results))


_VERDICT = Live(name="verdict", uses=(*POINT, *GRID, "level"), render=_render, drafts=[_draft])

PANEL = Panel(
    layout=lambda: w.region("verdict", "Verdict", _VERDICT.frame()),
    parts=[_VERDICT],
)
