"""The tabs about the selected point: the questions that follow the answer."""

from dash import html

from components.circuits.glossary import TERMS
from components.circuits.panels.questions import (
    budget,
    detectors,
    discarding,
    failures,
    sample,
    scaling,
    tables,
    target,
)
from components.circuits.view import CircuitView
from components.shared.page import widgets as w
from components.shared.page.panel import Panel, Props

_INTRODUCTION = (
    "This page takes a noisy circuit in Stim's format, which may have T gates and rotations too. "
    "A run is discarded if a postselected detector fires, and is wrong if an observable is "
    "flipped.",
    "The probabilities are added up over every combination of faults, so an error of 1e-12 takes "
    "no longer than one of 1 %. What takes time is a circuit's width.",
)
_QUESTIONS = {
    "tables": tables,
    "budget": budget,
    "failures": failures,
    "detectors": detectors,
    "discarding": discarding,
    "scaling": scaling,
    "target": target,
    "sample": sample,
}


def _layout() -> html.Section:
    content = [
        w.choice("circuit-show", "About the selected point", {}, "tabs"),
        *(tab.layout() for tab in TABS.values()),
        w.introduction("circuit-introduction", *_INTRODUCTION, terms=TERMS),
    ]
    return w.region("circuit-details", "Selected point", content)


def _props(view: CircuitView) -> Props:
    return {
        "circuit-show": {"options": w.options({name: TABS[name].label for name in view.tabs})},
        "circuit-introduction": {"hidden": view.tab != "tables"},
    }


def _while_open(name: str, tab: Panel[CircuitView]) -> Panel[CircuitView]:
    return tab.as_tab(f"circuit-{name}", lambda view: view.tab == name)


TABS = {name: _while_open(name, question.TAB) for name, question in _QUESTIONS.items()}
PANEL = Panel(layout=_layout, props=_props)
