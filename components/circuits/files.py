"""The file behind each of the Circuits page's download buttons."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import engine
from cache import Results
from components.circuits.admission import Gate
from components.circuits.bench import Bench
from components.circuits.diagram import diagram
from components.circuits.exports.result import document, file_label
from components.circuits.figures.catalog import FIGURES, export_figure
from components.circuits.figures.curve import follow
from components.circuits.figures.map import survey
from components.circuits.subject import KINDS, Subject
from components.circuits.view import CircuitView
from components.knill.exports.data import Document, Row
from components.shared.formatting import from_log10
from components.shared.maps.window import Floats
from components.shared.style import CLEAN_MARK, scale_for
from engine import InputError
from engine.circuits.rates import rescaled
from engine.circuits.scanning import Scan
from engine.shared.errors import quote

_COLUMNS = ("logical_error", "discard", "acceptance")


def export(file: str, view: CircuitView, results: Results) -> dict[str, Any]:
    """Make a file such as `map.csv`: its text, or a figure for the browser to draw."""
    name, _, suffix = file.rpartition(".")
    subject, bench = view.subject, Bench(results, Gate(dict(view.orders)))
    stem = subject.stem(name)
    content: dict[str, Any]
    match name, suffix:
        case _, "png" | "svg" if (drawn := name.removesuffix(CLEAN_MARK)) in FIGURES:
            figure, stem = export_figure(drawn, view, bench, clean=drawn != name)
            content = {"figure": figure, "scale": scale_for(suffix, figure["layout"]["width"])}
        case "diagram", "svg":
            content = {"text": diagram(subject.text)}
        case "analysed", "stim":
            content = {"text": as_analysed(subject, bench)}
            suffix = "dem" if subject.outline.is_error_model else "stim"
        case _, "csv" | "json":
            content = {"text": "".join(_document(name, view, bench).text(suffix))}
        case _:
            raise InputError(f"There is no export {quote(file)}.")
    return {"file": {"stem": stem, "suffix": suffix, **content}}


def as_analysed(subject: Subject, bench: Bench) -> str:
    """Write a circuit with its noise rescaled, and with whatever was added to it."""
    options = bench.options(subject)
    program = bench.analyst.circuit(subject.text, options).program
    header = f"# Threshold Explorer {engine.__version__}. {subject.describe()}."
    return f"{header}\n{rescaled(program, bench.analyst.factors(subject.text, options))}"


def _document(name: str, view: CircuitView, bench: Bench) -> Document:
    subject = view.subject
    match name:
        case "tables":
            return document(*bench.answer(subject), subject.title)
        case "budget":
            return document(bench.budget(subject), subject.at(budget=True).options, subject.title)
        case "sample" if view.seed:
            result = bench.sample(subject, view.shots, view.seed)
            return document(result, subject.options, subject.title)
        case "map":
            grid = survey(view, bench)
            side = len(grid.x)
            axes = {KINDS[0]: grid.x[None].repeat(side, 0).ravel(), KINDS[1]: grid.y.repeat(side)}
            return _points(subject, axes, grid.values, ())
        case "curve" | "scaling":
            curve = follow(view, bench, name)
            fixed = KINDS if curve.axis == "scale" else ()
            return _points(subject, {curve.axis: curve.x}, curve.values, fixed)
    raise InputError(f"There are no values of {quote(name)} to export.")


def _points(
    subject: Subject, axes: Mapping[str, Floats], values: Scan, fixed: tuple[str, ...]
) -> Document:
    """Export a row for each point. Its settings have the `fixed` options."""

    def rows() -> Iterator[Row]:
        for index, logarithms in enumerate(zip(*(x.tolist() for x in values), strict=True)):
            place = {name: float(axis[index]) for name, axis in axes.items()}
            yield place | dict(zip(_COLUMNS, map(_probability, logarithms), strict=True))

    settings = {name: getattr(subject.options, name) for name in (*fixed, "postselect")}
    return Document({"file": file_label(subject.title), **settings}, {}, rows(), "points")


def _probability(logarithm: float) -> Decimal | None:
    if math.isnan(logarithm):
        return None
    return from_log10(logarithm) if math.isfinite(logarithm) else Decimal(0)
