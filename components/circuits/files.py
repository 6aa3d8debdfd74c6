"""The file behind each of the Circuits page's download buttons."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from cache import Results
from components.circuits.admission import VisitorAdmission
from components.circuits.chosen import KINDS, MODEL_RATE, ChosenCircuit
from components.circuits.evaluator import Evaluator
from components.circuits.exports.result import document
from components.circuits.figures.bars import budget_of
from components.circuits.figures.catalog import FIGURES, export_figure
from components.circuits.figures.curve import follow
from components.circuits.figures.diagram import diagram
from components.circuits.figures.map import survey
from components.circuits.figures.marking import marked_diagram
from components.circuits.view import CircuitView
from components.shared.document import Document, Row, file_label
from components.shared.formatting import from_log10
from components.shared.maps.window import Floats
from components.shared.sheet import figure_file
from components.shared.style import CLEAN_MARK
from engine import InputError
from engine.circuits.questions.scanning import Scan
from engine.shared.decimals import context
from engine.shared.errors import quote

_COLUMNS = ("logical_error", "discard", "acceptance")


def export(file: str, view: CircuitView, results: Results) -> dict[str, Any]:
    """Make a file such as `map.csv`: its text, or a figure for the browser to draw."""
    name, _, suffix = file.rpartition(".")
    circuit, evaluator = view.circuit, Evaluator(results, VisitorAdmission(dict(view.decisions)))
    match name, suffix:
        case _, "png" | "svg" if (drawn := name.removesuffix(CLEAN_MARK)) in FIGURES:
            return figure_file(*export_figure(drawn, view, evaluator, clean=drawn != name), suffix)
        case "diagram", "svg":
            text = marked_diagram(view, evaluator).svg if view.shows_mark else diagram(circuit.text)
        case "analysed", "stim":
            text = evaluator.analyst.written(circuit.text, evaluator.options(circuit))
            suffix = "dem" if circuit.outline.is_error_model else "stim"
        case _, "csv" | "json":
            text = "".join(_document(name, view, evaluator).text(suffix))
        case _:
            raise InputError(f"There is no export {quote(file)}.")
    return {"stem": circuit.stem(name), "suffix": suffix, "text": text}


def _document(name: str, view: CircuitView, evaluator: Evaluator) -> Document:
    circuit = view.circuit
    match name:
        case "tables":
            return document(*evaluator.answer(circuit), circuit.title)
        case "budget":
            return document(
                evaluator.budget(circuit), circuit.at(budget=True).options, circuit.title
            )
        case "gates":
            result = evaluator.budget(circuit)
            if not (gates := budget_of(result).gates):
                raise InputError(result.notes[-1])
            whole = document(result, circuit.options, circuit.title)
            return Document(whole.settings, {}, map(vars, gates), "gates")
        case "failures":
            result = evaluator.failures(circuit, view.faults)
            return document(result, circuit.at(faults=view.faults).options, circuit.title)
        case "detectors":
            return document(evaluator.detectors(circuit), circuit.options, circuit.title)
        case "target":
            result = evaluator.target(circuit, view.wanted_error)
            return document(result, circuit.options, circuit.title)
        case "discard" | "attempts":
            points = evaluator.discard_curve(circuit)
            result = replace(evaluator.chances(circuit), discard_curve=points)
            return document(result, circuit.options, circuit.title)
        case "sample" if view.seed:
            result = evaluator.sample(circuit, view.shots, view.seed)
            return document(result, circuit.options, circuit.title)
        case "map":
            grid = survey(view, evaluator)
            side = len(grid.x)
            axes = {KINDS[0]: grid.x[None].repeat(side, 0).ravel(), KINDS[1]: grid.y.repeat(side)}
            return _points(circuit, axes, grid.values, ())
        case "curve" | "scaling":
            curve = follow(view, evaluator, name)
            fixed = KINDS if curve.axis == "scale" else ()
            return _points(circuit, {curve.axis: curve.x}, curve.values, fixed)
    raise InputError(f"There are no values of {quote(name)} to export.")


def _points(
    circuit: ChosenCircuit, axes: Mapping[str, Floats], values: Scan, fixed: tuple[str, ...]
) -> Document:
    """Export a row for each point. Its settings have the `fixed` options."""

    def rows() -> Iterator[Row]:
        for index, logarithms in enumerate(zip(*(x.tolist() for x in values), strict=True)):
            place = {name: float(axis[index]) for name, axis in axes.items()}
            yield place | dict(zip(_COLUMNS, map(_probability, logarithms), strict=True))

    settings = {name: getattr(circuit.options, name) for name in (*fixed, "postselect")}
    settings |= {"gauge": True} if circuit.options.gauge else {}
    for name in ("noise_model", MODEL_RATE, "max_discard"):
        if name not in axes and (value := getattr(circuit.options, name)) is not None:
            settings[name] = value
    return Document({"file": file_label(circuit.title), **settings}, {}, rows(), "points")


def _probability(logarithm: float) -> Decimal | None:
    if math.isnan(logarithm):
        return None
    # Later digits are the logarithm's rounding, and would pad a value that was cut shorter.
    return context(13).normalize(from_log10(logarithm)) if math.isfinite(logarithm) else Decimal(0)
