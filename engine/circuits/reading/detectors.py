"""Finds the detectors of a circuit that declares none.

Stim gives a basis of the parities of results that are certain without noise. But a detector plus
an observable is certain too, and which of the two is postselected changes the answer. So the basis
is changed for the most local one: that which the fewest faults can flip.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from engine.circuits.faults import Location
from engine.circuits.program import Instruction, Program
from engine.circuits.reading import gates, records
from engine.circuits.reading.tracing import circuit_faults
from engine.circuits.reading.writing import stim_circuit
from engine.shared import gf2
from engine.shared.errors import InputError
from engine.shared.progress import Progress, part, silent

_MOST_RESULTS = 25_000
"""The search takes time and memory that grow as the square of this."""
_NEIGHBOURS = 9
"""A parity is tried with every sum of so many others. With no more than that, the basis is best."""
_INPUT_LINE = -1


class _Parity(NamedTuple):
    """A sum of results. Each field has a bit for each of its kind, in the order that they run."""

    results: int
    faults: int
    """The faults that flip it."""
    inputs: int
    """The Paulis on freshly prepared data qubits that flip it."""

    def __xor__(self, other: "_Parity") -> "_Parity":
        return _Parity(*(ours ^ theirs for ours, theirs in zip(self, other, strict=True)))

    @property
    def start(self) -> int:
        return (self.faults & -self.faults).bit_length()

    def size(self) -> tuple[int, int, int]:
        """Rank by locality. Of two equals, one that reaches back less far compares results."""
        return self.faults.bit_count(), -self.start, self.results.bit_count()


def find_detectors(program: Program, progress: Progress = silent) -> tuple[Instruction, ...]:
    """List the lines that would declare a noisy Clifford circuit's detectors, at its end."""
    circuit_faults(program)  # Its complaints name their lines, and those of Stim's search do not.
    circuit = stim_circuit(program)
    if (count := circuit.num_measurements) > _MOST_RESULTS:
        raise InputError(
            f"The circuit has no DETECTOR, and with {count:,} measurements (the limit is "
            f"{_MOST_RESULTS:,}) they cannot be searched for. Declare them."
        )
    certain = [
        sum(1 << count + target.value for target in detector.targets_copy())
        for detector in circuit.missing_detectors()
    ]
    if not certain:
        return ()
    record = records.read(program)
    readout, data = _readout(record)
    probed = _with_inputs(program, data)
    probed = probed._replace(body=(*probed.body, *(record.detector(x) for x in certain)))
    locations = circuit_faults(probed, part(progress, 0, 2)).locations
    faults = _flipping(_outcomes(x for x in locations if x.line != _INPUT_LINE))
    inputs = _flipping(flips for x in locations if x.line == _INPUT_LINE for flips in x.flips)

    def parity(bit: int, results: int) -> _Parity:
        return _Parity(results, faults.get(bit, 0), inputs.get(bit, 0))

    checks = [parity(bit, results) for bit, results in enumerate(certain)]
    observables = [parity(~i, x) for i, x in record.observables.items() if i not in record.paulis]
    if (of_code := _checks_of_code(checks, observables, readout)) is not None:
        found = _most_local(of_code, part(progress, 1, 2))
    else:
        found = _most_local([*checks, *observables], part(progress, 1, 2))
        found = list(_independent(found, of=observables))
    if record.paulis:
        found = _without_readouts(found, [faults.get(~i, 0) for i in record.paulis], locations)
    return tuple(record.detector(results) for results in sorted(x.results for x in found))


def _readout(record: records.Record) -> tuple[int, set[int]]:
    """Find the results of the lines that observables draw on, and their *data qubits*."""
    used = 0
    for results in record.observables.values():
        used |= results
    lines = [(x, results) for x, results in record.measurements() if results & used]
    data = gates.qubits([target for x, _ in lines if x.name != "MPAD" for target in x.targets])
    return sum(results for _, results in lines), data


def _with_inputs(program: Program, data: set[int]) -> Program:
    """Let every Pauli befall the data qubits, at the start and whenever they are reset."""

    def paulis(qubits: set[int]) -> Iterator[Instruction]:
        targets = tuple(map(str, sorted(qubits)))
        noise = Instruction(_INPUT_LINE, "DEPOLARIZE1", "", (Decimal("0.5"),), targets)
        return gates.with_channels([noise])

    def after_resets(run: list[Instruction]) -> Iterator[Instruction]:
        for instruction in run:
            yield instruction
            if gates.gate(instruction.name).is_reset:
                yield from paulis(data & gates.qubits(instruction.targets))

    return program._replace(body=(*paulis(data), *program.rewrite(after_resets).body))


def _outcomes(locations: Iterable[Location]) -> Iterator[set[int]]:
    """Yield what each fault that can happen flips."""
    for location in locations:
        for row, probability in zip(
            location.channel.rows, location.channel.probabilities, strict=True
        ):
            if probability:
                flipped: set[int] = set()
                for place, flips in enumerate(location.flips):
                    if row >> place & 1:
                        flipped.symmetric_difference_update(flips)
                yield flipped


