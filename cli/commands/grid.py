"""Compute every level over a grid of error rates."""

from argparse import ArgumentParser, Namespace

from cli import options, terminal
from components.exports import data
from components.formatting import describe, from_log10, percent, scientific
from components.reports.blocks import Table, Text
from components.reports.verdict import grid_warnings
from components.view import SCHEME
from engine.knill.physics.level import FAILURE


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    options.add(parser, *SCHEME, "resolution")
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    view, results = options.read(arguments)
    grid = results.grid(view.settings, view.resolution)
    if arguments.format:
        terminal.export(data.grid(view, results), arguments.format)
    else:
        errors = grid.log10_max_error(view.settings.levels)
        rows = [
            [
                percent(prep),
                *(scientific(x) if x <= FAILURE else "fails" for x in map(from_log10, row)),
            ]
            for prep, row in zip(grid.prep, errors, strict=True)
        ]
        title = (
            f"Error of the worst logical gate at level {view.settings.levels}: "
            f"{describe(view.settings, rates=False)}."
        )
        terminal.show([Text(title), Table(["Prep. \\ CNOT", *map(percent, grid.cnot)], rows[::-1])])
    terminal.warn(grid_warnings(grid))
