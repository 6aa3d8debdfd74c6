"""Why the error is what it is."""

from cache import Results
from components.figures.budget import budget_bars
from components.page import widgets as w
from components.page.live import Content, Live
from components.page.markup import rendered
from components.page.panel import Panel
from components.reports.budget import GUIDE, advice
from components.view import POINT, View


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
