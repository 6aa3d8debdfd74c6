"""Draw up the error budget for standard computation with an outer code."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, options
from components.knill.exports import data
from components.knill.reports.standard import standard
from components.knill.view import POINT


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, *POINT, "tolerance", "gates", "outer_target", "decoder")
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    knill_options.answer(arguments.format, standard, data.standard, *knill_options.read(arguments))
