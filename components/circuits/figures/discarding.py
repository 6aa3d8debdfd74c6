"""The logical error against what it costs: the discard, or the attempts for one accepted run."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from components.circuits.chosen import ChosenCircuit
from components.circuits.evaluator import Evaluator
from components.circuits.figures.words import ERROR
from components.circuits.reports import digits
from components.circuits.view import CircuitView
from components.shared import style
from components.shared.maps.chart import Edits
from components.shared.maps.heights import labels
from components.shared.maps.window import round_logarithms
from components.shared.style import BLUE, PINNED, Figure, Trace
from engine import InputError
from engine.circuits.memory import TooWideError
from engine.circuits.questions.discard_curve import DiscardCurve
from engine.circuits.sums.rounding import Rounded
from engine.shared.parsing import plain

Values = Mapping[str, Rounded]

_AXES = {"discard": "Discarded", "attempts": "Attempts for each accepted run, on average"}
_MOST_MARKED = 60


class TradeOff(NamedTuple):
    """What a circuit's options give, and all that a decoder which discards could.

    Attributes:
        curve: `None` if all detectors are postselected, and they are too many for a decoder.
    """

    chosen: Values
    curve: DiscardCurve | None


class TradeOffs(NamedTuple):
    """That of a circuit, and that of the pinned one."""

    own: TradeOff
    pinned: TradeOff | None


def trade_offs(view: CircuitView, evaluator: Evaluator) -> TradeOffs:
    """Compute both."""
    pinned = _trade_off(view.pinned, evaluator) if view.pinned else None
    return TradeOffs(_trade_off(view.circuit, evaluator), pinned)


def _trade_off(circuit: ChosenCircuit, evaluator: Evaluator) -> TradeOff:
    try:
        curve = evaluator.discard_curve(circuit)
    except TooWideError:
        if not circuit.options.postselects_all:
            raise
        curve = None
    chosen = evaluator.chances(circuit).rounded()
    attempts = digits.attempts(chosen["acceptance"])
    return TradeOff(chosen | ({"attempts": attempts} if attempts else {}), curve)


def caption(found: TradeOffs) -> str:
    """Say what is drawn, and what could not be."""
    said = ["A diamond is the exact result with the chosen options."]
    both = {"The circuit": found.own, "The pinned circuit": found.pinned}
    if any(each and each.curve for each in both.values()):
        said.append(
            "Along a curve, the best decoder drops the syndromes that it is least sure of; each "
            "step starts from an exact result."
        )
    for name, each in both.items():
        if not each:
            continue
        if not each.curve:
            said.append(f"{name} has no curve, since its table of syndromes would be too large.")
        elif (listed := len(each.curve.points)) < each.curve.steps:
            said.append(f"{name} has {each.curve.steps:,} steps, of which {listed:,} are drawn.")
        if not all(map(_has_error, [each.chosen, *_corners(each)])):
            said.append(
                f"{name} has points with no error, or too little to tell, which are left out."
            )
    return " ".join(said)


def _corners(found: TradeOff) -> list[Values]:
    return [point.rounded() for point in found.curve.points] if found.curve else []


def _has_error(values: Values) -> bool:
    return "logical_error" in values and bool(values["logical_error"].value)


def _log10(value: Decimal) -> float:
    return float(value.log10())


def _placed(points: Sequence[Values], against: str) -> Trace:
    """Put points on the axes. Each carries the `max_discard` that gives it."""
    place = float if against == "discard" else _log10
    told = [
        f"Error {digits.written(x['logical_error'])}<br>Discarded "
        f"{digits.brief_probability(x['discard'], x['acceptance'])}, in "
        f"{digits.written(x['attempts'])} attempts"
        for x in points
    ]
    return {
        "type": "scatter",
        "x": [place(x[against].value) for x in points],
        "y": [_log10(x["logical_error"].value) for x in points],
        "customdata": [plain(x["discard"].value) for x in points],
        "hoverinfo": "text",
        "hovertext": told,
    }


def _traces(found: TradeOff, against: str, *, pinned: bool) -> Iterator[Trace]:
    color, corners = PINNED if pinned else BLUE, list(filter(_has_error, _corners(found)))
    if corners:
        yield _placed(corners, against) | {
            "name": "Pinned: discarding" if pinned else "Discarding",
            "mode": "lines+markers" if len(corners) <= _MOST_MARKED else "lines",
            "line": {"color": color, "width": 1.6 if pinned else 2.4, "shape": "hv"},
            "marker": {"color": color, "size": 6},
        }
    if _has_error(found.chosen):
        outline = {"color": "white", "width": 1}
        yield _placed([found.chosen], against) | {
            "name": "Pinned: as chosen" if pinned else "As chosen",
            "mode": "markers",
            "marker": {"color": color, "size": 14, "symbol": "diamond", "line": outline},
            **({"meta": style.SELECTION} if corners else {}),
        }


def _ends(values: Sequence[float], least_room: float) -> list[float]:
    room = 0.05 * (max(values) - min(values)) or least_room
    return [min(values) - room, max(values) + room]


def _x_axis(against: str, places: Sequence[float]) -> dict[str, Any]:
    """Start from no discard, which is one attempt."""
    ends = _ends([0, *places], 0.1)
    if against == "discard":
        ticks = {"tickvals": None, "ticktext": None, "tickformat": "~g", "nticks": 7}
        return style.axis(_AXES[against], [], [], range=ends) | ticks
    marks = round_logarithms(0, ends[1], 7)
    few = ends[1] < math.log10(1e5)
    texts = [f"{10**mark:,.13g}" for mark in marks] if few else labels(marks)
    return style.axis(_AXES[against], marks, texts, range=ends)


def draw_trade_offs(found: TradeOffs, against: str, edits: Edits | None = None) -> Figure:
    """Plot the error against `"discard"` or `"attempts"`."""
    traces = [*_traces(found.own, against, pinned=False)]
    if not traces:
        raise InputError("There is nothing to draw: no logical error was found to trade against.")
    traces += _traces(found.pinned, against, pinned=True) if found.pinned else ()
    ends = _ends([y for trace in traces for y in trace["y"]], 0.5)
    ticks = round_logarithms(ends[0], min(ends[1], 0), 8)
    layout = style.layout(
        xaxis=_x_axis(against, [x for trace in traces for x in trace["x"]]),
        yaxis=style.axis(ERROR, ticks, labels(ticks), range=ends),
        showlegend=True,
    )
    if edits and any(map(_has_error, _corners(found.own))):
        layout |= {"meta": {"edits": edits._asdict()}, "hoverdistance": 40, "dragmode": False}
    return {"data": traces, "layout": layout}
