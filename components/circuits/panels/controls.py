"""The noise, the postselection, and the pin."""

from dash import dcc, html

from components.circuits.chosen import ALL_KINDS, KIND_NAMES, KINDS, MODEL_RATE, ChosenCircuit
from components.circuits.edits import OWN_NOISE, SLIDERS
from components.circuits.view import CircuitView
from components.shared.formatting import percent, unbroken
from components.shared.page import widgets as w
from components.shared.page.panel import Panel, Props

_RATE_MARKS = {exponent: percent(10.0**exponent) for exponent in (-5, -3, -1)}
_SCALE_MARKS = {exponent: f"{10**exponent:g}" for exponent in range(-2, 2)}
_MODELS = {OWN_NOISE: "File's", "uniform": "Uniform", "si1000": "SI1000"}
_MEANINGS = {
    "uniform": "Every gate, reset, result and idle qubit errs at this rate, in Gidney's model.",
    "si1000": (
        "Gidney's superconducting model has this rate for two-qubit gates, five times it for "
        "results, and a tenth for one-qubit gates."
    ),
}
_RULES = {"all": "All", "none": "None", "4th-coord": "Marked"}
_TITLES = {
    "all": "Discard a run if any detector fires",
    "none": "Leave every detector to the best possible decoder",
    "4th-coord": "Postselect the detectors that have a fourth coordinate other than 0",
}
_WRITING = "Replace the text by the circuit as it is analysed, with this noise and its detectors"


def _slider(name: str, label: str) -> html.Div:
    marks = _SCALE_MARKS if name == "scale" else _RATE_MARKS
    box = w.slider_box(f"circuit-{name}", label, *SLIDERS[name], 0.01, marks)
    return html.Div(box, id=f"circuit-{name}-field")


def _layout() -> html.Section:
    tools = [
        w.edit_button("Undo", "circuit-undo", id="circuit-undo", hidden=True),
        w.edit_button("Reset", "circuit-reset", id="circuit-reset"),
        w.edit_button("Put in the editor", "circuit-write", id="circuit-write", title=_WRITING),
    ]
    heading = [
        w.choice("circuit-noise_model", "Noise", _MODELS, "segments titled"),
        html.Div(tools, className="tools"),
    ]
    noise = [
        html.Div(heading, className="toolbar"),
        *map(w.message, ("circuit-noise_model", "circuit-write")),
        html.P(id="circuit-noise-meaning", className="remark"),
        *(_slider(kind, KIND_NAMES[kind].capitalize()) for kind in KINDS),
        _slider(MODEL_RATE, "Rate"),
        _slider("scale", "Scale on all"),
    ]
    detectors = [
        w.choice("circuit-rule", "Postselect", _RULES, "segments titled"),
        w.text_box("circuit-postselect", "or these", placeholder="0-20,25,L1"),
    ]
    allowed = dcc.Checklist(w.options({"yes": "Allow random detectors"}), id="circuit-gauge")
    gauge = [
        html.Fieldset([html.Legend("Random detectors"), allowed], className="checks"),
        w.text_box("circuit-max_discard", "Max discard", placeholder="e.g. 10 %"),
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
    if model := circuit.options.noise_model:
        return f"{_MEANINGS[model]} It replaces the file's noise; MPP and [noiseless] stay ideal."
    if circuit.is_noiseless:
        return "The file has no noise. A rate adds it to each gate."
    if outline.ideal:
        return f"{_on_rates(circuit)} Ideal, until you choose a model: {', '.join(outline.ideal)}."
    return _on_rates(circuit)


def _on_rates(circuit: ChosenCircuit) -> str:
    outline = circuit.outline
    if rescaled := [kind for kind in outline.rates if circuit.rate(kind) != outline.rates[kind]]:
        own = (f"{percent(outline.rates[kind], 6)} {KIND_NAMES[kind]}" for kind in rescaled)
        return f"Rescaled from {' and '.join(own)}."
    if len(outline.kinds) == 1:
        return f"All of this file's noise is {KIND_NAMES[outline.kinds[0]]}."
    return "Each rate is that of its kind's noisiest location."


def _props(view: CircuitView) -> Props:
    circuit, pinned = view.circuit, view.pinned
    as_file = circuit == circuit.with_model(None).at(scale=1)
    return {
        **{f"circuit-{k}-field": {"hidden": k not in circuit.outline.kinds} for k in ALL_KINDS},
        "circuit-reset": {"disabled": as_file, "hidden": as_file and bool(view.before)},
        "circuit-rule": {
            "options": [x | {"title": _TITLES[x["value"]]} for x in w.options(_RULES)]
        },
        "circuit-undo": {"hidden": not view.before},
        "circuit-noise-meaning": {"children": _meaning(circuit)},
        "circuit-pin": {"children": "Pin this" if pinned else "Pin to compare"},
        "circuit-stand_in": {"hidden": not circuit.outline.has_rotations},
        "circuit-swap": {"hidden": not pinned},
        "circuit-unpin": {"hidden": not pinned},
        "circuit-pinned": {"children": unbroken(f"Pinned: {pinned.describe()}.") if pinned else ""},
    }


PANEL = Panel(layout=_layout, props=_props)
