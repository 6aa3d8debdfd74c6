"""A circuit's logical error and discards, against one rate or against the scale of all noise."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from components.circuits.admission import PATIENCE
from components.circuits.chosen import ALL_KINDS, KINDS, ChosenCircuit
from components.circuits.evaluator import Evaluator
from components.circuits.figures.words import (
    DISCARD,
    ERROR,
    axis_title,
    cancelled,
    chances_at,
    nothing_to_draw,
)
from components.circuits.view import CircuitView
from components.shared import style
from components.shared.formatting import percent
from components.shared.maps.chart import Edits
from components.shared.maps.figure import rate_axis
from components.shared.maps.heights import labels
from components.shared.maps.window import Floats, round_logarithms, round_rates
from components.shared.style import BLUE, INK, ORANGE, PINNED, VERMILION, Figure, Trace
from engine.circuits.questions.scanning import Point, Scan

_POINT_COUNTS = (49, 17, 7)


class Curves(NamedTuple):
    """A circuit's exact values along an axis, and those of the pinned one."""

    axis: str
    x: Floats
    values: Scan
    pinned: Scan | None
    caveat: str = ""


def follow(view: CircuitView, evaluator: Evaluator, task: str) -> Curves:
    """Compute the main `"curve"`, or the one of `"scaling"` all the noise."""
    (axis,) = view.axes_of(task)
    circuit = view.circuit if axis == "scale" else view.circuit.at(**{axis: "0.001"})
    pinned = view.pinned if view.pinned and any(map(view.pinned.rate, ALL_KINDS)) else None
    seconds = sum(evaluator.seconds(x) for x in (circuit, pinned) if x)
    quick = (count for count in _POINT_COUNTS if count * seconds < PATIENCE / 2)
    x = np.geomspace(*view.span(axis), next(quick, _POINT_COUNTS[-1]))
    wanted = [(each, _points(each, axis, x)) for each in (circuit, pinned) if each]
    own, *theirs = evaluator.scans(task, wanted)
    return Curves(
        axis, x, own, next(iter(theirs), None), cancelled(own, evaluator.problem(circuit))
    )


def _points(circuit: ChosenCircuit, axis: str, x: Floats) -> list[Point]:
    """Scale all of a circuit's noise, until the axis's kind, or else its noisiest, is at `x`."""
    unit = 1 if axis == "scale" else circuit.rate(axis) or max(map(circuit.rate, ALL_KINDS))
    options = circuit.options
    if axis in KINDS and circuit.outline.kinds == (axis,):
        return [(1, at, None) if axis == KINDS[0] else (1, None, at) for at in x.tolist()]
    return [(at / float(unit), options.two_qubit, options.one_qubit) for at in x.tolist()]


def _pair(found: Curves, values: Scan, *, pinned: bool) -> Iterator[Trace]:
    places = (f"Scale {x:.3g}" if found.axis == "scale" else percent(x) for x in found.x.tolist())
    told = [f"{place}<br>{text}" for place, text in zip(places, chances_at(values), strict=True)]
    for name, heights, color, dash in (
        (ERROR, values.log10_error, BLUE, "solid"),
        (DISCARD, values.log10_discard, VERMILION, "2px,3px"),
    ):
        if np.isfinite(heights).any():
            y = [height if math.isfinite(height) else None for height in heights.tolist()]
            if pinned:
                name, color = f"Pinned: {'error' if name == ERROR else 'discarded'}", PINNED
            trace = style.line(name, found.x.tolist(), y, color, dash, 1.6 if pinned else 2.4)
            sparse = {"mode": "lines+markers"} if len(y) < _POINT_COUNTS[0] else {}
            yield trace | sparse | {"hoverinfo": "text", "hovertext": told}


def draw_curves(view: CircuitView, found: Curves, edits: Edits) -> Figure:
    """Plot both probabilities on one logarithmic axis."""
    traces = [*_pair(found, found.values, pinned=False)]
    if not traces:
        raise nothing_to_draw(found.caveat)
    has_error = traces[0]["name"] == ERROR
    traces += _pair(found, found.pinned, pinned=True) if found.pinned else ()
    heights = [y for trace in traces for y in trace["y"] if y is not None]
    room = 0.04 * (max(heights) - min(heights)) or 0.5
    ends = [min(heights) - room, max(heights) + room]

    span, here = view.span(found.axis), view.circuit.analysed(found.axis)
    if found.axis != "scale" and has_error:
        traces.append(style.line("Break-even", span, map(math.log10, span), ORANGE, "8px,4px", 1.6))
    if span.low <= here <= span.high:
        traces.append(
            style.line("Selected", [here] * 2, ends, INK, width=1.2) | {"meta": style.SELECTION}
        )

    x_axis = rate_axis(axis_title(found.axis, view.circuit), span, 6, fixedrange=not edits.zoom)
    if found.axis == "scale":
        x_axis["ticktext"] = [f"{scale:g}" for scale in round_rates(span, 6)]
    decades = math.ceil(ends[1] - ends[0])
    ticks = round_logarithms(ends[0], min(ends[1], 0), min(decades, 9) if decades > 2 else 7)
    layout = style.layout(
        xaxis=x_axis,
        yaxis=style.axis("Probability", ticks, labels(ticks), range=ends),
        showlegend=True,
        annotations=[],
        meta={"edits": edits._asdict()},
        clickanywhere=bool(edits.select),
        dragmode="zoom" if edits.zoom else False,
    )
    layout["margin"] |= {"r": 24} if edits.select else {}  # Or the last tick loses its label.
    return {"data": traces, "layout": layout}
