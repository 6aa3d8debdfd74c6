"""How does the error fall with the noise?"""

from components.circuits.evaluator import Evaluator
from components.circuits.figures.curve import draw_curves, follow
from components.circuits.panels import parts
from components.circuits.view import CircuitView
from components.shared.blocks import Text
from components.shared.maps.chart import Edits
from components.shared.page import widgets as w
from components.shared.page.live import Content
from components.shared.page.panel import tab


def _show(view: CircuitView, evaluator: Evaluator) -> Content:
    view = parts.comparable(view, evaluator)
    found = follow(view, evaluator, "scaling")
    remark = (
        f"Exact at {len(found.x)} points. Both rates are multiplied by the scale, so the error's "
        "slope on the left tends to the fault distance. Click to select a scale."
    )
    remark += found.caveat
    if view.pinned and found.pinned:
        noise = view.pinned.at(scale=1).describe_noise()
        remark += f" For the pinned circuit, a scale of 1 is as it was pinned: {noise}."
    figure = draw_curves(view, found, Edits(select="circuit-scaling-point"))
    return parts.drawn("scaling", figure, parts.written(Text(remark)))


TAB = tab(
    "Against noise",
    parts.panel(
        "scaling",
        "scaling",
        _show,
        also=["scale"],
        graph="The logical error and the discards against the scale of the noise",
        below=[w.figure_downloads("circuit-scaling")],
    ),
)
