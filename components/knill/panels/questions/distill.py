"""The tab on distillation: what universal computation costs in magic states."""

from markupsafe import Markup

from cache import Results
from components.knill.figures.distillation import error_by_round
from components.knill.panels.parts import guide, plot, report, written
from components.knill.reports.distillation import distillation, model
from components.knill.view import DISTILLATION, POINT, View
from components.shared.packing import pack
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import tag
from components.shared.page.panel import Panel, tab
from components.shared.params import encode

_USES = (*POINT, *DISTILLATION)


def _circuit(view: View, results: Results) -> Markup:
    """Link to the first round on the Circuits page, keeping this point for the way back."""
    found = view.distillation(results)
    if not found.circuit:
        return Markup()
    params = {name: text for name, text in view.to_params().items() if name in (*_USES, "tab")}
    name = f"Distillation at level {found.level}"
    params |= {"page": "circuits", "name": name, "circuit": pack(found.circuit)}
    link = tag("a", "Open round 1 on the Circuits page", href=f"?{encode(params)}")
    return tag("p", link) + written(model(found))


TAB = tab(
    "Distillation",
    guide(
        "A T gate uses up a magic state. Each round turns 15 of them into a better one, with the "
        "top level's gates, until those set a floor."
    ),
    report("distill", _USES, distillation),
    plot(
        "distill-plot",
        _USES,
        lambda view, results: error_by_round(view.distillation(results)),
        "Error of a magic state after each round of distillation",
    ),
    w.text_box("input_error", "Error of a raw state", placeholder="as injected"),
    w.text_box("state_target", "Target error per magic state", placeholder="the floor"),
    Panel.of(Live(name="distill-circuit", uses=_USES, render=_circuit)),
    w.download_row("Round 1", "distill", ["stim"]),
    w.figure_downloads("distill"),
)
