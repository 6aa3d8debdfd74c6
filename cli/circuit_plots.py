"""What `plot` does when it is given a circuit's file."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from cli import circuit_options, terminal
from components.circuits.chosen import ChosenCircuit, clean_name
from components.circuits.evaluator import Evaluator
from components.circuits.figures.catalog import export_figure, main_figure
from components.circuits.view import AXES, NOISE, CircuitView
from components.shared.style import Figure
from engine import InputError
from engine.circuits.options import CircuitOptions
from engine.shared.errors import quote

_RANGES = {limits.field: axis for axis, limits in AXES.items()}
_PINNABLE = ("file", *NOISE, "postselect")
OPTIONS = (*NOISE, "postselect", "memory", *_RANGES)
"""Those that only a circuit takes."""


def add(parser: ArgumentParser) -> None:
    """Add the file, and its options."""
    text = "a Stim circuit or detector error model to draw, in place of Knill's scheme"
    parser.add_argument("file", nargs="?", metavar="FILE", help=text)
    text = (
        "--figure is map, curve, scaling or budget; --resolution is the map's points per side; and "
        f"--pin changes one of {', '.join(_PINNABLE)}."
    )
    group: Any = parser.add_argument_group("with a FILE", text)
    circuit_options.add(group, cache=False)
    for name, axis in _RANGES.items():
        text = f"what the {axis.replace('_', '-')} axis spans (around the file's own noise)"
        group.add_argument(f"--{name.replace('_', '-')}", metavar="LOW:HIGH", help=text)


def draw(arguments: Namespace, *, clean: bool) -> Figure:
    """Make the figure that the arguments ask for."""
    given = {"file": arguments.file} | circuit_options.given(arguments)
    changes = dict(map(_read_change, arguments.pin or ()))
    framing = {name: getattr(arguments, name) for name in _RANGES} | {"grid": arguments.resolution}
    view = CircuitView.from_params({name: text for name, text in framing.items() if text})
    read = cache(circuit_options.read_text)  # The standard input can be read only once.

    def circuit(file: str, **options: Any) -> ChosenCircuit:
        name = "Standard input" if file == "-" else clean_name(Path(file).name)
        return ChosenCircuit(read(file), CircuitOptions(**options), name)

    view = replace(
        view, circuit=circuit(**given), pinned=circuit(**given | changes) if changes else None
    )
    name = arguments.figure or main_figure(view)
    for option, axis in _RANGES.items():
        if framing[option] and axis not in view.axes_of(name):
            raise InputError(f"--{option.replace('_', '-')}: the {name} has no such axis.")
    evaluator = Evaluator(circuit_options.make_results(arguments))
    with terminal.announcing_compilers():
        return export_figure(name, view, evaluator, clean=clean)[0]


def _read_change(change: str) -> tuple[str, str]:
    name, equals, text = change.partition("=")
    if not equals or (name := name.replace("-", "_")) not in _PINNABLE:
        raise InputError(
            f"With a file, --pin takes NAME=VALUE for one of {', '.join(_PINNABLE)}; "
            f"not {quote(change)}."
        )
    return name, text
