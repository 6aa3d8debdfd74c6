"""Search for the best spectator schedule at one point."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, terminal
from components.knill.reports.schedule import best_schedule
from components.knill.view import POINT


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, *POINT)


def run(arguments: Namespace) -> None:
    """Run the command."""
    view, results = knill_options.read(arguments)
    terminal.show(best_schedule(view.settings, results))
