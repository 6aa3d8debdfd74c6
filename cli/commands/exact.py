"""Give a Stim circuit's exact acceptance and logical error, without sampling."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cli import circuit_input, circuit_options, options, terminal
from components.circuits.exports.result import document
from components.circuits.reports.result import report
from components.shared.blocks import Text
from engine import InputError
from engine.circuits import saving
from engine.circuits.analysis import Analyst
from engine.circuits.options import CircuitOptions

_QUESTIONS = (
    "orders",
    "budget",
    "faults",
    "detectors",
    "discard_curve",
    "target",
    "sample",
    "seed",
)


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    text = "a Stim circuit or detector error model, or - for the standard input"
    parser.add_argument("file", metavar="FILE", help=text)
    circuit_options.add(parser)
    options.add_each(parser, circuit_options.NOISE_MODEL | circuit_options.SCHEDULER)
    text = "save the circuit as it is analysed, with its noise and its detectors"
    parser.add_argument("--write", metavar="FILE", help=text)
    parser.add_argument("--orders", action="store_true", help="add the exact fault distance")
    text = "add the sources, gates and lines that cause the error"
    parser.add_argument("--budget", action="store_true", help=text)
    text = "add the N likeliest sets of faults that are accepted and wrong"
    parser.add_argument("--faults", metavar="N", help=text)
    text = "add how often each detector fires, and the result if it were deleted"
    parser.add_argument("--detectors", action="store_true", help=text)
    text = "add every result that --max-discard can give: the error against the discard"
    parser.add_argument("--discard-curve", action="store_true", help=text)
    text = "find the scale of the noise at which the logical error is this, and answer there"
    parser.add_argument("--target", metavar="ERROR", help=text)
    text = "add an estimate from so many shots; a circuit that is too wide is only sampled"
    parser.add_argument("--sample", metavar="SHOTS", help=text)
    parser.add_argument("--seed", metavar="N", help="make the sample repeatable")
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    more = (*_QUESTIONS, *circuit_options.NOISE_MODEL)
    asked = CircuitOptions(**circuit_options.given(arguments, *more))
    text = circuit_input.read_text(arguments.file)
    with terminal.announcing_compilers(), circuit_input.connect(arguments) as workers:
        analyst = circuit_input.make_analyst(arguments, workers)
        if arguments.write is not None:
            _write(arguments, analyst, text, asked)
        result = analyst.analyze(text, asked)
    if not arguments.format:
        terminal.show(report(result, asked))
        return
    terminal.export(document(result, asked, arguments.file), arguments.format)
    if arguments.format == "csv":  # It has no field for them.
        terminal.warn(map(Text, result.notes))


def _write(arguments: Namespace, analyst: Analyst, text: str, asked: CircuitOptions) -> None:
    """Save the circuit before it is analysed, so that one that is too wide is saved too."""
    if arguments.write == "-":
        raise InputError("--write needs a file's name: the standard output has the result.")
    source = None if arguments.file == "-" else Path(arguments.file)
    saving.save(analyst.written(text, asked), arguments.write, source)
    if needed := saving.still_needed(analyst.circuit(text, asked), asked):
        terminal.warn([Text(needed)])
