"""The map of a circuit's logical error over its two rates."""

import math
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from components.circuits.admission import PATIENCE
from components.circuits.chosen import KINDS, ChosenCircuit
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
from components.shared.formatting import percent
from components.shared.maps.chart import Chart, Contours, Edits, Hover, Line, Ring, Shading
from components.shared.maps.field import Field, Surface
from components.shared.maps.heights import suited_heights
from components.shared.maps.window import Floats
from components.shared.style import ORANGE, PINNED
from engine import InputError
from engine.circuits.questions.scanning import Scan

EDITS = Edits(select="circuit-map-point", zoom="circuit-map-zoom")

_AUTOMATIC_SIDES = (32, 16, 8, 5)
_DETAIL = 130
_DISCARD_COLOUR = "#a8300b"
_HIGH_DISCARDS = (0.1, 0.5, 0.9, 0.99)
_DASHES = ("1px,2px", "3px,3px", "7px,3px", "6px,2px,1px,2px", "6px,2px,1px,2px,1px,2px", "solid")


class Survey(NamedTuple):
    """A circuit's exact values on a grid, row by row, and those of the pinned one."""

    x: Floats
    y: Floats
    values: Scan
    pinned: Scan | None
    caveat: str = ""

    def surface(self, values: Floats) -> Surface:
        """Interpolate some values smoothly."""
        return replace(Field.on_grid(self.x, self.y, values), curved=True).surface(detail=_DETAIL)


def survey(view: CircuitView, evaluator: Evaluator) -> Survey:
    """Compute the map's grid. A pinned circuit needs both kinds of noise to be on it."""
    if view.circuit.options.noise_model:
        raise InputError("A map takes two rates. A noise model has one, and so has a curve.")
    if not view.has_map:
        raise InputError("A map takes a circuit with both kinds of noise. This one has a curve.")
    compared = [view.circuit, *filter(None, [mapped_pin(view)])]
    compared = [x.at(scale=1, **dict.fromkeys(KINDS, "0.001")) for x in compared]
    seconds = sum(map(evaluator.seconds, compared))
    quick = (n for n in _AUTOMATIC_SIDES if n * n * seconds < PATIENCE / 2)
    side = view.grid if isinstance(view.grid, int) else next(quick, _AUTOMATIC_SIDES[-1])
    x, y = (np.geomspace(*span, side) for span in view.window)
    points = [(1, two, one) for one in y.tolist() for two in x.tolist()]
    own, *pinned = evaluator.scans("map", [(circuit, points) for circuit in compared])
    if caveat := cancelled(own, evaluator.problem(compared[0])):
        caveat += " So the error is not shaded: try higher rates."
    return Survey(x, y, own, next(iter(pinned), None), caveat)


def mapped_pin(view: CircuitView) -> ChosenCircuit | None:
    """Return the pinned circuit, if it has a map of its own."""
    return view.pinned if view.pinned and view.pinned.outline.kinds == KINDS else None


def selection(view: CircuitView) -> Ring:
    """Ring the selected point."""
    return Ring("Selected", _point(view.circuit), follows=EDITS.select)


def _point(circuit: ChosenCircuit) -> tuple[float, float]:
    x, y = map(circuit.analysed, KINDS)
    return x, y


def shows_error(found: Survey) -> bool:
    """Tell whether there is a logical error to shade. If not, the discards are shaded."""
    return bool(np.isfinite(found.values.log10_error).all())


def chart(view: CircuitView, found: Survey, *, hover: bool = True) -> Chart:
    """Describe the map."""
    has_discards = np.isfinite(found.values.log10_discard).all()
    if not (has_discards or shows_error(found)):
        raise nothing_to_draw(found.caveat)
    title, layer = (ERROR, "log10_error") if shows_error(found) else (DISCARD, "log10_discard")
    values = getattr(found.values, layer)
    surface, heights = found.surface(values), suited_heights(values)
    shading = Shading.of_errors(title, surface, heights)

    contours, lines, rings = [], [], [selection(view)]
    if shows_error(found):
        contours += [_discards(found)] if has_discards else []
        paths = surface.over_x().lines(0)
        lines.append(Line("Break-even", paths, ORANGE, dash="8px,4px"))
    if view.pinned and found.pinned:
        rings.insert(0, Ring("Pinned point", _point(view.pinned), PINNED, 23))
        if np.isfinite(theirs := getattr(found.pinned, layer)).all():
            other = found.surface(theirs)
            contours.append(Contours("Pinned contours", other, heights, PINNED, shading.labels))
    return Chart(
        view.window,
        axis_title(KINDS[0]),
        axis_title(KINDS[1]),
        shading,
        contours,
        lines,
        rings=rings,
        hover=_hover(found) if hover else None,
    )


def _discards(found: Survey) -> Contours:
    """Trace the discards by their odds, which go on rising where the probability levels off."""
    logs = found.values.log10_discard
    if np.ptp(logs) < 1:
        chosen = [10**height for height in suited_heights(logs, most=4)]
    else:
        low = suited_heights(logs, math.log10(_HIGH_DISCARDS[0]), most=3)
        chosen = [10**height for height in low if height.is_integer()]
    if np.ptp(logs) >= 1 or np.ptp(found.values.log10_acceptance) > 1:
        chosen = [*(rate for rate in chosen if rate < _HIGH_DISCARDS[0]), *_HIGH_DISCARDS]
    chosen = [rate for rate in chosen if 0 < rate < 1]
    odds = found.surface(logs - found.values.log10_acceptance)
    heights = [math.log10(rate / (1 - rate)) for rate in chosen]
    labels = [percent(rate, 6) for rate in chosen]
    return Contours(DISCARD, odds, heights, _DISCARD_COLOUR, labels, "2px,3px")


def keyed(chart: Chart) -> Chart:
    """Give each contour of the discards a look and a name, for a map that has no labels."""
    contours = [each for each in chart.contours if each.name != DISCARD]
    drawn = [
        each._replace(name=f"{text} discarded", heights=[height], labels=())
        for each in chart.contours
        if each.name == DISCARD
        for height, text in zip(each.heights, each.labels, strict=True)
        if each.surface.lines(height)
    ]
    dashed = [each._replace(dash=dash) for each, dash in zip(drawn, cycle(_DASHES))]
    return chart._replace(contours=dashed + contours)


def _hover(found: Survey) -> Hover:
    digits = 3 if found.x[1] / found.x[0] > 1.05 and found.y[1] / found.y[0] > 1.05 else 6
    columns, rows = ([percent(rate, digits) for rate in axis] for axis in (found.x, found.y))
    told = iter(chances_at(found.values))
    text = [[f"Two-qubit {x}, one-qubit {y}<br>{next(told)}" for x in columns] for y in rows]
    return Hover(found.x, found.y, text)
