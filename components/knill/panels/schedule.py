"""The search for the best spectator schedule."""

from markupsafe import Markup

from cache import Results
from components.knill.reports.schedule import best_schedule, improvement
from components.knill.view import POINT, View
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import markup, tag
from components.shared.page.panel import Panel
from engine.knill.settings import MAX_SEARCHED_LEVELS


def _render(view: View, results: Results) -> Markup:
    if view.settings.levels > MAX_SEARCHED_LEVELS:
        limit = f"The search takes up to {MAX_SEARCHED_LEVELS} levels. For more, use All auto."
        edit = {"data_edit": "levels", "data_value": str(MAX_SEARCHED_LEVELS)}
        offer = tag("button", f"Search {MAX_SEARCHED_LEVELS} levels", class_="primary", **edit)
        return markup([Text(limit, "answer")]) + offer
    answer, *ranking = best_schedule(view.settings, results)
    button = Markup()
    if best := improvement(view.settings, results):
        edit = {"data_edit": "spectators", "data_value": best.schedule}
        button = tag("button", f"Apply {best.schedule}", class_="primary", **edit)
    return markup([answer]) + button + markup(ranking)


_SCHEDULE = Live(name="schedule", uses=POINT, render=_render)

TAB = Panel(
    label="Schedule",
    parts=[_SCHEDULE],
    layout=lambda: [
        w.guide(
            "A 0 spectator suppresses X errors, and a + spectator Z errors. Automatic spectators "
            "look one level ahead; this search tries every schedule for the lowest top-level error."
        ),
        _SCHEDULE.frame(),
    ],
)
