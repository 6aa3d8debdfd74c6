"""How far the paper's independence heuristic can be trusted."""

from cache import Results
from components.knill.figures.independence import independence_map
from components.knill.reports.tables import independence
from components.knill.view import GRID, POINT, SCHEME, View
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel


def _draw(view: View, results: Results) -> Content:
    return {"figures": {"quality-map": independence_map(view.settings, view.grid(results))}}


_MAP = Live(name="quality", uses=(*SCHEME, *GRID), render=_draw)
_RATIOS = Live(name="ratios", uses=POINT, render=rendered(independence))

TAB = Panel(
    label="Independence",
    parts=[_MAP, _RATIOS],
    layout=lambda: [
        w.guide(
            "The analysis replaces the Bell pair's errors with independent ones. The independence "
            "quality is the largest factor by which this misses one. Higher is worse: 1 is "
            "perfect, and past 100, above the staircase, is unreliable."
        ),
        _MAP.frame(w.graph("quality-map", "Map of the independence quality")),
        _RATIOS.frame(),
        w.figure_downloads("independence", values=False),
    ],
)
