"""What would it take to reach a wanted error?"""

from dash import html
from markupsafe import Markup

from components.circuits.chosen import ChosenCircuit
from components.circuits.evaluator import Evaluator
from components.circuits.panels import parts
from components.circuits.reports import result as report
from components.circuits.reports.target import target
from components.circuits.view import CircuitView
from components.shared.blocks import Text
from components.shared.formatting import percent
from components.shared.page import widgets as w
from components.shared.page.markup import tag
from components.shared.page.panel import tab
from engine.shared.decimals import context
from engine.shared.parsing import plain

_DIGITS = 6
"""Those of the scale that is gone to: enough for the answer's, and few enough for its box."""


def _show(view: CircuitView, evaluator: Evaluator) -> Markup:
    result = evaluator.target(view.circuit, view.wanted_error)
    assert result.target
    kept = max(1, min(_DIGITS, report.error_digits(result)))
    headline = target(result.target, kept)[0]
    if result.target.scale is None:
        return parts.written(headline)
    there = view.circuit.at(scale=context(kept).normalize(result.target.scale))
    said = Text(f"{_rates(there)}{report.answer(result, there.options)}", "answer")
    if there == view.circuit:
        go = tag("p", "The page is at this scale.", class_="remark")
    else:
        go = parts.button(
            "Go to this scale", "circuit-scale", plain(there.options.scale), class_="primary"
        )
    return parts.written(headline, said) + go


def _rates(circuit: ChosenCircuit) -> str:
    rates = [
        f"{circuit.kind_name(kind)} noise at {percent(rate)}"
        for kind in circuit.outline.kinds
        if (rate := circuit.analysed(kind))
    ]
    return f"That puts {' and '.join(rates)}. " if rates else ""


TAB = tab(
    "Target",
    html.Div(w.text_box("circuit-wanted_error", "Wanted logical error"), className="toolbar"),
    parts.panel(
        "target",
        "target",
        _show,
        also=["scale"],
        below=[w.value_downloads("Values", "circuit-target")],
    ),
)
