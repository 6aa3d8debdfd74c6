"""Give the paper's tables for one pair of error rates."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, options, terminal
from components.knill.exports import data
from components.knill.exports.latex import latex
from components.knill.reports import verdict
from components.knill.reports.budget import budget
from components.knill.reports.check import FITS_EXPLAINED, check
from components.knill.reports.settings import describe
from components.knill.reports.tables import GUIDE, tables
from components.knill.view import POINT
from components.shared.blocks import Fold, Text
from engine import InputError


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, *POINT, "digits", pin=True)
    parser.add_argument("--all-cnot-errors", action="store_true", help="list all 15 at each level")
    parser.add_argument("--check", action="store_true", help="add each level's exact CNOT error")
    parser.add_argument("--budget", action="store_true", help="add what the error depends on")
    options.add_formats(parser, "json", "csv", "latex")


def run(arguments: Namespace) -> None:
    """Run the command."""
    if arguments.format == "latex" and (arguments.check or arguments.budget):
        raise InputError("--latex writes the tables alone. Leave out --check and --budget.")
    view, results = knill_options.read(arguments)
    result = results.point(view.settings)
    if arguments.format == "latex":
        terminal.write([latex(view, results)])
    elif arguments.format:
        document = data.point(view, results, check=arguments.check, budget=arguments.budget)
        terminal.export(document, arguments.format)
    else:
        scalable = results.scalable(view.settings)
        outcome = f"{verdict.outcome(result, scalable)} {verdict.price(result)}"
        shown = [
            b for b in tables(view, results) if arguments.all_cnot_errors or not isinstance(b, Fold)
        ]
        shown += [*check(view, results), Text(FITS_EXPLAINED)] if arguments.check else []
        shown += budget(view, results) if arguments.budget else []
        terminal.show([Text(f"{describe(view.settings)}."), Text(outcome), Text(GUIDE), *shown])
    terminal.warn(verdict.warnings(result))
