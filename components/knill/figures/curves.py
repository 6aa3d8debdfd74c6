"""Line charts for the selected point. Values go far beyond a double, so their log10 is plotted."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from components.shared.formatting import compact, scientific
from components.shared.style import (
    BLUE,
    GREEN,
    ORANGE,
    PINNED,
    VERMILION,
    Figure,
    Trace,
    axis,
    layout,
    line,
    power,
    round_step,
)
from engine import PointResult, estimate_cost
from engine.shared.decimals import context

# name: (gate, its summary, colour, marker)
_GATES = {
    "CNOT": ("cnot", "total", BLUE, "circle"),
    "Hadamard": ("hadamard", "total", VERMILION, "square"),
    "Prep./meas.": ("prep", "max", GREEN, "triangle-up"),
    "Decode": ("decode", "total", ORANGE, "diamond"),
}
_DEEPEST_PLAIN = 24
"""With errors of more decades than this, a logarithmic axis would squash the first levels."""


def logarithms(numbers: Sequence[Decimal]) -> list[float]:
    """Take the log10 of numbers of any size."""
    return [float(number.log10(context())) for number in numbers]


def marked_curve(
    name: str,
    x: Sequence[float],
    y: Sequence[float],
    hover: list[str],
    color: str,
    symbol: str,
    pinned: bool = False,
) -> Trace:
    """Join some points, each of which has a text for the pointer."""
    curve = line(name, x, y, color)
    if pinned:
        curve, symbol = line(f"{name}, pinned", x, y, color, "4px,4px", 1.5), f"{symbol}-open"
    marks = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}, "cliponaxis": False}
    return curve | marks | hover_texts(hover)


def hover_texts(texts: list[str]) -> Trace:
    """Give each of a trace's points a text for the pointer."""
    template = "%{hovertext}<extra>%{fullData.name}</extra>"
    return {"hoverinfo": "all", "hovertext": texts, "hovertemplate": template}


def _compared(result: PointResult, pinned: PointResult | None) -> list[tuple[PointResult, bool]]:
    return [(result, False), *([(pinned, True)] if pinned else [])]


def error_by_level(result: PointResult, pinned: PointResult | None = None) -> Figure:
    """Plot each gate's error against the level. An error that cannot happen is left out."""
    traces = []
    for shown, is_pinned in _compared(result, pinned):
        for name, (gate, summary, color, symbol) in _GATES.items():
            errors = {x.level: e for x in shown.levels if (e := x.probabilities[gate][summary])}
            hover = [f"Level {level}: {scientific(error)}" for level, error in errors.items()]
            heights = logarithms(list(errors.values()))
            traces.append(
                marked_curve(name, list(errors), heights, hover, color, symbol, is_pinned)
            )

    levels = list(range(1, max(x for trace in traces for x in trace["x"]) + 1))
    traces, y_axis = on_error_axis(traces, "Error probability per logical gate")
    named = levels if len(levels) <= 10 else levels[1::2]
    x_axis = axis("Level", named, map(str, named), range=[0.7, levels[-1] + 0.3])
    return {"data": traces, "layout": layout(xaxis=x_axis, yaxis=y_axis)}


def on_error_axis(traces: list[Trace], title: str) -> tuple[list[Trace], dict[str, Any]]:
    """Make the axis for traces whose heights are the log10 of errors, and fit them to it."""
    y = [height for trace in traces for height in trace["y"]]
    if -min(y) <= _DEEPEST_PLAIN:
        step = round_step(-min(y) / 6)
        ticks = range(0, math.floor(min(y)) - step, -step)
        y_axis = axis(title, ticks, map(power, ticks), range=[ticks[-1] - step / 5, 0])
    else:
        traces = [trace | {"y": [-height for height in trace["y"]]} for trace in traces]
        y_axis = _exponent_axis(title, [-h for h in y], -1, 9)
        y_axis["range"].reverse()
    return traces, y_axis


def _exponent_axis(title: str, exponents: list[float], sign: int, most: int) -> dict[str, Any]:
    """Make an axis that is logarithmic in the exponent, since that grows geometrically."""
    low, high = math.log10(min(exponents)), math.log10(max(exponents))
    room = 0.1 + 0.08 * (high - low)
    low, high = low - room, high + room
    leads = next((x for x in ((1, 2, 5), (1, 3)) if len(x) * (high - low) < most), (1,))
    stride = math.ceil((high - low) / most)
    ticks = [
        lead * 10**decade for decade in range(0, math.ceil(high) + 1, stride) for lead in leads
    ]
    labels = ["0.5" if sign < 0 else "2", *(power(sign * tick) for tick in ticks)]
    title += "<br>(scale: logarithmic in the exponent)"
    return axis(title, [math.log10(2), *ticks], labels, type="log", range=[low, high], tickangle=0)


def cost_against_error(result: PointResult, pinned: PointResult | None = None) -> Figure:
    """Plot each level's estimated cost against the error that it reaches."""
    traces: list[Trace] = []
    for shown, is_pinned in _compared(result, pinned):
        errors = [level.max_error for level in shown.levels]
        costs = [cost.gate for cost in estimate_cost(shown)]
        hover = [
            f"Error {scientific(e)} for {compact(c)} CNOTs"
            for e, c in zip(errors, costs, strict=True)
        ]
        depths = [-logarithm for logarithm in logarithms(errors)]
        color, place = (PINNED, "bottom right") if is_pinned else (BLUE, "top left")
        curve = marked_curve(
            "Estimated cost", depths, logarithms(costs), hover, color, "circle", is_pinned
        )
        numbers = [str(level.level) for level in shown.levels]
        curve |= {"mode": "lines+markers+text", "text": numbers, "textposition": place}
        traces.append(curve)
    x, y = ([value for trace in traces for value in trace[key]] for key in "xy")
    return {
        "data": traces,
        "layout": layout(
            xaxis=_exponent_axis("Error of the worst logical gate", x, -1, 7),
            yaxis=_exponent_axis("Physical CNOTs per logical one", y, 1, 9),
            showlegend=True,
        ),
    }
