"""Reads a user's circuit, and gets ready to analyse it."""

import sys
from argparse import Namespace
from pathlib import Path

from cache.circuits import analyst
from cli import options
from engine.circuits.analysis import Analyst
from engine.circuits.reading.circuit import text_from
from engine.circuits.reading.parser import MAX_BYTES


def read_input() -> bytes:
    """Read the standard input, but no further than it takes to tell that it is too long."""
    return sys.stdin.buffer.read(MAX_BYTES + 1)


def read_text(file: str) -> str:
    """Read a circuit's file, or for `-` the standard input."""
    return text_from(read_input() if file == "-" else Path(file))


def make_analyst(arguments: Namespace) -> Analyst:
    """Get ready to analyse one circuit."""
    return analyst(options.make_results(arguments))
