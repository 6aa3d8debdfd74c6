"""The faults of a circuit, traced by Stim where it can.

Stim's own error model will not do: it approximates exclusive faults, and forgets where they were.
But it keeps errors with different tags apart. So each generator of each location is replaced by a
*probe*, an error tagged with its number, and the model of that circuit says what each one flips.

Stim cannot trace rotations, nor detectors that are random. Then `webs.py` reads the probed circuit,
in which a rotation is an `SPP` that is tagged with a number of its own.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import count
from typing import Any, NamedTuple

from engine.circuits.faults import Bits, Faults, Location
from engine.circuits.imports import stim
from engine.circuits.program import Instruction, Program
from engine.circuits.reading import gates, rotations, webs
from engine.circuits.reading.error_model import Marks, check_observable, flipped
from engine.shared.errors import InputError, LineError
from engine.shared.progress import Progress, silent

_PROBE = "[{}](0.25)"
_NO_EFFECT = ("QUBIT_COORDS", "SHIFT_COORDS", "TICK", "I_ERROR", "II_ERROR")
_MODEL_LINE = re.compile(r"^error\[(\d+)\]\S*(.*)$", re.M)
_STRIDE = 16384


class Renumbering:
    """Numbers qubits from 0 as they appear, since Stim's memory goes by the highest number."""

    def __init__(self, first: int = 0) -> None:
        self._numbers: dict[int, int] = defaultdict(count(first).__next__)

    def __call__(self, instruction: Instruction) -> Instruction:
        """Renumber an instruction's qubits."""
        if instruction.name == "MPAD":  # Its targets are results.
            return instruction
        text = gates.QUBIT.sub(
            lambda q: str(self._numbers[int(q[0])]), " ".join(instruction.targets)
        )
        return instruction._replace(targets=tuple(text.split()))


def compacted(program: Program) -> Program:
    """Renumber a circuit's qubits from 0."""
    renumber = Renumbering()
    return program.rewrite(lambda run: map(renumber, run))


class _Probed(NamedTuple):
    """An instruction with probes in place of its noise."""

    template: str
    """Its text, with a field for each probe's number."""
    probes: int
    """How many each group of targets has."""
    groups: list[str]
    results: int
    lookback: int


def _probe(instruction: Instruction, renumber: Renumbering) -> _Probed:
    compact, name = renumber(instruction), instruction.name
    measures = gates.gate(name).produces_measurements
    groups = gates.groups(compact)
    if instruction.channel:
        lines = [list(_probe_lines(name, group, measures)) for group in groups]
        template, probes = "\n".join(line for group in lines for line in group), len(lines[0])
    elif name in (*gates.LINKS, *gates.PAULI_ROWS, *_NO_EFFECT):
        template, probes = "MPAD" + " 0" * len(groups) if measures else "", 0
    elif name == rotations.ROTATION:
        template, probes = f"SPP[{{}}] {compact.targets[0]}", 1
    else:
        # The tag shows in Stim's complaints, and keeps it from fusing neighbouring lines.
        args = compact.args if name == "OBSERVABLE_INCLUDE" else ()
        template, probes = str(compact._replace(tag=f"[line{instruction.line}]", args=args)), 0
    records = [int(target[5:-1]) for target in compact.targets if target.startswith("rec[")]
    named = [" ".join(group) for group in gates.groups(instruction)] if probes else []
    return _Probed(template, probes, named, len(groups) if measures else 0, max(records, default=0))


def _probe_lines(name: str, targets: tuple[str, ...], measures: bool) -> Iterator[str]:
    if name in gates.PAULI_ROWS:
        yield from (f"E{_PROBE} {pauli}{q.lstrip('!')}" for q in targets for pauli in "XZ")
        if measures:
            yield f"MPAD{_PROBE} 0"
    else:
        yield f"{'E' if name in gates.LINKS else name}{_PROBE} {' '.join(targets)}"


