"""The search for the best spectator schedule."""

from typing import Any

from cache import Results
from components.page import widgets as w
from components.page.live import POINT, Live
from components.page.markup import markup
from components.page.state import Panel
from components.reports.schedule import best_schedule, improvement
from components.view import View


def _render(view: View, results: Results) -> list[Any]:
    answer, *rest = markup(best_schedule(view.settings, results))
    if best := improvement(view.settings, results):
        rest.insert(
            0,
            w.edit_button(
                f"Apply {best.schedule}", "spectators", best.schedule, className="primary"
            ),
        )
    return [answer, *rest]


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
