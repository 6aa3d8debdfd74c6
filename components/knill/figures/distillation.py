"""The error of a magic state, round by round."""

import math

from components.knill.figures.curves import logarithms, marked_curve, on_error_axis
from components.shared.formatting import compact, scientific
from components.shared.style import BLUE, GREEN, INK, PINK, Figure, axis, layout, line
from engine import Distillation

_MOST_TICKS = 10
_MARGIN = 0.3
"""In rounds, at each end of the axis."""


def error_by_round(found: Distillation) -> Figure:
    """Plot the rounds between the threshold and the floor. A perfect raw state is left out."""
    points = {0: (found.input_error, "Raw state")} if found.input_error else {}
    for x in found.rounds:
        points[x.round] = x.error, f"Round {x.round}, for {compact(x.raw_states)} raw states"
    if not (found.circuit and points):
        note = {"text": "There are no rounds to draw.", "showarrow": False}
        unseen = {"visible": False}
        return {"data": [], "layout": layout(xaxis=unseen, yaxis=unseen, annotations=[note])}

    last = max(1, len(found.rounds))
    ends = [-_MARGIN, last + _MARGIN]
    hover = [f"{name}: {scientific(error)}" for error, name in points.values()]
    heights = logarithms([error for error, _ in points.values()])
    traces = [marked_curve("Magic state", list(points), heights, hover, BLUE, "circle")]
    rules = [
        ("Threshold", found.threshold, PINK, "9px,3px,2px,3px"),
        ("Floor", found.floor, INK, "6px,4px"),
        ("Target", found.target, GREEN, "2px,3px"),
    ]
    if found.outcome == "past_threshold":  # The rest would only squash the rise out of sight.
        del rules[1:]
    traces += [
        line(f"{name} {scientific(error)}", ends, logarithms([error, error]), color, dash, 1.5)
        for name, error, color, dash in rules
        if error
    ]
    traces, y_axis = on_error_axis(traces, "Error probability per magic state")
    ticks = range(0, last + 1, math.ceil(last / _MOST_TICKS))
    x_axis = axis("Round", ticks, ["Raw", *map(str, ticks[1:])], range=ends)
    return {"data": traces, "layout": layout(xaxis=x_axis, yaxis=y_axis, showlegend=True)}
