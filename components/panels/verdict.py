"""The verdict on the selected point, above the map."""

from typing import Any

from dash import html

from cache import Results
from components.page.live import POINT, Live
from components.page.markup import markup
from components.page.state import Panel
from components.page.widgets import attributes
from components.reports import verdict
from components.reports.threshold import DEFINITION
from components.view import View


def _show(view: View, results: Results, distance: list[Any], *, above_staircase: bool) -> list[Any]:
    result, scalable = results.point(view.settings), results.scalable(view.settings)
    tone = "good" if scalable and not result.failed_at else "bad"
    return [
        html.P(verdict.outcome(result, scalable), className=f"outcome {tone}"),
        html.P(distance, className="distance"),
        *markup([*verdict.warnings(result, above_staircase=above_staircase)]),
    ]


def _draft(view: View, results: Results) -> list[Any]:
    return _show(view, results, ["Finding the threshold on its ray…"], above_staircase=False)


def _render(view: View, results: Results) -> list[Any]:
    sentence = verdict.distance(view.settings, verdict.own_threshold(view.settings, results))
    before, word, after = sentence.partition("threshold")
    term = html.Span(
        word, className="term", tabIndex=0, **attributes(aria_describedby="definition")
    )
    tooltip = html.Span(DEFINITION, id="definition", role="tooltip")
    return _show(
        view,
        results,
        [before, term, tooltip, after],
        above_staircase=verdict.above_staircase(view, results),
    )


_VERDICT = Live(name="verdict", uses=(*POINT, "resolution"), render=_render, draft=_draft)

PANEL = Panel(
    layout=lambda: html.Section(_VERDICT.frame(), id="verdict", **attributes(aria_label="Verdict")),
    parts=[_VERDICT],
)
