"""Writes a circuit out again, in the instructions that a simulator knows."""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from typing import Any

from engine.circuits.imports import stim
from engine.circuits.program import PRECISE, Instruction, Program
from engine.circuits.reading import gates, rotations
from engine.circuits.reading.extensions import EXTENSIONS
from engine.circuits.reading.tracing import compacted
from engine.shared.errors import LineError


def stim_circuit(program: Program) -> Any:
    """Make the `stim.Circuit` of a program without true rotations. Qubits are numbered afresh."""

    def for_stim(run: list[Instruction]) -> Iterator[Instruction]:
        in_chain = False
        for instruction in run:
            if instruction.name == gates.LATER_LINK and not in_chain:
                problem = "For Stim, no three-qubit channel may come between this and its E."
                raise LineError(instruction.line, problem)
            if instruction.name in EXTENSIONS and instruction.name in gates.PAULI_ROWS:
                in_chain = False
                for group in gates.groups(instruction):
                    yield from as_chain(instruction, group)
            else:
                in_chain = in_chain or instruction.name == gates.FIRST_LINK
                yield from rotations.clifford_steps(instruction)

    return stim().Circuit(str(compacted(program).rewrite(for_stim)))


def as_chain(channel: Instruction, qubits: tuple[str, ...]) -> list[Instruction]:
    """Write a Pauli channel on some qubits as an `E` chain. A herald is X on a last qubit."""
    rows, links = gates.PAULI_ROWS[channel.name], list[Instruction]()
    copies, left = len(rows) // len(channel.args), Decimal(1)
    with localcontext(PRECISE):
        for row, argument in zip(rows, channel.args * copies, strict=True):
            if chance := min(argument / copies, left):
                paulis = ("IXZY"[row >> 2 * k & 3] + qubit for k, qubit in enumerate(qubits))
                targets = tuple(pauli for pauli in paulis if pauli[0] != "I")
                name = gates.LATER_LINK if links else gates.FIRST_LINK
                links.append(Instruction(channel.line, name, "", (chance / left,), targets))
                left -= chance
    return links
