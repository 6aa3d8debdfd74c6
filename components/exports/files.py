"""The file behind each of the page's download buttons. `assets/downloads.js` saves it."""

from typing import Any

from cache import Results
from components.exports import circuits, data
from components.exports.latex import latex
from components.figures.catalog import FIGURES, export_figure, scale_for
from components.formatting import file_stem
from components.view import View
from engine import InputError
from engine.errors import quote
from engine.grid import axes

_DOCUMENTS = {
    "tables": data.point,
    "grid": data.grid,
    "threshold": data.threshold,
    "cost": data.cost,
    "standard": data.standard,
    "orders": data.orders,
}
_MOST_ROWS = 350_000
"""More would be too much to pass through a browser tab."""


def export(file: str, view: View, results: Results) -> dict[str, Any]:
    """Make a file such as `grid.csv`: its text, or a figure for the browser to draw."""
    name, _, suffix = file.rpartition(".")
    if name in FIGURES and suffix in ("png", "svg"):
        figure, stem = export_figure(name, view, results)
        return {
            "file": {"stem": stem, "suffix": suffix, "figure": figure, "scale": scale_for(suffix)}
        }

    details = []
    if name == "grid":
        cnot, prep = axes(view.settings, view.resolution)
        details.append(f"{len(cnot)}x{len(prep)}")
        if len(cnot) * len(prep) * view.settings.levels > _MOST_ROWS:
            raise InputError("This grid is too large for a browser. Use: threshold-explorer grid")
    if name in _DOCUMENTS and suffix in ("csv", "json"):
        text = "".join(_DOCUMENTS[name](view, results).text(suffix))
    elif suffix == "stim":
        text = circuits.stim(name, view)
    elif file == "tables.tex":
        text = latex(view, results)
    elif file == "noise.json":
        text = view.settings.biased_noise.to_json(indent=True)
    else:
        raise InputError(f"There is no export {quote(file)}.")
    return {
        "file": {"stem": file_stem(name, view.settings, *details), "suffix": suffix, "text": text}
    }
