"""How far the paper's independence heuristic can be trusted."""

from dash import Dash, Input

from cache import Results
from components.figures.independence import independence_map
from components.figures.style import Figure
from components.page import widgets as w
from components.page.live import POINT, SCHEME, Live, to_script
from components.page.markup import rendered
from components.page.state import Panel
from components.reports.tables import independence
from components.view import View


def _draw(view: View, results: Results) -> dict[str, Figure]:
    return {
        "quality-map": independence_map(view.settings, results.grid(view.settings, view.resolution))
    }


def _register(app: Dash) -> None:
    to_script(app, "maps", "draw", Input("quality-content", "data"))
    to_script(app, "maps", "selectPoint", Input("quality-map", "clickData"))


_MAP = Live(name="quality", uses=(*SCHEME, "resolution"), render=_draw, as_data=True)
_RATIOS = Live(name="ratios", uses=POINT, render=rendered(independence))

TAB = Panel(
    label="Independence",
    parts=[_MAP, _RATIOS],
    register=_register,
    layout=lambda: [
        w.guide(
            "The analysis replaces the Bell pair's errors with independent ones. The quality is "
            "the "
            "most that this overstates any of them: 1 is perfect, and past 100 is unreliable."
        ),
        _MAP.frame(w.graph("quality-map", "Map of the independence quality")),
        _RATIOS.frame(),
        w.download_row("Figure", "independence", ["png", "svg"]),
    ],
)
