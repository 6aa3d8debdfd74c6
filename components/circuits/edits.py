"""What each control of the Circuits page does to its view, and what each shows of it."""

import base64
import math
from dataclasses import replace
from typing import Any

from cache import Results
from components.circuits.admission import VisitorAdmission
from components.circuits.chosen import ALL_KINDS, KINDS, MODEL_RATE, ChosenCircuit, clean_name
from components.circuits.evaluator import Evaluator
from components.circuits.rewriting import as_analysed, toggled
from components.circuits.view import AXES, GO, NOISE, STOP, TASKS, CircuitView, example
from components.circuits.wording import reworded
from components.shared.formatting import percent
from components.shared.maps.window import Window
from components.shared.packing import LONGEST_TEXT, TOO_LONG
from engine import InputError
from engine.circuits.options import RULES
from engine.circuits.reading.circuit import text_from
from engine.circuits.reading.completion import NOMINAL_RATE
from engine.shared.parsing import plain
from engine.shared.ranges import Range

PREFIX = "circuit-"
"""What the ids of the page's controls, and so the names of its edits, start with."""
SLIDERS: dict[str, tuple[float, float]] = dict.fromkeys(KINDS, (-6.0, -0.3)) | {
    MODEL_RATE: (-6.0, -0.7),
    "scale": (-3.0, 2.0),
}
"""The log10 of the values at each slider's ends. Others can be typed."""
OWN_NOISE = "file"
"""The choice of no noise model."""

_EMPTY = {"two_qubit": None, "one_qubit": None, "scale": 1, MODEL_RATE: NOMINAL_RATE}
"""What an empty box stands for."""
_EDITED = " (edited)"


def control_values(view: CircuitView) -> dict[str, Any]:
    """Say what each control shows, by its id."""
    circuit, rule = view.circuit, view.circuit.options.postselect
    numbers = {kind: circuit.rate(kind) for kind in ALL_KINDS} | {"scale": circuit.options.scale}
    most = circuit.options.max_discard
    values = {
        **{kind: _rate_text(circuit, kind) for kind in ALL_KINDS},
        "scale": plain(circuit.options.scale),
        **{
            f"{name}-slider": round(min(math.log10(max(float(numbers[name]), 10**low)), high), 2)
            for name, (low, high) in SLIDERS.items()
        },
        "rule": rule if rule in RULES else "",
        "gauge": ["yes"] if circuit.options.gauge else [],
        "postselect": "" if rule in RULES else rule,
        **{limits.field: _range_text(axis, view) for axis, limits in AXES.items()},
        "grid": str(view.grid),
        "show": view.tab,
        "noise_model": circuit.options.noise_model or OWN_NOISE,
        "max_discard": "" if most is None else percent(most, None),
        "wanted_error": plain(view.wanted_error),
        **{name: str(getattr(view, name)) for name in ("shots", "faults", "failing", "against")},
    }
    return {PREFIX + name: value for name, value in values.items()}


def _rate_text(circuit: ChosenCircuit, kind: str) -> str:
    if getattr(circuit.options, kind) is not None:
        return percent(circuit.rate(kind), None)
    return percent(circuit.rate(kind), 6) if kind in circuit.outline.rates else ""


def _range_text(axis: str, view: CircuitView) -> str:
    ends = view.chosen_span(axis) or ()
    return " to ".join(f"{end:g}" if axis == "scale" else percent(end, None) for end in ends)


def apply_edit(view: CircuitView, name: str, value: Any) -> CircuitView:
    """Apply what the user did. A go-ahead, a sample or a mark lapses with what it was for."""
    try:
        edited = _edited(view, name.removeprefix(PREFIX), value)
    except InputError as error:
        raise reworded(error) from None
    before, after = view.to_params(), edited.to_params()
    same = {t for t, uses in TASKS.items() if all(before.get(n) == after.get(n) for n in uses)}
    decisions = tuple((task, given) for task, given in edited.decisions if task in same)
    return replace(
        edited,
        decisions=decisions,
        seed=edited.seed if "sample" in same else 0,
        mark=edited.mark if "faults" in same and edited.failing == view.failing else 0,
    )


def loaded(view: CircuitView, circuit: ChosenCircuit) -> CircuitView:
    """Start afresh on another circuit. What is pinned stays."""
    kept = ("show", "shots", "faults", "failing", "sort", "against", "wanted_error")
    return CircuitView(circuit, view.pinned, **{name: getattr(view, name) for name in kept})


def own_circuit(text: str, name: str) -> ChosenCircuit:
    """Take a user's text, with the line ends that a text box would give it."""
    content = text.encode(errors="replace")
    if len(content) > LONGEST_TEXT:
        raise InputError(TOO_LONG)
    return ChosenCircuit(
        content.decode().replace("\r\n", "\n").replace("\r", "\n"), name=clean_name(name)
    )


