"""The threshold against the bias."""

from cache import Results
from components.knill.figures.rays import threshold_against_bias
from components.knill.reports.threshold import by_bias
from components.knill.view import POINT, View
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel


def _draw(view: View, results: Results) -> Content:
    return {"figures": {"bias-graph": threshold_against_bias(view.settings, results)}}


_PLOT = Live(name="bias-plot", uses=POINT, render=_draw)
_VALUES = Live(name="bias-values", uses=POINT, render=rendered(by_bias))

TAB = Panel(
    label="By bias",
    parts=[_PLOT, _VALUES],
    layout=lambda: [
        w.guide(
            "The threshold on the selected point's ray, as errors that hold nothing but Z get more "
            "of the same total. The paper's fit is meant as a bound; the tight fit is an estimate."
        ),
        _PLOT.frame(w.graph("bias-graph", "The threshold against the bias, for both fits")),
        _VALUES.frame(),
        w.figure_downloads("bias"),
    ],
)
