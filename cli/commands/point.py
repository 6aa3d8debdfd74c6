"""Give the paper's tables for one pair of error rates."""

from argparse import ArgumentParser, Namespace

from cli import options, terminal
from components.exports import data
from components.exports.latex import latex
from components.formatting import describe
from components.reports import verdict
from components.reports.blocks import Fold, Text
from components.reports.tables import GUIDE, tables
from components.view import POINT


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    options.add(parser, *POINT, "digits", pin=True)
    parser.add_argument("--all-cnot-errors", action="store_true", help="list all 15 at each level")
    options.add_formats(parser, "json", "csv", "latex")


def run(arguments: Namespace) -> None:
    """Run the command."""
    view, results = options.read(arguments)
    result = results.point(view.settings)
    if arguments.format == "latex":
        terminal.write([latex(view, results)])
    elif arguments.format:
        terminal.export(data.point(view, results), arguments.format)
    else:
        outcome = verdict.outcome(result, results.scalable(view.settings))
        shown = [
            b for b in tables(view, results) if arguments.all_cnot_errors or not isinstance(b, Fold)
        ]
        terminal.show([Text(f"{describe(view.settings)}."), Text(outcome), Text(GUIDE), *shown])
    terminal.warn(verdict.warnings(result))
