"""What `plot` does when it is given a circuit's file. The analysis is imported only then."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from cli import circuit_options, options, terminal
from components.shared.style import Figure
from engine import InputError

FIGURES = ("map", "curve", "scaling", "budget", "discard", "attempts")
_NOISE = ("two_qubit", "one_qubit", "scale")
_RANGES = {f"{axis}_range": axis for axis in _NOISE}
_CHOICES = (*_NOISE, "postselect", "max_discard", *circuit_options.NOISE_MODEL)
_PINNABLE = ("file", *_CHOICES)
OPTIONS = (*_CHOICES, "memory", "time_limit", "gauge", *_RANGES)
"""Those that only a circuit takes."""


def add(parser: ArgumentParser) -> None:
    """Add the file, and its options."""
    text = "a Stim circuit or detector error model to draw, in place of Knill's scheme"
    parser.add_argument("file", nargs="?", metavar="FILE", help=text)
    text = (
        f"--figure is one of {', '.join(FIGURES)}; --resolution is the map's points per side; and "
        f"--pin changes one of {', '.join(_PINNABLE)}."
    )
    group = parser.add_argument_group("with a FILE", text)
    circuit_options.add(group, cache=False)
    options.add_each(group, circuit_options.NOISE_MODEL)
    for name, axis in _RANGES.items():
        text = f"what the {axis.replace('_', '-')} axis spans (around the file's own noise)"
        group.add_argument(options.flag(name), metavar="LOW:HIGH", help=text)


def draw(arguments: Namespace, *, clean: bool) -> Figure:
    """Make the figure that the arguments ask for."""
    from cli import circuit_input
    from components.circuits.chosen import ChosenCircuit, clean_name
    from components.circuits.evaluator import Evaluator
    from components.circuits.figures.catalog import export_figure, main_figure
    from components.circuits.view import CircuitView
    from engine.circuits.options import CircuitOptions

    given = {"file": arguments.file} | circuit_options.given(
        arguments, *circuit_options.NOISE_MODEL
    )
    changes = options.read_pins(arguments.pin, _PINNABLE, "With a file, ")
    framing = {name: getattr(arguments, name) for name in _RANGES} | {"grid": arguments.resolution}
    view = CircuitView.from_params({name: text for name, text in framing.items() if text})
    read = cache(circuit_input.read_text)  # The standard input can be read only once.

    def circuit(file: str, **chosen: Any) -> ChosenCircuit:
        name = "Standard input" if file == "-" else clean_name(Path(file).name)
        text, asked = read(file), CircuitOptions(**chosen)
        if asked.noise_model:  # A figure's axes rescale a file's own noise, so it is written in.
            model = CircuitOptions(
                noise_model=asked.noise_model, rate=asked.rate, gauge=asked.gauge
            )
            text = circuit_input.make_analyst(arguments).written(text, model)
            name += f" with {asked.noise_model} noise"
        return ChosenCircuit(text, asked.replace(noise_model=None, rate=None), name)

    view = replace(
        view, circuit=circuit(**given), pinned=circuit(**given | changes) if changes else None
    )
    name = arguments.figure or main_figure(view)
    for option, axis in _RANGES.items():
        if framing[option] and axis not in view.axes_of(name):
            raise InputError(f"{options.flag(option)}: the {name} has no such axis.")
    evaluator = Evaluator(options.make_results(arguments))
    with terminal.announcing_compilers():
        return export_figure(name, view, evaluator, clean=clean)[0]