def circuit_faults(program: Program, progress: Progress = silent, *, gauge: bool = False) -> Faults:
    """List a circuit's locations, and find what their generators flip.

    A Clifford circuit may have random detectors and observables only with `gauge`.
    """
    program = program.rewrite(lambda run: (step for x in run for step in rotations.lowered(x)))
    renumber, marks = Renumbering(), Marks()
    written = list(program.written())
    probed = {id(instruction): _probe(instruction, renumber) for instruction, _ in written}
    length = sum(times for _, times in written)

    circuit, lines = stim().Circuit(), []
    sites: list[tuple[Instruction, str, list[int]]] = []
    chain: list[int] = []
    detector_lines: list[int] = []
    observable_lines: dict[int, int] = {}
    turns: dict[int, tuple[int, Decimal]] = {}
    complete: dict[int, int] = {}
    probes = results = 0
    for done, instruction in enumerate(program.unrolled(), start=1):
        template, each, groups, new_results, lookback = probed[id(instruction)]
        if lookback > results:
            raise LineError(instruction.line, f"rec[-{lookback}] is before the first measurement.")
        results += new_results
        lines.append(template.format(*range(probes, probes + each * len(groups))))
        for targets in groups:
            numbers, probes = list(range(probes, probes + each)), probes + each
            if instruction.name == gates.LATER_LINK:
                chain += numbers
                continue
            if instruction.name == rotations.ROTATION:
                turns[numbers[0]] = len(sites), instruction.args[0]
                continue
            sites.append((instruction, targets, numbers))
            if instruction.name == gates.FIRST_LINK:
                chain = numbers
        match instruction.name:
            case "DETECTOR":
                marks.declare(instruction, len(detector_lines))
                complete[len(detector_lines)] = len(sites)
                detector_lines.append(instruction.line)
            case "OBSERVABLE_INCLUDE":
                check_observable(instruction, int(instruction.args[0]))
                observable_lines[int(instruction.args[0])] = instruction.line
                complete[~int(instruction.args[0])] = len(sites)
            case "SHIFT_COORDS":
                marks.shift(instruction)
        if done % _STRIDE == 0 or done == length:
            circuit.append_from_stim_program_text("\n".join(lines))
            lines.clear()
            progress(0.3 * done / length)

    flips: Sequence[Bits] | Mapping[int, Bits] | None = None
    found = None
    try:
        flips = None if turns else _by_stim(circuit, probes, progress)
    except (ValueError, IndexError) as error:
        if not (gauge and "non-deterministic" in str(error)):
            raise _explain(str(error), detector_lines, observable_lines, sites) from None
    if flips is None:
        flips, found = webs.trace(circuit, turns, complete)
    locations = tuple(
        Location(x.line, x.name + x.tag, targets, x.channel, tuple(flips[n] for n in numbers))
        for x, targets, numbers in sites
        if x.channel
    )
    observables = max(observable_lines, default=-1) + 1
    return Faults(locations, len(detector_lines), observables, frozenset(marks.marked), webs=found)


def _by_stim(circuit: Any, probes: int, progress: Progress) -> list[Bits]:
    flips: list[Bits] = [()] * probes
    for done, found in enumerate(_MODEL_LINE.finditer(str(circuit.detector_error_model()))):
        flips[int(found[1])] = flipped(found[2].split())
        if done % _STRIDE == 0:
            progress(0.6 + 0.4 * done / probes)
    return flips


def _explain(
    complaint: str,
    detector_lines: list[int],
    observable_lines: dict[int, int],
    sites: list[tuple[Instruction, str, list[int]]],
) -> InputError:
    """Turn Stim's complaint about the probed circuit into one about the user's."""
    if random := re.search(r"non-deterministic.*?\b([DL])(\d+)\b", complaint, re.S):
        kind, index = random[1], int(random[2])
        noun, lines = (
            ("Detector", detector_lines) if kind == "D" else ("Observable", observable_lines)
        )
        if not lines[index]:  # It is not in the file.
            problem = "is random even without noise, so it cannot show an error."
            return InputError(f"An observable that is postselected {problem}", "postselect")
        return LineError(
            lines[index],
            f"{noun} {kind}{index} is random even without noise, so it cannot show an error. "
            "Check which measurements it includes, and their bases. If it is meant to be random, "
            "allow that (--gauge).",
        )
    cause = complaint.partition("\n")[0][:200]
    if not (tag := re.search(r"which is \w+\[(line)?(\d+)\]", complaint)):
        return InputError(f"Stim cannot analyse this circuit: {cause}")
    number = int(tag[2])
    line = number if tag[1] else next(x.line for x, _, probes in sites if number in probes)
    return LineError(line, cause)
