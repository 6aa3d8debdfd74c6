"""The answer in one sentence, or what is wrong with the circuit."""

from markupsafe import Markup

from components.circuits.admission import HeldBackError
from components.circuits.evaluator import Evaluator
from components.circuits.panels import parts
from components.circuits.reports import comparison
from components.circuits.reports import result as report
from components.circuits.view import CircuitView
from components.shared.blocks import Block, Report, Text
from components.shared.page.markup import tag
from engine import InputError
from engine.circuits.memory import TooWideError
from engine.circuits.options import CircuitOptions
from engine.circuits.results import CircuitResult
from engine.shared.errors import LineError

_SLOW = 0.1
"""Seconds a point. A slower circuit shows its probabilities before its fault distance."""


def _written(
    result: CircuitResult, options: CircuitOptions, evaluator: Evaluator, *compared: Block
) -> Markup:
    notes = (note for note in result.notes if not parts.is_detail(note))
    return parts.written(
        Text(report.answer(result, options), "good" if result.acceptance else "bad"),
        *compared,
        *(Text(parts.worded(note, evaluator), "warning") for note in notes),
    )


def _draft(view: CircuitView, evaluator: Evaluator) -> Markup | None:
    try:
        if evaluator.seconds(view.circuit) < _SLOW:
            return None
        return _written(evaluator.chances(view.circuit), view.circuit.options, evaluator)
    except InputError:  # The final answer will say so.
        return None


def _show(view: CircuitView, evaluator: Evaluator) -> Markup:
    result, options = evaluator.answer(view.circuit)
    return _written(result, options, evaluator, *_compared(view, result, evaluator))


def _compared(view: CircuitView, result: CircuitResult, evaluator: Evaluator) -> Report:
    if not view.pinned:
        return []
    try:
        theirs = parts.side(view.pinned.at_rates_of(view.circuit), evaluator)
    except HeldBackError:
        raise
    except InputError as error:
        why = parts.worded(error, evaluator)
        if view.pinned.is_stand_in and isinstance(error, LineError) and _is_about_gauge(error):
            why = (
                f"With S for T, the check on line {error.line} is random: it holds only for real "
                "T gates. Swap, rewrite that check for the S state, and swap back."
            )
        return [Text(f"The pinned circuit is left out. {why}", "warning")]
    return comparison.summary(comparison.Side(view.circuit, result), theirs)


def _is_about_gauge(error: InputError) -> bool:
    return "--gauge" in str(error)


def _explain(error: InputError, view: CircuitView, evaluator: Evaluator) -> Markup:
    """Give the error. `assets/circuits.js` marks its line in the editor."""
    text = parts.worded(error, evaluator)
    if view.circuit.text.lstrip().startswith("{"):
        text += " A noise shape in JSON goes under Noise and purification, on the Explore page."
    if isinstance(error, TooWideError):
        instead = parts.button("Open the Sample tab", "circuit-show", "sample")
        if view.circuit.options.max_discard is not None:
            text += " A sample cannot have a Max discard."
            instead = parts.button("Clear Max discard", "circuit-max_discard", "")
        return tag("p", text, " ", instead, class_="bad", role="alert")
    if not isinstance(error, LineError) or not error.line:
        return tag("p", text, class_="bad", role="alert")
    buttons = tag("button", f"Go to line {error.line}", data_line=error.line)
    if _is_about_gauge(error) and not view.circuit.options.gauge:
        buttons += " " + parts.button("Allow random detectors", "circuit-gauge", "yes")
    return tag("p", text, " ", buttons, class_="bad", role="alert")


PANEL = parts.panel("answer", "answer", _show, draft=_draft, explain=_explain)
