"""Give a Stim circuit's exact acceptance and logical error, without sampling."""

from argparse import ArgumentParser, Namespace

from cli import circuit_options, options, terminal
from components.circuits.exports.result import document
from components.circuits.reports.result import report
from components.shared.blocks import Text
from engine.circuits.options import CircuitOptions


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    text = "a Stim circuit or detector error model, or - for the standard input"
    parser.add_argument("file", metavar="FILE", help=text)
    circuit_options.add(parser)
    parser.add_argument("--orders", action="store_true", help="add the exact fault distance")
    parser.add_argument("--budget", action="store_true", help="add what causes the error, by line")
    text = "add an estimate from so many shots; a circuit that is too wide is only sampled"
    parser.add_argument("--sample", metavar="SHOTS", help=text)
    parser.add_argument("--seed", metavar="N", help="make the sample repeatable")
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    asked = CircuitOptions(**circuit_options.given(arguments, "orders", "budget", "sample", "seed"))
    text = circuit_options.read_text(arguments.file)
    with terminal.announcing_compilers():
        result = circuit_options.make_analyst(arguments).analyze(text, asked)
    if not arguments.format:
        terminal.show(report(result, asked))
        return
    terminal.export(document(result, asked, arguments.file), arguments.format)
    if arguments.format == "csv":  # It has no field for them.
        terminal.warn(map(Text, result.notes))
