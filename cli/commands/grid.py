"""Compute every level over a grid of error rates."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, options, terminal
from components.knill.exports import data
from components.knill.reports.settings import describe
from components.knill.reports.verdict import grid_warnings
from components.knill.view import GRID, SCHEME
from components.shared.blocks import Table, Text
from components.shared.formatting import from_log10, percent, scientific
from engine.knill.physics.level import FAILURE


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, *SCHEME, *GRID)
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    view, results = knill_options.read(arguments)
    grid = view.grid(results)
    if arguments.format:
        terminal.export(data.grid(view, results), arguments.format)
    else:
        errors = grid.log10_max_error(view.settings.levels)
        digits = 6 if view.zoomed else 3
        columns = [percent(cnot, digits) for cnot in grid.cnot]
        rows = [
            [
                percent(prep, digits),
                *(scientific(x) if x <= FAILURE else "fails" for x in map(from_log10, row)),
            ]
            for prep, row in zip(grid.prep, errors, strict=True)
        ]
        title = (
            f"Error of the worst logical gate at level {view.settings.levels}: "
            f"{describe(view.settings, rates=False)}."
        )
        terminal.show([Text(title), Table(["Prep. \\ CNOT", *columns], rows[::-1])])
    terminal.warn(grid_warnings(grid))
