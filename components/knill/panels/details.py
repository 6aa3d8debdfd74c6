"""The tabs about the selected point, under the questions that they answer."""

from dash import html

from components.knill.panels.questions import how_good, limits, price, trust, why
from components.knill.view import QUESTIONS, View
from components.shared.page.panel import Panel, Props
from components.shared.page.widgets import choice, options, region

_QUESTIONS = {
    "how-good": "How good?",
    "why": "Why?",
    "limits": "What limit?",
    "trust": "How sure?",
    "price": "What cost?",
}


def _layout() -> html.Section:
    strips = [
        choice("question", "Question about the selected point", _QUESTIONS, "tabs"),
        choice("tab", "Answer", {}, "segments untitled"),
    ]
    return region("details", "Selected point", [*strips, *(tab.layout() for tab in TABS.values())])


def _props(view: View) -> Props:
    return {"tab": {"options": options({n: TABS[n].label for n in QUESTIONS[view.question]})}}


def _while_open(name: str, tab: Panel[View]) -> Panel[View]:
    return tab.as_tab(name, lambda view: view.tab == name)


TABS = {
    name: _while_open(name, tab)
    for question in (how_good, why, limits, trust, price)
    for name, tab in question.TABS.items()
}
PANEL = Panel(layout=_layout, props=_props)
