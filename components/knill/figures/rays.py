"""Plots along the selected point's ray: each level's error, and the threshold against the bias."""

import math

import numpy as np

from cache import Results
from components.knill.figures.curves import hover_texts
from components.knill.reports.settings import FIT_NAMES
from components.knill.reports.threshold import against_bias, selected_ray
from components.shared.formatting import from_log10, percent, scientific
from components.shared.maps.figure import rate_axis
from components.shared.style import (
    BLUE,
    GREEN,
    INK,
    SELECTION,
    VERMILION,
    Figure,
    Trace,
    axis,
    layout,
    line,
    power,
)
from engine import Settings
from engine.knill.grid import Floats
from engine.knill.settings import PAPER
from engine.knill.threshold import BIASES, ray_ends
from engine.shared.ranges import Range

_RAMP = np.array([(110, 190, 120), (31, 146, 176), (42, 83, 156), (45, 20, 80)])
"""Colours for the levels, from light to dark."""
_NAMED_LEVELS = 4
"""The legend names so many levels, and the top one."""
_DECADES_BELOW = 4
"""How far the plot reaches under the lowest point of the diagonal."""


def _level_colour(index: int, levels: int) -> str:
    distinct = min(levels - 1, _NAMED_LEVELS + 1)  # Deeper levels all hug the threshold.
    along = index / max(distinct, 1) * (len(_RAMP) - 1)
    return "rgb({:.0f},{:.0f},{:.0f})".format(*(np.interp(along, range(4), c) for c in _RAMP.T))


def _sampled_rates(span: Range, threshold: float | None, crossings: list[float]) -> Floats:
    """Spread rates over the plot, and crowd them near the threshold, where deep levels turn."""
    rates = [*np.geomspace(*span, 70), *crossings]
    if threshold:
        near = np.geomspace(1e-5, 0.1, 14)
        rates += [*threshold * (1 - near), *threshold * (1 + near)]
    return np.unique(np.clip(rates, *span))


def error_along_ray(settings: Settings, results: Results) -> Figure:
    """Plot each level's error against the physical CNOT error, with automatic spectators."""
    ratio = selected_ray(settings)
    threshold = results.thresholds(settings, [ratio])[0].cnot
    pseudo = {x.level: x.cnot for x in results.pseudo_thresholds(settings, ratio) if x.cnot}
    marked = [*pseudo.values(), *filter(None, [threshold])] or [float(settings.cnot)]
    span = Range(min(marked) / 5, min(max(marked) * 2, float(ray_ends(ratio, settings)[1])))
    cnot = _sampled_rates(span, threshold, marked)
    progress = results.progress("Following the ray")
    errors = results.sample(settings.replace(spectators="auto"), cnot, cnot * ratio, progress)

    traces = []
    for index, heights in enumerate(errors):
        x, y = cnot[~np.isnan(heights)].tolist(), heights[~np.isnan(heights)].tolist()
        hover = [
            f"CNOT {percent(rate, 5)}: {scientific(from_log10(height))}"
            for rate, height in zip(x, y, strict=True)
        ]
        curve = line(f"Level {index + 1}", x, y, _level_colour(index, len(errors)))
        named = index < _NAMED_LEVELS or index == len(errors) - 1
        traces.append(curve | hover_texts(hover) | {"showlegend": named})
    floor = math.floor(math.log10(span.low)) - _DECADES_BELOW
    traces.append(line("Logical = physical", span, map(math.log10, span), INK, "6px,4px", 1.3))
    if threshold:
        name = f"Threshold, {percent(threshold, 4)}"
        traces.append(line(name, [threshold] * 2, [floor, 0], VERMILION, width=1.5))
    if pseudo:
        hover = [f"Level {level}: {percent(rate, 5)}" for level, rate in pseudo.items()]
        dots = line("Pseudo-thresholds", pseudo.values(), map(math.log10, pseudo.values()), INK)
        marker = {"size": 7, "color": "white", "line": {"color": INK, "width": 1.3}}
        traces.append(dots | hover_texts(hover) | {"mode": "markers", "marker": marker})

    ticks = range(0, floor - 1, -1)
    y_axis = axis("Error of the worst logical gate", ticks, map(power, ticks), range=[floor, 0])
    x_axis = rate_axis(f"Physical CNOT error (preparation: {ratio:.4g} × that)", span, 6)
    return {"data": traces, "layout": layout(xaxis=x_axis, yaxis=y_axis)}


def threshold_against_bias(settings: Settings, results: Results) -> Figure:
    """Plot the threshold on the selected ray against the bias, for each fit."""
    traces: list[Trace] = []
    for fit, rays in against_bias(settings, results).items():
        found = [ray.cnot for ray in rays]
        name, color = FIT_NAMES[fit].capitalize(), BLUE if fit == PAPER else GREEN
        hover = [
            f"Bias {bias:.3g}: {percent(cnot, 4) if cnot else 'none'}"
            for bias, cnot in zip(BIASES, found, strict=True)
        ]
        name += "" if any(found) else " (no threshold)"
        curve = line(name, BIASES, [cnot and 100 * cnot for cnot in found], color)
        marker = {"size": 7, "symbol": "circle" if fit == PAPER else "square"}
        traces.append(curve | hover_texts(hover) | {"mode": "lines+markers", "marker": marker})

    top = 1.1 * max((y for trace in traces for y in trace["y"] if y), default=1.0)
    if BIASES[0] <= settings.bias <= BIASES[-1]:
        current = line("Current bias", [float(settings.bias)] * 2, [0, top], INK, "dot", 1)
        traces.append(current | {"meta": SELECTION})
    ticks, ends = BIASES[::2], np.log10([BIASES[0] / 1.5, BIASES[-1] * 1.5]).tolist()
    x_axis = axis(
        "Bias toward Z", ticks, (f"{t:g}" for t in ticks), type="log", range=ends, tickangle=0
    )
    y_axis = axis("Threshold CNOT error", [], [], range=[0, top], tickmode="auto", ticksuffix=" %")
    return {"data": traces, "layout": layout(xaxis=x_axis, yaxis=y_axis, showlegend=True)}
