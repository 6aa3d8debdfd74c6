"""Where each level pays off, along the selected point's ray."""

from cache import Results
from components.knill.figures.rays import error_along_ray
from components.knill.reports.threshold import PSEUDO_DEFINITION, pseudo_thresholds
from components.knill.view import PINNED, POINT, View
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel


def _draw(view: View, results: Results) -> Content:
    return {"figures": {"ray-graph": error_along_ray(view.settings, results)}}


_PLOT = Live(name="ray", uses=POINT, render=_draw)
_PSEUDO = Live(name="pseudo", uses=(*POINT, *PINNED), render=rendered(pseudo_thresholds))

TAB = Panel(
    label="Where each level pays off",
    parts=[_PLOT, _PSEUDO],
    layout=lambda: [
        w.guide(f"Both errors rise together here, in the selected proportion. {PSEUDO_DEFINITION}"),
        _PLOT.frame(w.graph("ray-graph", "Each level's error against the physical CNOT error")),
        _PSEUDO.frame(),
        w.figure_downloads("ray"),
    ],
)
