"""Distil magic states, 15 to 1, with the top level's noisy gates."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, options, terminal
from components.knill.exports import data
from components.knill.reports.distillation import distillation, first_round, model, warnings
from components.knill.view import POINT
from engine import InputError
from engine.circuits.saving import save


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, *POINT, "decoder", "input_error")
    knill_options.add_as(parser, "--target", "state_target")
    text = "save the first round as a circuit, with its noise, for the exact command"
    parser.add_argument("--write", metavar="FILE", help=text)
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    if arguments.write == "-":
        raise InputError("--write needs a file's name: the standard output has the result.")
    view, results = knill_options.read(arguments)
    with terminal.announcing_compilers():
        found = view.distillation(results)
    if arguments.write is not None:
        save(first_round(found), arguments.write, None)
    knill_options.answer(
        arguments.format,
        lambda *given: [*distillation(*given), *model(found)],
        data.distillation,
        view,
        results,
    )
    terminal.warn(warnings(view, found) if arguments.format else ())
