"""Analyse many Stim circuits exactly over ranges of rates, here or on a Dask cluster."""

import glob
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path
from typing import Any

from cli import circuit_input, circuit_options, options, terminal
from components.circuits.reports.sweep import document, notes, report
from components.shared.formatting import count
from engine import InputError
from sweeps.coordinator import Sweep
from sweeps.points import read_points
from sweeps.results import SweepFailure


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.epilog = (
        "A rate or the scale may be LOW:HIGH:N, for N values evenly spaced in the logarithm. Each "
        "finished point is kept in the cache, so the same command resumes an interrupted run."
    )
    text = "Stim circuits or detector error models; - is the standard input"
    parser.add_argument("files", nargs="+", metavar="FILE", help=text)
    circuit_options.add(parser)
    options.add_each(parser, circuit_options.NOISE_MODEL | circuit_options.SCHEDULER)
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    points = read_points(**circuit_options.given(arguments, *circuit_options.NOISE_MODEL))
    results = options.make_results(arguments)
    sweep = Sweep(_circuits(arguments.files), points, results, _say)
    try:
        with terminal.announcing_compilers(), circuit_input.connect(arguments) as workers:
            entries = sweep.run(workers)
    except (KeyboardInterrupt, InputError):
        if sweep.finished and not arguments.no_cache:
            _say(f"Stopped with {count(sweep.finished, 'point')} kept. The same command resumes.")
        raise

    if arguments.format:
        terminal.export(document(entries, points[0]), arguments.format)
        terminal.warn(notes(entries) if arguments.format == "csv" else ())
    elif sweep.finished:
        terminal.show(report(entries))
    sys.stdout.flush()
    if failed := Counter(entry.file for entry in entries if isinstance(entry, SweepFailure)):
        listed = ", ".join(f"{file} ({n:,} of {len(points):,})" for file, n in failed.items())
        raise InputError(f"Some points have no result, for the reasons above: {listed}.")


def _circuits(files: list[str]) -> dict[str, Any]:
    """Name each file once. Patterns are expanded, since Windows leaves that to the program."""
    circuits: dict[str, Any] = {}
    for file in dict.fromkeys(files):
        if file == "-":
            circuits[file] = circuit_input.read_input()
            continue
        matches = sorted(glob.glob(file)) if {"*", "?"} & set(file) else []  # noqa: PTH207
        circuits |= {name: Path(name) for name in matches or [file]}
    return circuits


def _say(message: str) -> None:
    terminal.clear_progress()
    print(message, file=sys.stderr, flush=True)
