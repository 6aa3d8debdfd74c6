"""Write one of the first level's networks as a Stim circuit."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, terminal
from components.knill.exports.circuits import stim
from components.knill.view import POINT
from engine.knill.stim_circuits import CIRCUITS


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("name", choices=CIRCUITS)
    knill_options.add(parser, *POINT)


def run(arguments: Namespace) -> None:
    """Run the command."""
    view, _ = knill_options.read(arguments)
    terminal.write([stim(arguments.name, view)])