def _flipping(faults: Iterable[Iterable[int]]) -> dict[int, int]:
    """Find the faults that flip each detector and observable."""
    places: dict[int, list[int]] = {}
    for place, flips in enumerate(faults):
        for bit in flips:
            places.setdefault(bit, []).append(place)
    bands = ((bit, gf2.Band.of(np.array(found))) for bit, found in places.items())
    return {bit: band.bits << band.start for bit, band in bands}


def _checks_of_code(
    checks: list[_Parity], observables: list[_Parity], readout: int
) -> list[_Parity] | None:
    """Find the checks, if the circuit is a code: its earlier results fix all but the observables.

    What a logical operator on the data flips then only repeats an observable, however few faults
    can flip it: one data qubit of a repetition code, say, after a single round.
    """
    everything = [*checks, *observables]
    inputs = [x.inputs for x in everything]
    earlier = gf2.eliminate(x.results & readout for x in everything).kernel
    fixed = gf2.eliminate(_picked(inputs, recipe) for recipe in earlier).basis
    logical = gf2.eliminate(gf2.remainder(x.inputs, fixed) for x in observables)
    if not fixed or len(logical.basis) < gf2.rank(x.results for x in observables):
        return None
    found = []
    for check in checks:
        free = gf2.remainder(check.inputs, fixed)
        if gf2.remainder(free, logical.basis):
            return None
        recipe = gf2.combine(logical.recipes, gf2.coordinates(free, logical.basis))
        found.append(_plus(check, observables, recipe))
    return found


def _picked(vectors: Sequence[int], recipe: int) -> int:
    """Be `gf2.combine`, for a recipe that picks a few of very many."""
    return gf2.combine((vectors[x.bit_length() - 1] for x in gf2.units(recipe)), -1)


def _plus(parity: _Parity, others: Sequence[_Parity], recipe: int) -> _Parity:
    for unit in gf2.units(recipe):
        parity ^= others[unit.bit_length() - 1]
    return parity


def _most_local(parities: list[_Parity], progress: Progress) -> list[_Parity]:
    """Find a basis in which no parity is made smaller by adding others that are near it."""
    basis = _starting_apart(parities)
    starts = np.array([x.start for x in basis])
    ends = np.array([x.faults.bit_length() for x in basis])
    unsettled = set(range(len(basis)))
    while unsettled:
        progress(1 - len(unsettled) / len(basis))
        parity = basis[index := unsettled.pop()]
        near = (starts <= ends[index]) & (ends >= starts[index]) & (ends > 0)
        near |= len(basis) <= _NEIGHBOURS + 1
        near[index] = False
        others = np.flatnonzero(near).tolist()
        best = _smallest(parity, [basis[other] for other in others])
        if best != parity:
            basis[index], starts[index], ends[index] = best, best.start, best.faults.bit_length()
            unsettled.update([index, *others])
    return sorted(basis, key=_Parity.size)


def _starting_apart(parities: list[_Parity]) -> list[_Parity]:
    """Turn the results of a check that is repeated into their differences."""
    by_start: dict[int, _Parity] = {}
    unflipped = []
    for parity in sorted(parities, reverse=True):
        left = parity
        while left.faults and (other := by_start.get(start := left.start)):
            by_start[start], left = min(left, other), left ^ other
        if left.faults:
            by_start[left.start] = left
        elif left.results:
            unflipped.append(left)
    return [*by_start.values(), *unflipped]


def _smallest(parity: _Parity, near: list[_Parity]) -> _Parity:
    """Try a parity with every sum of those that are most like it."""

    def unlike(other: _Parity) -> tuple[bool, int]:
        return not other.faults & parity.faults, (other.faults ^ parity.faults).bit_count()

    others = sorted(near, key=unlike)[:_NEIGHBOURS]
    skipped = max(0, min(x.start for x in (parity, *others)) - 1)
    sums = [parity.faults >> skipped]
    for faults in (other.faults >> skipped for other in others):
        sums += [earlier ^ faults for earlier in sums]
    counts = [faults.bit_count() for faults in sums]
    fewest = min(counts)
    tied = (_plus(parity, others, recipe) for recipe, n in enumerate(counts) if n == fewest)
    return min((x for x in tied if x.results), key=_Parity.size, default=parity)


def _independent(parities: list[_Parity], *, of: list[_Parity]) -> Iterator[_Parity]:
    """Yield each parity that is no sum of those before it and of some others."""
    by_last: dict[int, int] = {}
    for place, parity in enumerate([*of, *parities]):
        results = parity.results
        while other := by_last.get(results.bit_length()):
            results ^= other
        if results:
            by_last[results.bit_length()] = results
            if place >= len(of):
                yield parity


def _without_readouts(
    found: list[_Parity], observables: list[int], locations: Sequence[Location]
) -> list[_Parity]:
    """Drop what only measures observables that are given as Paulis, of which Stim knows nothing."""
    on_qubits = [
        not gates.gate(x.name.partition("[")[0]).produces_measurements
        for x in locations
        if x.line != _INPUT_LINE
        for _ in _outcomes([x])
    ]
    mask = int.from_bytes(np.packbits(np.array(on_qubits, bool), bitorder="little"), "little")
    basis = gf2.eliminate(faults & mask for faults in observables).basis
    return [x for x in found if not x.faults & mask or gf2.remainder(x.faults & mask, basis)]
