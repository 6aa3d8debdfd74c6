"""Compute the paper's tables, and set them beside the published ones."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, terminal
from components.knill.reports.paper import high_precision, printed_table
from engine import EXAMPLES


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, "digits")


def run(arguments: Namespace) -> None:
    """Run the command."""
    view, results = knill_options.read(arguments)
    printed = [block for n in range(len(EXAMPLES)) for block in printed_table(n, results)]
    terminal.show([*printed, high_precision(results, view.digits)])
