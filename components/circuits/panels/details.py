"""The tabs about the selected point."""

from dash import html
from markupsafe import Markup

from components.circuits.admission import HeldBackError
from components.circuits.chosen import KIND_NAMES
from components.circuits.evaluator import Evaluator
from components.circuits.figures.bars import budget_of, source_bars
from components.circuits.figures.curve import draw_curves, follow
from components.circuits.glossary import TERMS
from components.circuits.panels import parts
from components.circuits.panels.listing import listing
from components.circuits.reports import result as report
from components.circuits.reports.comparison import comparison
from components.circuits.view import SHOTS, TABS, CircuitView
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import percent
from components.shared.maps.chart import Edits
from components.shared.page import widgets as w
from components.shared.page.live import Content
from components.shared.page.panel import Panel, Props
from engine import InputError

_INTRODUCTION = (
    "This page takes a noisy Clifford circuit in Stim's format. A run is discarded if a "
    "postselected detector fires, and is wrong if an observable is flipped.",
    "The probabilities are added up over every combination of faults, so an error of 1e-12 takes "
    "no longer than one of 1 %. What takes time is a circuit's width.",
)
_SHOT_NAMES = dict(zip(SHOTS, ("10⁵", "10⁶", "10⁷", "10⁸"), strict=True))


def _tables(view: CircuitView, evaluator: Evaluator) -> Markup:
    try:
        result, options = evaluator.answer(view.circuit)
        pinned = _pinned_table(view, evaluator)
    except HeldBackError:  # The answer has the button.
        return parts.notice("The tables come with the answer.")
    description = Text(report.description(result, options))
    return parts.written(*pinned, *report.tables(result, options), *_noise(view), description)


def _noise(view: CircuitView) -> Report:
    """Tabulate the rates as they were analysed."""
    circuit = view.circuit
    rows = [
        [
            KIND_NAMES[kind].capitalize(),
            percent(circuit.outline.rates.get(kind, 0), 6),
            percent(circuit.analysed(kind), 6),
        ]
        for kind in circuit.outline.kinds
    ]
    return [Table(["Noisiest location", "In the file", "Analysed"], rows)] if rows else []


def _pinned_table(view: CircuitView, evaluator: Evaluator) -> Report:
    if not (pinned := parts.comparable(view, evaluator).pinned):
        return []
    try:
        return [comparison(evaluator.answer(view.circuit)[0], evaluator.answer(pinned)[0])]
    except HeldBackError:
        raise
    except InputError:  # The answer says why.
        return []


def _budget(view: CircuitView, evaluator: Evaluator) -> Content:
    result = evaluator.budget(view.circuit)
    budget = budget_of(result)
    if budget.locations:
        lines = listing(view.circuit.text, budget.locations)
    else:
        lines = parts.written(Text(result.notes[-1], "warning"))
    return parts.drawn("budget", source_bars(budget), lines)


def _scaling(view: CircuitView, evaluator: Evaluator) -> Content:
    view = parts.comparable(view, evaluator)
    found = follow(view, evaluator, "scaling")
    remark = (
        f"Exact at {len(found.x)} points. Both rates are multiplied by the scale, so the error's "
        "slope on the left tends to the fault distance. Click to select a scale."
    )
    figure = draw_curves(view, found, Edits(select="circuit-scaling-point"))
    return parts.drawn("scaling", figure, parts.written(Text(remark)))


def _sample(view: CircuitView, evaluator: Evaluator) -> Markup:
    if not view.seed:
        return parts.notice("Stim's sampler is an independent check of the exact values.")
    result = evaluator.sample(view.circuit, view.shots, view.seed)
    return parts.written(*report.beside_sample(result))


_TABLES = parts.part("tables", "answer", _tables)
_BUDGET = parts.part("budget", "budget", _budget)
_SCALING = parts.part("scaling", "scaling", _scaling, also=["scale"])
_SAMPLE = parts.part("sample", "sample", _sample, also=["seed"])


_TABS = {
    "tables": Panel(
        label="Tables",
        parts=[_TABLES],
        layout=lambda: parts.frame(
            _TABLES, "answer", below=[w.value_downloads("Values", "circuit-tables")]
        ),
    ),
    "budget": Panel(
        label="Budget",
        parts=[_BUDGET],
        layout=lambda: parts.frame(
            _BUDGET,
            "budget",
            "Each source's share of the logical error",
            below=[parts.guide(report.BUDGET_GUIDE), w.figure_downloads("circuit-budget")],
        ),
    ),
    "scaling": Panel(
        label="Against noise",
        parts=[_SCALING],
        layout=lambda: parts.frame(
            _SCALING,
            "scaling",
            "The logical error and the discards against the scale of the noise",
            below=[w.figure_downloads("circuit-scaling")],
        ),
    ),
    "sample": Panel(
        label="Sample",
        parts=[_SAMPLE],
        layout=lambda: [
            html.Div(
                [
                    w.choice("circuit-shots", "Shots", _SHOT_NAMES),
                    w.edit_button("Sample with Stim", "circuit-sample", className="primary"),
                ],
                className="toolbar",
            ),
            parts.frame(_SAMPLE, "sample", below=[w.value_downloads("Values", "circuit-sample")]),
        ],
    ),
}


def _while_open(name: str) -> Panel[CircuitView]:
    return _TABS[name].as_tab(f"circuit-{name}", lambda view: view.tab == name)


def _layout() -> html.Section:
    content = [
        w.choice("circuit-show", "About the selected point", {}, "tabs"),
        *(_while_open(name).layout() for name in TABS),
        w.introduction("circuit-introduction", *_INTRODUCTION, terms=TERMS),
    ]
    return w.region("circuit-details", "Selected point", content)


def _props(view: CircuitView) -> Props:
    return {"circuit-show": {"options": w.options({name: _TABS[name].label for name in view.tabs})}}


PANEL = Panel(layout=_layout, props=_props)
PANELS = (PANEL, *map(_while_open, TABS))
