"""Supplies what a circuit's file leaves out: its noise, and its detectors."""

from collections.abc import Iterator
from decimal import Decimal

from engine.circuits.program import Instruction, Program
from engine.circuits.reading import gates
from engine.circuits.reading.writing import stim_circuit
from engine.shared.errors import InputError

TWO_QUBIT_NOISE = "DEPOLARIZE2 after each two-qubit gate"
ONE_QUBIT_NOISE = (
    "DEPOLARIZE1 after each one-qubit gate, a flip after each reset, and a flip of each "
    "measurement result"
)
_NOMINAL = (Decimal("0.001"),)
"""Any rate will do, since added noise is always rescaled."""
_MOST_RESULTS = 25_000
"""Stim's search for detectors takes time and memory that grow as the square of this."""


def has_noise(program: Program) -> bool:
    """Tell whether anything can go wrong."""
    return any(instruction.channel for instruction, _ in program.written())


def with_noise(program: Program, *, two_qubit: bool, one_qubit: bool) -> Program:
    """Add either kind of noise to a noiseless circuit."""

    def noisy(instruction: Instruction) -> Iterator[Instruction]:
        gate = gates.gate(instruction.name)
        acts = gate.is_unitary or gate.is_reset or gate.produces_measurements
        on_qubits = gate.is_single_qubit_gate or gate.is_two_qubit_gate
        ideal = instruction.tag.lower() == "[noiseless]" or instruction.name in gates.PAULI_ROWS
        if ideal or not (acts and on_qubits):
            yield instruction
            return
        if one_qubit and gate.produces_measurements:
            instruction = instruction._replace(args=_NOMINAL)
        if gate.is_unitary and gate.is_two_qubit_gate:
            channel = "DEPOLARIZE2" * two_qubit
        elif gate.is_unitary:
            channel = "DEPOLARIZE1" * one_qubit
        else:
            flip = "Z_ERROR" if instruction.name.endswith("X") else "X_ERROR"
            channel = flip * (one_qubit and gate.is_reset)
        yield from _followed_by(channel, instruction) if channel else [instruction]

    return program.rewrite(lambda run: gates.with_channels([y for x in run for y in noisy(x)]))


def _followed_by(channel: str, instruction: Instruction) -> Iterator[Instruction]:
    """Put noise after each gate. A line that uses a qubit twice is split, to keep the order."""
    layers: list[list[tuple[str, ...]]] = [[]]
    busy: set[int] = set()
    for group in gates.groups(instruction):
        if busy & gates.qubits(group):
            layers.append([])
            busy = set()
        layers[-1].append(group)
        busy |= gates.qubits(group)
    for layer in layers:
        yield instruction._replace(targets=tuple(target for group in layer for target in group))
        quantum = [group for group in layer if len(gates.qubits(group)) == len(group)]
        if targets := tuple(target.lstrip("!") for group in quantum for target in group):
            yield Instruction(instruction.line, channel, "", _NOMINAL, targets)


def missing_detectors(program: Program) -> tuple[Instruction, ...]:
    """Find the parities of results that are fixed without noise, and that no observable covers."""
    circuit = stim_circuit(program)
    if circuit.num_measurements > _MOST_RESULTS:
        raise InputError(
            f"The circuit has no DETECTOR, and with {circuit.num_measurements:,} measurements "
            f"(the limit is {_MOST_RESULTS:,}) they cannot be searched for. Declare them."
        )
    return tuple(
        Instruction(0, "DETECTOR", targets=tuple(str(detector).split()[1:]))
        for detector in circuit.missing_detectors()
    )
