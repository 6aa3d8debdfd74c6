"""Find the threshold on one ray (with --levels, each level's own too), or the whole curve."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, options, terminal
from components.knill.exports import data
from components.knill.reports.threshold import PSEUDO_DEFINITION, pseudo_thresholds, rays
from components.knill.view import SCHEME
from components.shared.blocks import Text
from engine.knill.threshold import read_ratio


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument(
        "--ratio", metavar="K", help="preparation error over CNOT error, such as 4/15"
    )
    knill_options.add(parser, *SCHEME, pin=True)
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    ratio = None if arguments.ratio is None else read_ratio(arguments.ratio)
    view, results = knill_options.read(arguments)
    pseudo = ratio is not None and arguments.levels is not None
    if arguments.format:
        terminal.export(data.threshold(view, results, ratio, pseudo=pseudo), arguments.format)
    else:
        more = [Text(PSEUDO_DEFINITION), *pseudo_thresholds(view, results, ratio)] if pseudo else []
        terminal.show([*rays(view, results, ratio), *more])
    if arguments.levels is not None and not pseudo:
        terminal.warn([Text("--levels adds pseudo-thresholds only with --ratio.", "warning")])
