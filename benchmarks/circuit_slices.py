"""Trades time for memory on a circuit that is too wide, such as `rp2-d5.stim`.

To postselect a parity is to average two runs that ignore it, in one of which each fault that flips
it counts as negative. So leaving out `k` parities that stay open for long takes up to `k` bits off
the width, for `2**k` runs. This subtracts, which the product never does. The run without signs
bounds every sum, so its ratio to the result says how far rounding errors can be magnified.

    python -m benchmarks.circuit_slices FILE --width 28
"""

import argparse
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np

from benchmarks.timing import report
from cli.terminal import ProgressLine
from components.shared.formatting import duration
from engine.arithmetic.wide import Wide
from engine.circuits.faults import Location
from engine.circuits.planning.folding import Group, fold
from engine.circuits.planning.search import find_order, first_order
from engine.circuits.planning.trellis import Incidence, Trellis
from engine.circuits.problem import Problem, compute_afresh
from engine.circuits.program import Channel
from engine.circuits.rates import Factors
from engine.circuits.reading.circuit import Circuit, read_circuit, text_from
from engine.circuits.running.summing import Sums
from engine.shared import gf2
from engine.shared.progress import silent

_AS_WRITTEN = Factors(Decimal(1), Decimal(1))


def _to_leave_out(trellis: Trellis, width: int) -> list[int]:
    """Pick postselected parities, each the one that narrows the widest steps most."""
    steps, widths, chosen = np.arange(len(trellis.widths)), trellis.widths, list[int]()
    spans = (trellis.opens[:, None] < steps) & (steps <= trellis.closes[:, None])
    spans[trellis.closes == len(trellis.order)] = False
    while widths.max() > width:
        chosen.append(int((spans @ 4.0**widths).argmax()))
        widths = widths - spans[chosen[-1]]
        spans[chosen[-1]] = False
    return chosen


def _restated(
    circuit: Circuit, groups: list[Group], trellis: Trellis, left_out: list[int]
) -> Iterator[tuple[Location, list[int]]]:
    """Yield each location with parities for detectors, and those left out that its faults flip."""
    outputs = trellis.outputs()
    for step, index in enumerate(trellis.order):
        masks = trellis.matrix[:, trellis.columns[step] : trellis.columns[step + 1]].toarray()
        signs = (masks[left_out].T @ (1 << np.arange(len(left_out)))).tolist()
        masks[left_out] = False
        flips = []
        for parities in (np.flatnonzero(mask).tolist() for mask in masks.T):
            bits: set[int] = set()
            for parity in parities:
                bits ^= set(outputs.get(parity, [parity]))
            flips.append(tuple(sorted(bits)))
        for member, rows in groups[index].members:
            location = circuit.faults.locations[member]
            channel = Channel(tuple(rows), location.channel.probabilities, two_qubit=False)
            yield (
                location._replace(channel=channel, flips=tuple(flips)),
                [gf2.combine(signs, row) for row in (0, *rows)],
            )


def _sums(problem: Problem, weights: Wide, allowed: int) -> Sums:
    with problem.running(weights, allowed, silent, wide=False) as run:
        return run.sums


def in_slices(circuit: Circuit, width: int) -> tuple[float, float, float]:
    """Find the acceptance, the logical error, and the most that rounding is magnified by."""
    groups = fold(circuit.faults.locations)
    incidence = Incidence.of(groups, lambda detector: True)
    trellis = Trellis(incidence, find_order(first_order(incidence), width + 4))
    left_out = _to_leave_out(trellis, width)
    locations, signs = zip(*_restated(circuit, groups, trellis, left_out), strict=True)
    faults = circuit.faults._replace(locations=locations, detectors=len(trellis.opens))
    allowed, runs, progress = (8 << width) + 2**24, 2 ** len(left_out), ProgressLine()
    sliced = replace(circuit, faults=faults)
    problem = Problem(sliced, "all", allowed, lambda stage: silent, compute_afresh)
    report("Width: whole, sliced", f"{trellis.width}, {problem.plan.width} in {runs} runs")

    unsigned = problem.weights(_AS_WRITTEN.weights).to_doubles()
    accepted, wrong = [], []
    for run in range(runs):
        progress("Adding up the slices", run / runs)
        weights, factor = unsigned.copy(), 1.0
        for location, flipped, place in zip(locations, signs, problem.plan.places, strict=True):
            own = np.array([(-1) ** (run & x).bit_count() for x in flipped])
            if place:
                weights[place : place + len(own)] *= own
            else:  # It flips nothing but what is left out.
                factor *= own @ np.array(_AS_WRITTEN.weights(location.channel), dtype=float)
        sums = _sums(problem, Wide.of(weights), allowed)
        accepted.append(factor * sums.acceptance.to_doubles()[0])
        wrong.append(accepted[-1] * (sums.wrong / sums.accepted).to_doubles()[0])
    acceptance, errors = math.fsum(accepted) / runs, math.fsum(wrong) / runs
    return acceptance, errors / acceptance, max(accepted[0] / acceptance, wrong[0] / errors)


def main() -> None:
    """Analyse a file as it is written, with every detector postselected."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--width", type=int, default=28, help="the most bits that a run may have")
    arguments, start = parser.parse_args(), time.perf_counter()
    circuit = read_circuit(text_from(arguments.file))
    acceptance, error, magnified = in_slices(circuit, arguments.width)
    report("Acceptance, logical error", f"{acceptance:.14f}, {error:.13e}")
    report("Rounding is magnified by up to", f"{magnified:.3g}")
    report("Time", duration(time.perf_counter() - start))


if __name__ == "__main__":
    main()
