"""Does a sampler agree?"""

from dash import html
from markupsafe import Markup

from components.circuits.evaluator import Evaluator
from components.circuits.panels import parts
from components.circuits.reports import result as report
from components.circuits.view import SHOTS, CircuitView
from components.shared.page import widgets as w
from components.shared.page.panel import tab

_SHOT_NAMES = dict(zip(SHOTS, ("10⁵", "10⁶", "10⁷", "10⁸"), strict=True))
_PURPOSE = (
    "Sampling is an independent check of the exact values, and an estimate where a circuit is too "
    "wide for them. It uses Stim, or Clifft if there are T gates or rotations."
)


def _show(view: CircuitView, evaluator: Evaluator) -> Markup:
    if not view.seed:
        return parts.notice(_PURPOSE)
    result = evaluator.sample(view.circuit, view.shots, view.seed)
    return parts.written(*report.beside_sample(result))


_TOOLS = [
    w.choice("circuit-shots", "Shots", _SHOT_NAMES),
    w.edit_button("Draw a sample", "circuit-sample", className="primary"),
]
TAB = tab(
    "Sample",
    html.Div(_TOOLS, className="toolbar"),
    parts.panel(
        "sample",
        "sample",
        _show,
        also=["seed"],
        below=[w.value_downloads("Values", "circuit-sample")],
    ),
)
