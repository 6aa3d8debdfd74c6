"""The verdict on the selected point, above the map."""

from dash import html
from markupsafe import Markup

from cache import Results
from components.page.live import Live
from components.page.markup import markup, tag
from components.page.panel import Panel
from components.page.widgets import attributes
from components.reports import check, verdict
from components.reports.threshold import DEFINITION, selected_ray
from components.view import GRID, POINT, View


def _show(view: View, results: Results, *distance: str, above_staircase: bool = False) -> Markup:
    result, scalable = results.point(view.settings), results.scalable(view.settings)
    tone = "good" if scalable and not result.failed_at else "bad"
    return (
        tag("p", verdict.outcome(result, scalable), class_=f"outcome {tone}")
        + tag("p", *distance, class_="distance")
        + tag("p", check.first_level(view.settings, results), class_="distance")
        + markup(verdict.warnings(result, above_staircase=above_staircase))
    )


def _draft(view: View, results: Results) -> Markup:
    return _show(view, results, "Finding the threshold on its ray…")


def _render(view: View, results: Results) -> Markup:
    (threshold,) = results.thresholds(view.settings, [selected_ray(view.settings)])
    sentence = verdict.distance(view.settings, threshold)
    before, word, after = sentence.partition("threshold")
    term = tag("span", word, class_="term", tabindex=0, aria_describedby="definition")
    tooltip = tag("span", DEFINITION, id="definition", role="tooltip")
    above = verdict.above_staircase(view, results)
    return _show(view, results, before, term, tooltip, after, above_staircase=above)


_VERDICT = Live(name="verdict", uses=(*POINT, *GRID), render=_render, drafts=[_draft])

PANEL = Panel(
    layout=lambda: html.Section(_VERDICT.frame(), id="verdict", **attributes(aria_label="Verdict")),
    parts=[_VERDICT],
)
