"""The tabs about the selected point, under the questions that they answer."""

from dataclasses import replace

from dash import html

from components.knill.panels import (
    bias,
    budget,
    check,
    cost,
    errors,
    independence,
    orders,
    ray,
    schedule,
    standard,
    tables,
    threshold,
)
from components.knill.view import QUESTIONS, View
from components.shared.page.panel import Panel, Props
from components.shared.page.widgets import attributes, choice, options

TABS: dict[str, Panel] = {
    module.__name__.rpartition(".")[2]: module.TAB
    for module in (
        *(tables, errors),
        *(budget, orders),
        *(ray, threshold, bias),
        *(check, independence),
        *(cost, schedule, standard),
    )
}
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
    bodies = [
        html.Div(tab.layout(), id=f"{name}-tab", className="tab-body", hidden=True)
        for name, tab in TABS.items()
    ]
    return html.Section([*strips, *bodies], id="details", **attributes(aria_label="Selected point"))


def _props(view: View) -> Props:
    answers = options({name: TABS[name].label for name in QUESTIONS[view.question]})
    bodies = {f"{name}-tab": {"hidden": name != view.tab} for name in TABS}
    return {"tab": {"options": answers}, **bodies}


def _while_open(name: str) -> Panel:
    return replace(TABS[name], visible=lambda view: view.page == "explore" and view.tab == name)


PANEL = Panel(layout=_layout, props=_props)
PANELS = (PANEL, *map(_while_open, TABS))
