"""Why the error is what it is."""

from cache import Results
from components.knill.figures.budget import budget_bars
from components.knill.reports.budget import GUIDE, advice
from components.knill.view import POINT, View
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel


def _draw(view: View, results: Results) -> Content:
    return {"figures": {"budget-graph": budget_bars(results.sensitivity(view.settings))}}


_ADVICE = Live(name="advice", uses=POINT, render=rendered(advice))
_BARS = Live(name="budget", uses=POINT, render=_draw)

TAB = Panel(
    label="Error budget",
    parts=[_ADVICE, _BARS],
    layout=lambda: [
        _ADVICE.frame(),
        _BARS.frame(w.graph("budget-graph", "Shares of the error by source, stage and CNOT error")),
        w.guide(GUIDE),
        w.figure_downloads("budget"),
    ],
)
