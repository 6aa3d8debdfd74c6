"""Reads a user's circuit, and gets ready to analyse it."""

import sys
from argparse import Namespace
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from cache.circuits import memo
from cli import options
from engine.circuits.analysis import Analyst
from engine.circuits.reading.circuit import text_from
from engine.circuits.reading.parser import MAX_BYTES
from sweeps import cluster
from sweeps.spreading import analyst_on
from sweeps.workers import Workers


def read_input() -> bytes:
    """Read the standard input, but no further than it takes to tell that it is too long."""
    return sys.stdin.buffer.read(MAX_BYTES + 1)


def read_text(file: str) -> str:
    """Read a circuit's file, or for `-` the standard input."""
    return text_from(read_input() if file == "-" else Path(file))


def connect(arguments: Namespace) -> AbstractContextManager[Workers | None]:
    """Reach the workers of `--scheduler`, if it was given."""
    return nullcontext() if arguments.scheduler is None else cluster.connect(arguments.scheduler)


def make_analyst(arguments: Namespace, workers: Workers | None = None) -> Analyst:
    """Get ready to analyse one circuit."""
    results = options.make_results(arguments)
    return analyst_on(workers, results.progress, memo(results))
