"""What does it cost, and what would be cheaper?"""

from markupsafe import Markup

from cache import Results
from components.knill.figures.catalog import points
from components.knill.figures.curves import cost_against_error
from components.knill.panels.parts import guide, plot, report, written
from components.knill.panels.questions import distill
from components.knill.reports.cost import cost
from components.knill.reports.schedule import best_schedule, improvement
from components.knill.reports.standard import DECODER_NAMES, standard
from components.knill.view import PINNED, POINT, View
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import tag
from components.shared.page.panel import Panel, tab
from engine.knill.settings import MAX_SEARCHED_LEVELS


def _search(view: View, results: Results) -> Markup:
    if view.settings.levels > MAX_SEARCHED_LEVELS:
        limit = f"The search takes up to {MAX_SEARCHED_LEVELS} levels. For more, use All auto."
        edit = {"data_edit": "levels", "data_value": str(MAX_SEARCHED_LEVELS)}
        offer = tag("button", f"Search {MAX_SEARCHED_LEVELS} levels", class_="primary", **edit)
        return written([Text(limit, "answer")]) + offer
    answer, *ranking = best_schedule(view.settings, results)
    button = Markup()
    if best := improvement(view.settings, results):
        edit = {"data_edit": "spectators", "data_value": best.schedule}
        button = tag("button", f"Apply {best.schedule}", class_="primary", **edit)
    return written([answer]) + button + written(ranking)


TABS = {
    "cost": tab(
        "Cost",
        guide(
            "Postselection pays for low errors in discarded attempts. Each dot is a level: across, "
            "its error given acceptance; up, the physical CNOTs for one logical CNOT."
        ),
        plot(
            "cost-plot",
            (*POINT, *PINNED),
            lambda view, results: cost_against_error(*points(view, results)),
            "Estimated cost against logical error",
        ),
        w.text_box("target", "Target error per logical gate"),
        report("cost", (*POINT, "target"), cost),
        w.figure_downloads("cost"),
    ),
    "schedule": tab(
        "Schedule",
        guide(
            "A 0 spectator suppresses X errors, and a + spectator Z errors. Automatic spectators "
            "look one level ahead; this search tries every schedule for the lowest top-level error."
        ),
        Panel.of(Live(name="schedule", uses=POINT, render=_search)),
    ),
    "standard": tab(
        "Outer code",
        guide(
            "For standard computation, postselection prepares states of an outer error-correcting "
            "code, which are then decoded. This is the error budget for that step."
        ),
        w.text_box("tolerance", "Error per qubit that the outer code tolerates"),
        w.text_box("gates", "Gates in its encoding network"),
        w.text_box("outer_target", "Its target error per gate"),
        w.choice("decoder", "Decoding error", DECODER_NAMES),
        report("standard", (*POINT, "tolerance", "gates", "outer_target", "decoder"), standard),
        w.value_downloads("Budget", "standard"),
    ),
    "distill": distill.TAB,
}