def _edited(view: CircuitView, name: str, value: Any) -> CircuitView:
    circuit = view.circuit
    match name.split("-"):
        case ["example"]:
            return loaded(view, example(value))
        case ["file"]:
            text = text_from(base64.b64decode(value["content"]))
            return loaded(view, own_circuit(text, value["name"]))
        case ["paste"]:
            return loaded(view, own_circuit(value, ""))
        case ["text"]:
            circuit = _rewritten(circuit, value)
            view = view if circuit is view.circuit else replace(view, before=None)
        case ["write"]:
            written = as_analysed(circuit, _evaluator(view))
            return replace(
                view, circuit=replace(written, name=_edited_name(circuit)), before=circuit
            )
        case ["undo"]:
            return replace(view, circuit=view.before or circuit, before=None)
        case ["noise_model"]:
            circuit = circuit.with_model(None if value == OWN_NOISE else value)
        case [option, "slider"] if option in NOISE:
            circuit = circuit.at(**{option: f"{10**value:.3g}"})
        case [option] if option in NOISE:
            circuit = circuit.at(**{option: (value or "").strip() or _EMPTY[option]})
            if option in KINDS and circuit.rate(option) == circuit.outline.rates.get(option):
                circuit = circuit.at(**{option: None})
        case ["reset"]:
            circuit = circuit.with_model(None).at(scale=1)
        case ["rule" | "postselect"]:
            # Each of the two is empty while the other is in use.
            rule = circuit.options.postselect
            is_in_use = (rule in RULES) == (name == "rule")
            circuit = circuit.postselecting((value or "").strip() or ("all" if is_in_use else rule))
        case ["toggle"]:
            circuit = toggled(circuit, value, _evaluator(view))
        case ["max_discard"]:
            circuit = circuit.at(max_discard=(value or "").strip() or None)
        case ["discarding", "pick"]:
            circuit = replace(circuit, options=circuit.options.with_decoder()).at(max_discard=value)
        case ["gauge"]:
            circuit = circuit.at(gauge=bool(value))
        case [figure, "point"]:
            circuit = _selected(view, view.axes_of(figure), value)
        case [figure, "zoom"]:
            return _zoomed(view, view.axes_of(figure), value)
        case ["reveal"]:
            point = _twice([circuit.analysed(axis) for axis in view.axes])
            wider = _window(view, view.axes).including(point, _widest(view.axes))
            return _with_window(view, view.axes, wider)
        case ["pin"]:
            return replace(view, pinned=circuit if value == "on" else None)
        case ["stand_in"]:
            return replace(view, pinned=circuit.stand_in())
        case ["swap"] if view.pinned:
            return replace(loaded(view, view.pinned), pinned=circuit)
        case ["go" | "stop" | "resume" as decision]:
            return _decided(view, decision, value)
        case ["wanted_error"] if not (value or "").strip():
            return replace(view, wanted_error=CircuitView.wanted_error)
        case ["sample"]:
            return replace(_decided(view, "resume", "sample"), seed=view.seed + 1)
        case _:
            return CircuitView.from_params(view.to_params() | {name: str(value or "")})
    return replace(view, circuit=circuit)


def _rewritten(circuit: ChosenCircuit, text: str) -> ChosenCircuit:
    """Take an edited text, and keep those of the rates that still apply to it."""
    name = _edited_name(circuit) if _is_mostly_kept(circuit.text, text) else ""
    new = replace(own_circuit(text, name), options=circuit.options)
    if new.text == circuit.text:
        return circuit
    if new.outline.is_error_model:
        return new.with_model(None)
    return new.at(**{kind: None for kind in KINDS if kind not in new.outline.kinds})


def _edited_name(circuit: ChosenCircuit) -> str:
    return circuit.name and circuit.name.removesuffix(_EDITED) + _EDITED


def _evaluator(view: CircuitView) -> Evaluator:
    """Get at the circuit as it was read for the answer."""
    return Evaluator(Results(None), VisitorAdmission(dict(view.decisions)))


def _is_mostly_kept(old: str, new: str) -> bool:
    """Tell an edit from a replacement, to which the old name no longer applies."""
    before, after = ({*filter(None, map(str.strip, text.splitlines()))} for text in (old, new))
    return 2 * len(before & after) >= max(len(before), len(after))


def _decided(view: CircuitView, decision: str, task: str) -> CircuitView:
    """Rule on a task. All share the answer's plan, so they stop and resume with it."""
    decisions = dict(view.decisions)
    tasks = TASKS if task == "answer" else [task]
    if decision == "stop":
        decisions |= dict.fromkeys(tasks, STOP)
    else:
        decisions = {t: given for t, given in decisions.items() if given == GO or t not in tasks}
        decisions |= {task: GO} if decision == "go" else {}
    return replace(view, decisions=tuple((t, decisions[t]) for t in TASKS if t in decisions))


# A curve has one axis. It is handled as a map that has that axis twice.


def _twice(values: Any) -> tuple[Any, Any]:
    return values[0], values[-1]


def _window(view: CircuitView, axes: tuple[str, ...]) -> Window:
    return Window(*map(view.span, _twice(axes)))


def _widest(axes: tuple[str, ...]) -> Window:
    return Window(*(Range(float(AXES[x].low), float(AXES[x].high)) for x in _twice(axes)))


def can_reveal(view: CircuitView) -> bool:
    """Tell whether the selected point is off the main figure, and a wider one could show it."""
    point = _twice([view.circuit.analysed(axis) for axis in view.axes])
    return not _window(view, view.axes).holds(point) and _widest(view.axes).holds(point)


def _selected(view: CircuitView, axes: tuple[str, ...], click: list[float]) -> ChosenCircuit:
    rates = _window(view, axes).clicked(_twice(click[: len(axes)]))
    return view.circuit.at(**{"scale": 1} | dict(zip(axes, rates, strict=False)))


def _zoomed(view: CircuitView, axes: tuple[str, ...], box: Any) -> CircuitView:
    if box is None:
        unset: dict[str, Any] = {AXES[axis].field: None for axis in axes}
        return replace(view, **unset)
    return _with_window(view, axes, _window(view, axes).dragged(*_twice(box[: len(axes)])))


def _with_window(view: CircuitView, axes: tuple[str, ...], window: Window) -> CircuitView:
    spans = zip(axes, window, strict=False)
    ranges = {AXES[axis].field: str(span) for axis, span in spans if span != view.span(axis)}
    return CircuitView.from_params(view.to_params() | ranges)
