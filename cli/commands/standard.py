"""Draw up the error budget for standard computation with an outer code."""

from argparse import ArgumentParser, Namespace

from cli import options, terminal
from components.knill.exports import data
from components.knill.reports.standard import standard
from components.knill.view import POINT


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    options.add(parser, *POINT, "tolerance", "gates", "outer_target", "decoder")
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    terminal.answer(arguments.format, standard, data.standard, *options.read(arguments))
