"""Run a small network of your own, written with the paper's four operations."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from cli import knill_options, terminal
from components.knill.reports.network import network
from engine.knill.script import MAX_SCRIPT_LENGTH, SYNTAX
from engine.knill.settings import TIGHT
from engine.shared.text import decode, read_file


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("file", metavar="FILE", help=f"one operation to a line: {SYNTAX}")
    knill_options.add(parser, "cnot", "prep", "bias", "meas_ratio", "noise")
    parser.set_defaults(fit=TIGHT)  # Nothing is fitted here, and this fit refuses no noise shape.


def run(arguments: Namespace) -> None:
    """Run the command."""
    script = decode(read_file(arguments.file, 8 * MAX_SCRIPT_LENGTH - 1))
    view, results = knill_options.read(arguments)
    terminal.show(network(replace(view, network=script), results))
