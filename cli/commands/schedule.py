"""Search for the best spectator schedule at one point."""

from argparse import ArgumentParser, Namespace

from cli import options, terminal
from components.knill.reports.schedule import best_schedule
from components.knill.view import POINT


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    options.add(parser, *POINT)


def run(arguments: Namespace) -> None:
    """Run the command."""
    view, results = options.read(arguments)
    terminal.show(best_schedule(view.settings, results))
