"""What does discarding buy?"""

from dash import html

from components.circuits.evaluator import Evaluator
from components.circuits.figures.discarding import caption, draw_trade_offs, trade_offs
from components.circuits.panels import parts
from components.circuits.reports.discarding import points_table
from components.circuits.view import CircuitView
from components.shared.blocks import Fold, Report, Text
from components.shared.maps.chart import Edits
from components.shared.page import widgets as w
from components.shared.page.live import Content
from components.shared.page.panel import Props, tab

_AGAINST = {"discard": "Discard", "attempts": "Attempts"}


def _show(view: CircuitView, evaluator: Evaluator) -> Content:
    view = parts.comparable(view, evaluator)
    found = trade_offs(view, evaluator)
    figure = draw_trade_offs(found, view.against, Edits(pick="circuit-discarding-pick"))
    remark, curve = caption(found), found.own.curve
    if view.pinned:
        remark += f" The pinned circuit is as it was pinned: {view.pinned.describe_noise()}."
    said: Report = [parts.as_chosen(evaluator.chances(view.circuit), view.circuit)]
    if curve and curve.points:
        hint = " Click a step to make it the Max discard."
        said += [Text(remark + hint), Fold("The curve as a table", points_table(curve))]
    else:
        said.append(Text(remark))
    return parts.drawn("discarding", figure, parts.written(*said))


def _props(view: CircuitView) -> Props:
    return {f"circuit-{name}-exports": {"hidden": name != view.against} for name in _AGAINST}


TAB = tab(
    "Discarding",
    html.Div(w.choice("circuit-against", "Error against", _AGAINST), className="toolbar"),
    parts.panel(
        "discarding",
        "discarding",
        _show,
        also=["max_discard", "against", "go_answer"],
        graph="The logical error against the discard, or against the attempts",
        below=[
            html.Div(w.figure_downloads(f"circuit-{name}"), id=f"circuit-{name}-exports")
            for name in _AGAINST
        ],
    ),
    props=_props,
)
