"""The page's figures, as Plotly objects."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import plotly.graph_objects as go

from cache import Results, Store
from components.circuits.chosen import ChosenCircuit, clean_name
from components.circuits.evaluator import Evaluator
from components.circuits.figures import catalog as circuits
from components.circuits.view import CircuitView
from components.knill.figures.catalog import FIGURES, export_figure
from components.knill.view import View
from engine import InputError, Settings
from engine.circuits.options import CircuitOptions
from engine.circuits.reading.circuit import is_path, text_from
from engine.shared.errors import quote
from engine.shared.parsing import Typed
from engine.shared.progress import Progress, silent
from engine.shared.ranges import TypedRange


def knill_figure(
    settings: Settings,
    figure: str = "map",
    *,
    clean: bool = False,
    pinned: Settings | None = None,
    level: int | None = None,
    resolution: int | str = "paper",
    cnot_range: TypedRange | None = None,
    prep_range: TypedRange | None = None,
    lines: str | Iterable[str] = "threshold",
    shading: str = "refined",
    cache: bool = True,
    progress: Progress = silent,
) -> go.Figure:
    """Draw one of the figures of Knill's scheme, as the `plot` command does.

    Args:
        settings: The selected point, and its scheme.
        figure: `"map"`, `"paper"`, `"levels"`, `"errors"`, `"independence"`, `"cost"`,
            `"budget"`, `"ray"`, `"bias"` or `"distill"`.
        clean: Draw it for a journal's column, with no title, caption, selection or dots.
        pinned: Other settings, to compare with.
        level: The level that the map shows. By default, the top one.
        resolution: See `compute_grid`.
        cnot_range: See `compute_grid`.
        prep_range: See `compute_grid`.
        lines: Any of `"threshold"`, `"break-even"` and `"both-fits"`. A threshold comes with the
            distillation limit, unless it is `"threshold-only"`.
        shading: `"refined"` adds points along the contours, and `"plain"` only interpolates.
        cache: Share results with the page and the commands, on disk.
        progress: Receives the fraction done, of each stage in turn. Raising from it stops the work.
    """
    if figure not in FIGURES:
        raise InputError(f"The figures are {', '.join(FIGURES)}; not {quote(figure)}.")
    framing = _as_text(
        level=level,
        resolution=resolution,
        cnot_range=cnot_range,
        prep_range=prep_range,
        lines=lines if isinstance(lines, str) else ",".join(lines),
        shading=shading,
    )
    view = replace(
        View.from_params(framing),
        settings=settings.replace(digits=None),
        pinned=pinned and pinned.replace(digits=None),
    )
    view.require_level()
    results = _results(cache, progress)
    return go.Figure(export_figure(figure, view.resolved(results), results, clean=clean)[0])


def circuit_figure(
    circuit: Any,
    figure: str | None = None,
    *,
    clean: bool = False,
    scale: Typed = 1,
    two_qubit: Typed | None = None,
    one_qubit: Typed | None = None,
    postselect: str | int | Iterable[int] = "all",
    memory: str | int = "4GB",
    grid: int | None = None,
    two_qubit_range: TypedRange | None = None,
    one_qubit_range: TypedRange | None = None,
    scale_range: TypedRange | None = None,
    cache: bool = True,
    progress: Progress = silent,
    gauge: bool = False,
    max_discard: Typed | None = None,
    pinned: Any = None,
) -> go.Figure:
    """Draw one of a circuit's figures, as the Circuits page does.

    Args:
        circuit: See `analyze_circuit`, as for the noise, `postselect` and `memory`.
        figure: `"map"`, `"curve"`, `"scaling"`, `"budget"`, `"discard"` or `"attempts"`. By
            default, the map; or the curve, for an error model or a circuit with one kind of noise.
        clean: Draw it for a journal's column, with no title, caption or selection.
        scale: A factor on every fault's probability.
        two_qubit: The selected two-qubit rate.
        one_qubit: The selected one-qubit rate.
        postselect: The detectors to postselect.
        memory: The most that the state may take.
        grid: The map's points per side. By default, as many as are quick.
        two_qubit_range: What that axis spans: `"LOW:HIGH"`, or a pair.
        one_qubit_range: Likewise.
        scale_range: Likewise.
        cache: Share results with the page and the commands, on disk.
        progress: Receives the fraction done, of each stage in turn. Raising from it stops the work.
        gauge: See `analyze_circuit`.
        max_discard: Likewise.
        pinned: Another circuit to compare with, under the same options.
    """
    options = CircuitOptions(
        scale=scale,
        two_qubit=two_qubit,
        one_qubit=one_qubit,
        postselect=postselect,
        memory=memory,
        gauge=gauge,
        max_discard=max_discard,
    )
    framing = _as_text(
        grid=grid,
        two_qubit_range=two_qubit_range,
        one_qubit_range=one_qubit_range,
        scale_range=scale_range,
    )
    view = replace(
        CircuitView.from_params(framing),
        circuit=_chosen(circuit, options),
        pinned=None if pinned is None else _chosen(pinned, options),
    )
    name, evaluator = figure or circuits.main_figure(view), Evaluator(_results(cache, progress))
    return go.Figure(circuits.export_figure(name, view, evaluator, clean=clean)[0])


def _chosen(circuit: Any, options: CircuitOptions) -> ChosenCircuit:
    name = clean_name(Path(circuit).name) if is_path(circuit) else ""
    return ChosenCircuit(text_from(circuit), options, name)


def _as_text(**given: object) -> dict[str, str]:
    """Write options as a link has them, so that the page's readers check them."""
    return {
        name: ":".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
        for name, value in given.items()
        if value is not None
    }


def _results(cache: bool, progress: Progress) -> Results:
    return Results(Store() if cache else None).reporting_to(lambda task, x: progress(x))
