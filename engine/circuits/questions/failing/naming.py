"""Says which fault an outcome is, in the terms of the user's file."""

from bisect import bisect
from collections import defaultdict

from engine.circuits.program import Channel, Instruction
from engine.circuits.questions.failing.effects import Effect, Outcome
from engine.circuits.questions.failing.records import EquivalentFaults, Fault
from engine.circuits.questions.failing.shortlist import rounded
from engine.circuits.reading import gates
from engine.circuits.reading.circuit import Circuit


class Names:
    """Makes the records of one circuit's faults."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._links: dict[Channel, list[Instruction]] = defaultdict(list)
        for instruction, _ in circuit.program.written():
            if instruction.channel and instruction.name in gates.LINKS:
                self._links[instruction.channel].append(instruction)
        self._runs: dict[tuple[int, str, str], list[int]] = defaultdict(list)
        for index, location in enumerate(circuit.faults.locations):
            self._runs[location.line, location.name, location.targets].append(index)

    def fault(self, outcome: Outcome) -> Fault:
        """Describe one fault."""
        location = self._circuit.faults.locations[outcome.location]
        line, targets = location.line, location.targets
        runs = self._runs[line, location.name, targets]
        if links := self._links.get(location.channel):
            link = links[outcome.number]
            line, targets = link.line, " ".join(link.targets)
            pauli = "".join(filter(str.isalpha, targets)) or "I"
        elif self._circuit.program.is_error_model:
            pauli = "error"
        else:
            pauli = _pauli(location.channel.rows[outcome.number], len(location.flips))
        return Fault(
            line=line,
            targets=targets,
            pauli=pauli,
            name=location.name,
            location=outcome.location,
            repetition=bisect(runs, outcome.location) if len(runs) > 1 else None,
            probability=rounded(outcome.probability),
        )

    def equivalent(self, effect: Effect) -> EquivalentFaults:
        """Describe all the faults that have one effect."""
        detectors = self._circuit.faults.detectors
        return EquivalentFaults(
            detectors=tuple(bit for bit in effect.flips if 0 <= bit < detectors),
            observables=tuple(sorted(~bit for bit in effect.flips if bit < 0)),
            reverses_rotations=any(bit >= detectors for bit in effect.flips),
            probability=rounded(effect.total),
            faults=tuple(map(self.fault, effect.outcomes)),
        )


def _pauli(row: int, generators: int) -> str:
    """Read a channel's row. Its generators are X and Z on each qubit, and then perhaps a result.

    >>> _pauli(0b1101, 4), _pauli(0b110, 3), _pauli(0b100, 3), _pauli(1, 1)
    ('XY', 'heralded Z', 'herald alone', 'flipped result')
    """
    qubits, has_result = divmod(generators, 2)
    letters = "".join("IXZY"[row >> 2 * qubit & 3] for qubit in range(qubits))
    if not has_result:
        return letters
    if not qubits:
        return "flipped result"
    return f"heralded {letters}" if letters.strip("I") else "herald alone"
