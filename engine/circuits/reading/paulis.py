"""Carries many Pauli operators backwards through a circuit at once, with their phases.

Each operator has a number. The tables are kept by qubit, as the set of the operators that have an X
or a Z there, so a gate costs no more than the operators that reach it.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from engine.circuits.imports import stim
from engine.shared.errors import LineError

Step = tuple[Any, ...]
"""The name of a method of `Walk`, and its arguments."""


class Pauli(NamedTuple):
    """The operator `i**phase`, times X on some qubits, times Z on some."""

    xs: frozenset[int] = frozenset()
    zs: frozenset[int] = frozenset()
    phase: int = 0

    @staticmethod
    def of(targets: Iterable[Any], axis: str = "") -> "Pauli":
        """Multiply Stim's targets, which are Paulis, or qubits along `axis`. A `!` negates."""
        xs, zs, phase = set[int](), set[int](), 0
        for target in targets:
            letter, qubit = axis or target.pauli_type, target.value
            phase += (letter == "Y") + 2 * target.is_inverted_result_target
            if letter != "Z":
                phase += 2 * (qubit in zs)
                xs ^= {qubit}
            if letter != "X":
                zs ^= {qubit}
        return Pauli(frozenset(xs), frozenset(zs), phase % 4)

    def times_i(self, power: int) -> "Pauli":
        """Change the phase."""
        return self._replace(phase=(self.phase + power) % 4)


class Walk(ABC):
    """Operators on their way from a circuit's end to its start. A subclass says which they are.

    Attributes:
        xs: The operators that have an X or a Y on each qubit.
        zs: Those that have a Z or a Y.
        pending: Those that include each result which is not yet reached.
        odd: Those whose phase has a factor of `i`.
        minus: Those whose phase has a factor of -1.
    """

    def __init__(self) -> None:
        self.xs, self.zs, self.pending = (defaultdict[int, set[int]](set) for _ in range(3))
        self.odd, self.minus = set[int](), set[int]()

    def run(self, steps: Sequence[Step]) -> None:
        """Go back through some steps, to where every qubit is 0."""
        for name, *arguments in reversed(steps):
            getattr(self, name)(*arguments)
        for row in self.xs.values():
            self.exclude(set(row))

    @abstractmethod
    def including(self, parity: int) -> set[int]:
        """Tell which operators include a detector or an observable."""

    @abstractmethod
    def picking_up(self, number: int, anticommuting: set[int]) -> set[int]:
        """Tell which operators pick up the axis of a rotation."""

    @abstractmethod
    def exclude(self, operators: set[int]) -> None:
        """Learn that a product of operators has mean 0, if it has an odd number of these."""

    @abstractmethod
    def _probe(self, number: int, pauli: Pauli, result: int | None) -> None:
        """Pass a fault that applies a Pauli, or flips a result."""

    def anticommuting(self, pauli: Pauli) -> set[int]:
        """Find the operators that anticommute with a Pauli."""
        return _sum(self.zs, pauli.xs) ^ _sum(self.xs, pauli.zs)

    def _multiply(self, operators: set[int], pauli: Pauli) -> None:
        self.minus ^= operators & _sum(self.zs, pauli.xs)
        if pauli.phase & 1:
            self.minus ^= operators & self.odd
            self.odd ^= operators
        if pauli.phase & 2:
            self.minus ^= operators
        for rows, qubits in ((self.xs, pauli.xs), (self.zs, pauli.zs)):
            for qubit in qubits:
                rows[qubit] ^= operators

    def _h(self, qubit: int) -> None:
        self.minus ^= self.xs[qubit] & self.zs[qubit]
        self.xs[qubit], self.zs[qubit] = self.zs[qubit], self.xs[qubit]

    def _cx(self, control: int, target: int) -> None:
        self.xs[target] ^= self.xs[control]
        self.zs[control] ^= self.zs[target]

    def _s(self, qubit: int) -> None:
        self._quarter_turn(Pauli(zs=frozenset([qubit])))

    def _quarter_turn(self, axis: Pauli) -> None:
        self._multiply(self.anticommuting(axis), axis.times_i(-1))

    def _rotation(self, number: int, axis: Pauli) -> None:
        self._multiply(self.picking_up(number, self.anticommuting(axis)), axis.times_i(-1))

    def _measure(self, result: int, pauli: Pauli) -> None:
        self.exclude(self.anticommuting(pauli))
        self._multiply(self.pending.pop(result, set()), pauli)

    def _reset(self, pauli: Pauli) -> None:
        self.exclude(self.anticommuting(pauli))
        (qubit,) = pauli.xs | pauli.zs
        self._multiply(self.xs[qubit] | self.zs[qubit], pauli)

    def _feedback(self, result: int, pauli: Pauli) -> None:
        self.pending[result] ^= self.anticommuting(pauli)

    def _include(self, parity: int, results: list[int], pauli: Pauli, line: int) -> None:
        if self.anticommuting(pauli):
            raise LineError(
                line,
                "With rotations or --gauge, an observable's Pauli targets are read as a "
                "measurement, and this one would disturb what is measured after it.",
            )
        operators = self.including(parity)
        self._multiply(operators, pauli)
        for result in results:
            self.pending[result] ^= operators


