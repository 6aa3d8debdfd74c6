"""Estimate what each level costs, and find the fewest levels for a target error."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, options
from components.knill.exports import data
from components.knill.reports.cost import cost
from components.knill.view import POINT


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, *POINT, "target")
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    knill_options.answer(arguments.format, cost, data.cost, *knill_options.read(arguments))
