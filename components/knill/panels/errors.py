"""Each gate's error against the level."""

from cache import Results
from components.knill.figures.catalog import points
from components.knill.figures.curves import error_by_level
from components.knill.view import PINNED, POINT, View
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.panel import Panel


def _render(view: View, results: Results) -> Content:
    return {"figures": {"errors-graph": error_by_level(*points(view, results))}}


_ERRORS = Live(name="errors", uses=(*POINT, *PINNED), render=_render)

TAB = Panel(
    label="By level",
    parts=[_ERRORS],
    layout=lambda: [
        w.guide(
            "Below threshold, each level roughly squares the gates' errors, so their curves bend "
            "down. Decoding uses physical gates, so its error stays put. For deep levels the "
            "axis is logarithmic in the exponent, and squaring is then a straight line."
        ),
        _ERRORS.frame(w.graph("errors-graph", "Each gate's error against the level")),
        w.figure_downloads("errors", values=False),
    ],
)
