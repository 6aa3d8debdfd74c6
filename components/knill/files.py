"""The file behind each of the page's download buttons."""

from collections.abc import Callable
from functools import partial
from typing import Any

from cache import Results
from components.knill.exports import circuits, data
from components.knill.exports.latex import latex
from components.knill.figures.catalog import FIGURES, export_figure
from components.knill.reports.distillation import file_details, first_round
from components.knill.reports.settings import file_stem
from components.knill.view import View
from components.shared.document import Document
from components.shared.sheet import figure_file
from components.shared.style import CLEAN_MARK
from engine import InputError
from engine.shared.errors import quote

_DOCUMENTS: dict[str, Callable[[View, Results], Document]] = {
    "tables": data.point,
    "grid": data.grid,
    "threshold": data.threshold,
    "cost": data.cost,
    "standard": data.standard,
    "orders": data.orders,
    "check": partial(data.point, check=True),
    "budget": data.budget,
    "ray": data.ray,
    "bias": data.bias,
    "distill": data.distillation,
}
_MOST_ROWS = 350_000
"""More would be too much to pass through a browser tab."""


def export(file: str, view: View, results: Results) -> dict[str, Any]:
    """Make a file such as `grid.csv`: its text, or a figure for the browser to draw."""
    name, _, suffix = file.rpartition(".")
    if (drawn := name.removesuffix(CLEAN_MARK)) in FIGURES and suffix in ("png", "svg"):
        return figure_file(*export_figure(drawn, view, results, clean=drawn != name), suffix)
    details = [_grid_size(view), *view.range_labels] if name == "grid" else []
    details += file_details(view) if name == "distill" else []
    stem = file_stem(name, view.settings, *details)
    return {"stem": stem, "suffix": suffix, "text": _text(name, suffix, view, results)}


def _grid_size(view: View) -> str:
    cnot, prep = view.axes
    if len(cnot) * len(prep) * view.settings.levels > _MOST_ROWS:
        raise InputError("This grid is too large for a browser. Use: threshold-explorer grid")
    return f"{len(cnot)}x{len(prep)}"


def _text(name: str, suffix: str, view: View, results: Results) -> str:
    match name, suffix:
        case _, "csv" | "json" if name in _DOCUMENTS:
            return "".join(_DOCUMENTS[name](view, results).text(suffix))
        case "distill", "stim":
            return first_round(view.distillation(results))
        case _, "stim":
            return circuits.stim(name, view)
        case "tables", "tex":
            return latex(view, results)
        case "noise", "json":
            return view.settings.biased_noise.to_json(indent=True)
    raise InputError(f"There is no export {quote(name)} as {quote(suffix)}.")
