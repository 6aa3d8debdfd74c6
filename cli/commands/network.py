"""Run a small network of your own, written with the paper's four operations."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from cli import options, terminal
from components.reports.network import network
from engine import InputError
from engine.knill.script import MAX_SCRIPT_LENGTH, SYNTAX


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("file", metavar="FILE", help=f"one operation to a line: {SYNTAX}")
    options.add(parser, "cnot", "prep", "bias", "meas_ratio", "noise")


def run(arguments: Namespace) -> None:
    """Run the command."""
    content = options.read_file(arguments.file, 8 * MAX_SCRIPT_LENGTH)
    try:
        script = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        raise InputError("The network's file is not text in UTF-8 or UTF-16.") from None
    view, results = options.read(arguments)
    terminal.show(network(replace(view, network=script), results))
