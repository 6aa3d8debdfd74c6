"""The figures of a circuit that can be exported: from the page, a command or a notebook."""

from collections.abc import Callable
from functools import partial

import engine
from components.circuits.chosen import ChosenCircuit
from components.circuits.evaluator import Evaluator
from components.circuits.figures import discarding
from components.circuits.figures import map as maps
from components.circuits.figures.bars import budget_of, source_bars
from components.circuits.figures.curve import draw_curves, follow
from components.circuits.figures.words import added
from components.circuits.reports.result import BUDGET_GUIDE
from components.circuits.view import CircuitView
from components.shared.maps.chart import Edits
from components.shared.maps.figure import draw, draw_clean
from components.shared.sheet import Sheet
from components.shared.style import Figure, fitted_to_column
from engine import InputError
from engine.circuits.options import rule_notes
from engine.shared.errors import quote

RATES_KEY = "A rate is that of its kind's noisiest location."


def _map(view: CircuitView, evaluator: Evaluator) -> Sheet:
    found = maps.survey(view, evaluator)
    chart, side = maps.chart(view, found, hover=False), len(found.x)
    figure, clean = draw(chart, pixels=500), partial(draw_clean, maps.keyed(chart))
    title = "Logical error of accepted runs" if maps.shows_error(found) else "Discarded runs"
    note = f"Exact on a grid of {side} × {side}, and interpolated between; darker is worse."
    note += f" {RATES_KEY}{found.caveat}"
    if any(trace.get("name") == "Break-even" for trace in figure["data"]):
        note += " At break-even, the error equals the two-qubit rate."
    return Sheet(
        figure, title, note, details=[f"grid{side}"], compares=bool(found.pinned), clean=clean
    )


def _curve(task: str) -> Callable[[CircuitView, Evaluator], Sheet]:
    def sheet(view: CircuitView, evaluator: Evaluator) -> Sheet:
        found = follow(view, evaluator, task)
        note = f"Exact at {len(found.x)} points.{found.caveat}"
        note += " A scale of 1 is the noise above, unscaled." if found.axis == "scale" else ""
        figure, title = draw_curves(view, found, Edits()), "Logical error and discards"
        return Sheet(figure, title, note, height=560, compares=bool(found.pinned))

    return sheet


def _budget(view: CircuitView, evaluator: Evaluator) -> Sheet:
    figure = source_bars(budget_of(evaluator.budget(view.circuit)))
    rows, title = max(3, len(figure["data"][0]["x"])), "What causes the logical error"
    clean = partial(fitted_to_column, figure, 40 + 20 * rows)
    return Sheet(figure, title, BUDGET_GUIDE, height=80 + 36 * rows, compares=False, clean=clean)


def _trade_off(against: str) -> Callable[[CircuitView, Evaluator], Sheet]:
    def sheet(view: CircuitView, evaluator: Evaluator) -> Sheet:
        found = discarding.trade_offs(view, evaluator)
        figure, title = (
            discarding.draw_trade_offs(found, against),
            f"Logical error against {against}",
        )
        return Sheet(figure, title, discarding.caption(found), height=560)

    return sheet


FIGURES: dict[str, Callable[[CircuitView, Evaluator], Sheet]] = {
    "map": _map,
    "curve": _curve("curve"),
    "scaling": _curve("scaling"),
    "budget": _budget,
    "discard": _trade_off("discard"),
    "attempts": _trade_off("attempts"),
}


def main_figure(view: CircuitView) -> str:
    """Name the figure that the page shows large."""
    return "map" if view.has_map else "curve"


def _described(circuit: ChosenCircuit, evaluator: Evaluator) -> str:
    faults = evaluator.problem(circuit).circuit.faults
    return " ".join([f"{circuit.describe()}.", *rule_notes(circuit.options.postselect, faults)])


def export_figure(
    name: str, view: CircuitView, evaluator: Evaluator, *, clean: bool = False
) -> tuple[Figure, str]:
    """Make a figure, captioned or clean, and a file name that has its circuit and its noise."""
    if name not in FIGURES:
        raise InputError(f"A circuit's figures are {', '.join(FIGURES)}; not {quote(name)}.")
    sheet = FIGURES[name](view, evaluator)
    pinned = view.pinned if sheet.compares else None
    caption = [_described(view.circuit, evaluator)]
    caption += [f"Pinned: {_described(pinned, evaluator)}"] if pinned else []
    caption += [sheet.note + added(view.circuit), f"Threshold Explorer {engine.__version__}."]
    details = sheet.file_details(compared=bool(pinned), clean=clean)
    return sheet.dressed(caption, clean=clean), view.circuit.stem(name, *details)
