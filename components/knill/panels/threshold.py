"""The threshold on the selected point's ray."""

from components.knill.reports.threshold import DEFINITION, by_cycles
from components.knill.view import PINNED, POINT
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel

_THRESHOLD = Live(name="threshold", uses=(*POINT, *PINNED), render=rendered(by_cycles))

TAB = Panel(
    label="By cycles",
    parts=[_THRESHOLD],
    layout=lambda: [
        w.guide(DEFINITION),
        _THRESHOLD.frame(),
        w.guide("To see two whole curves on the map, pin the settings and then change the cycles."),
        w.download_row("Whole curve", "threshold", ["csv", "json"]),
    ],
)