def _sum(rows: dict[int, set[int]], qubits: Iterable[int]) -> set[int]:
    total = set[int]()
    for qubit in qubits:
        total ^= rows[qubit]
    return total


def steps_of(circuit: Any) -> Iterator[Step]:
    """Break up a circuit that has been probed, as `tracing.py` describes."""
    results = detectors = 0
    for instruction in circuit:
        name, tag, gate = instruction.name, instruction.tag, stim().gate_data(instruction.name)
        line = int(tag[4:]) if tag.startswith("line") else 0
        if name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
            parity = detectors if name == "DETECTOR" else ~int(instruction.gate_args_copy()[0])
            detectors += name == "DETECTOR"
            targets = instruction.targets_copy()
            included = [results + x.value for x in targets if x.is_measurement_record_target]
            paulis = (x for x in targets if not x.is_measurement_record_target)
            yield "_include", parity, included, _hermitian(Pauli.of(paulis), line), line
            continue
        for group in instruction.target_groups():
            if name == "E":
                yield "_probe", int(tag), Pauli.of(group), None
            elif gate.produces_measurements or gate.is_reset:
                yield from _collapse(gate, group, results, line)
                if tag.isdigit():
                    yield "_probe", int(tag), Pauli(), results
                results += gate.produces_measurements
            elif tag.isdigit():
                yield "_rotation", int(tag), Pauli.of(group)
            elif gate.takes_pauli_targets:
                axis = _hermitian(Pauli.of(group), line)
                yield "_quarter_turn", axis.times_i(2 * name.endswith("_DAG"))
            elif all(x.is_qubit_target for x in group):
                yield from ((step, *(group[k].value for k in on)) for step, on in _built(name))
            else:
                yield from _controlled(name, group, results)


def _hermitian(pauli: Pauli, line: int) -> Pauli:
    if (pauli.phase + len(pauli.xs & pauli.zs)) % 2:
        raise LineError(line, "This product of Paulis is not Hermitian.")
    return pauli


def _collapse(gate: Any, group: list[Any], result: int, line: int) -> Iterator[Step]:
    axis = gate.name[-1] if gate.name[-1] in "XY" else "Z"
    if gate.name == "MPAD":
        yield "_measure", result, Pauli(phase=2 * group[0].value)
    elif gate.produces_measurements:
        measured = Pauli.of(group, "" if gate.takes_pauli_targets else axis)
        yield "_measure", result, _hermitian(measured, line)
    if gate.is_reset:
        yield "_reset", Pauli.of([stim().GateTarget(group[0].value)], axis)


def _controlled(name: str, group: list[Any], results: int) -> Iterator[Step]:
    """Yield the Pauli that a result controls. Sweep bits are 0, and do nothing."""
    control, target = sorted(group, key=lambda x: x.is_qubit_target)
    if control.is_measurement_record_target and target.is_qubit_target:
        axis = name[0] if name[1] == "C" else name[-1]
        yield "_feedback", results + control.value, Pauli.of([target], axis)


@cache
def _built(name: str) -> list[tuple[str, list[int]]]:
    """Have Stim build a Clifford gate of H, S and CX."""
    return [
        (f"_{instruction.name.lower()}", [target.value for target in group])
        for instruction in stim().gate_data(name).tableau.to_circuit("elimination")
        for group in instruction.target_groups()
    ]
