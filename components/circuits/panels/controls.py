"""The noise, the postselection, and the pin."""

from dash import dcc, html

from components.circuits.chosen import KIND_NAMES, KINDS, ChosenCircuit
from components.circuits.edits import SLIDERS
from components.circuits.panels.parts import guide
from components.circuits.view import CircuitView
from components.shared.formatting import percent, unbroken
from components.shared.page import widgets as w
from components.shared.page.panel import Panel, Props
from engine.circuits.options import CircuitOptions

_RATE_MARKS = {exponent: percent(10.0**exponent) for exponent in (-5, -3, -1)}
_SCALE_MARKS = {exponent: f"{10**exponent:g}" for exponent in range(-2, 2)}
_RULES = {"all": "All", "none": "None", "4th-coord": "Marked"}


def _slider(name: str, label: str) -> html.Div:
    marks = _SCALE_MARKS if name == "scale" else _RATE_MARKS
    box = w.slider_box(f"circuit-{name}", label, *SLIDERS[name], 0.01, marks)
    return html.Div(box, id=f"circuit-{name}-field")


def _layout() -> html.Section:
    heading = [
        html.H2("Noise"),
        html.P(id="circuit-noise-meaning", className="remark"),
        w.edit_button("As in the file", "circuit-reset", id="circuit-reset"),
    ]
    noise = [
        html.Div(heading, className="toolbar"),
        *(_slider(kind, KIND_NAMES[kind].capitalize()) for kind in KINDS),
        _slider("scale", "Scale on all"),
    ]
    detectors = [
        w.choice("circuit-rule", "Postselect", _RULES, "segments titled"),
        w.text_box("circuit-postselect", "or these", placeholder="0-20,25"),
    ]
    allowed = dcc.Checklist(w.options({"yes": "Allow random detectors"}), id="circuit-gauge")
    gauge = [
        guide("Marked means a fourth coordinate."),
        html.Fieldset([html.Legend("Random detectors"), allowed], className="checks"),
    ]
    postselection = [html.Div(row, className="toolbar") for row in (detectors, gauge)]
    pins = [
        w.edit_button("Pin to compare", "circuit-pin", "on", id="circuit-pin"),
        w.edit_button("Pin its stand-in", "circuit-stand_in", id="circuit-stand_in", hidden=True),
        w.edit_button("Swap", "circuit-swap", id="circuit-swap", hidden=True),
        w.edit_button("Unpin", "circuit-pin", "off", id="circuit-unpin", hidden=True),
    ]
    pin = [
        html.Div(pins, className="buttons"),
        html.P(id="circuit-pinned", className="remark"),
        w.message("circuit-stand_in"),
    ]
    sections = [html.Div(content) for content in (noise, postselection, pin)]
    return w.region("circuit-settings", "Noise", sections)


def _meaning(circuit: ChosenCircuit) -> str:
    outline = circuit.outline
    if outline.is_error_model:
        return "An error model has no gates, so its noise can only be scaled as a whole."
    if circuit.is_noiseless:
        return "The file has no noise. A rate adds it to each gate."
    if rescaled := [kind for kind in outline.rates if circuit.rate(kind) != outline.rates[kind]]:
        own = (f"{percent(outline.rates[kind], 6)} {KIND_NAMES[kind]}" for kind in rescaled)
        return f"Rescaled from {' and '.join(own)}."
    if len(outline.kinds) == 1:
        return f"All of this file's noise is {KIND_NAMES[outline.kinds[0]]}."
    return "Each rate is that of its kind's noisiest location."


def _props(view: CircuitView) -> Props:
    circuit, pinned = view.circuit, view.pinned
    as_file = circuit.options.replace(postselect="all", gauge=False) == CircuitOptions()
    return {
        **{f"circuit-{k}-field": {"hidden": k not in circuit.outline.kinds} for k in KINDS},
        "circuit-reset": {"disabled": as_file},
        "circuit-noise-meaning": {"children": _meaning(circuit)},
        "circuit-pin": {"children": "Pin this" if pinned else "Pin to compare"},
        "circuit-stand_in": {"hidden": not circuit.outline.has_rotations},
        "circuit-swap": {"hidden": not pinned},
        "circuit-unpin": {"hidden": not pinned},
        "circuit-pinned": {"children": unbroken(f"Pinned: {pinned.describe()}.") if pinned else ""},
    }


PANEL = Panel(layout=_layout, props=_props)
