"""What each level costs."""

from cache import Results
from components.knill.figures.catalog import points
from components.knill.figures.curves import cost_against_error
from components.knill.reports.cost import cost
from components.knill.view import PINNED, POINT, View
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel


def _draw(view: View, results: Results) -> Content:
    return {"figures": {"cost-graph": cost_against_error(*points(view, results))}}


_PLOT = Live(name="cost-plot", uses=(*POINT, *PINNED), render=_draw)
_COST = Live(name="cost", uses=(*POINT, "target"), render=rendered(cost))

TAB = Panel(
    label="Cost",
    parts=[_PLOT, _COST],
    layout=lambda: [
        w.guide(
            "Postselection pays for low errors in discarded attempts. Each dot is a level: across, "
            "its error given acceptance; up, the physical CNOTs for one logical CNOT."
        ),
        _PLOT.frame(w.graph("cost-graph", "Estimated cost against logical error")),
        w.text_box("target", "Target error per logical gate"),
        _COST.frame(),
        w.figure_downloads("cost"),
    ],
)
