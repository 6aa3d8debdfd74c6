"""Writes a circuit out again, in the instructions that a simulator knows."""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from typing import Any

from engine.circuits.imports import stim
from engine.circuits.program import PRECISE, Instruction, Program
from engine.circuits.reading import gates, rotations
from engine.circuits.reading.extensions import EXTENSIONS
from engine.circuits.reading.tracing import Renumbering, compacted
from engine.shared.errors import LineError

_ANNOTATIONS = ("QUBIT_COORDS", "SHIFT_COORDS", "TICK", "I", "II", "I_ERROR", "II_ERROR")
_FEEDBACK = {"CX": "X", "CY": "XZ", "CZ": "Z", "XCZ": "X", "YCZ": "XZ"}
"""The Paulis that a gate applies when a result controls it."""
_HERALD = "0"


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
            elif instruction.name in ("MR", "MRX", "MRY"):
                # Stim's search for detectors errs if one of these has a qubit twice, and it fuses
                # neighbouring lines.
                targets = instruction.targets
                repeats = len(gates.qubits(targets)) < len(targets)
                for piece in gates.groups(instruction) if repeats else [targets]:
                    yield instruction._replace(targets=piece)
                    yield Instruction(instruction.line, "TICK")
            else:
                in_chain = in_chain or instruction.name == gates.FIRST_LINK
                yield from rotations.clifford_steps(instruction)

    return stim().Circuit(str(compacted(program).rewrite(for_stim)))


def for_clifft(program: Program) -> Program:
    """Rewrite a circuit in the part of the language that Clifft reads. Qubit 0 is for heralds."""
    renumber = Renumbering(first=1)

    def rewritten(run: list[Instruction]) -> Iterator[Instruction]:
        for instruction in run:
            if instruction.name not in _ANNOTATIONS:
                for step in rotations.lowered(renumber(instruction)._replace(tag="")):
                    yield from _for_clifft(step)

    return program.rewrite(rewritten)


def _for_clifft(step: Instruction) -> Iterator[Instruction]:
    line, name, _, _, targets, _ = step
    if name in gates.LINKS:
        yield step._replace(targets=tuple(target.replace("!", "") for target in targets))
    elif name in gates.PAULI_ROWS and gates.gate(name).produces_measurements:
        for qubit in targets:
            yield from as_chain(step, (qubit.lstrip("!"), _HERALD))
            yield Instruction(line, "MR", targets=(_HERALD,))
    elif name in _FEEDBACK and any("[" in target for target in targets):
        for pair in gates.groups(step):
            control, qubit = sorted(pair, key=str.isdigit)
            if control.isdigit():
                yield step._replace(targets=pair)
            elif control.startswith("rec") and qubit.isdigit():  # Sweep bits are 0.
                for pauli in _FEEDBACK[name]:
                    yield Instruction(line, f"C{pauli}", targets=(control, qubit))
    elif name == "OBSERVABLE_INCLUDE" and gates.qubits(targets):
        advice = "Measure it with MPP, and include the result."
        raise LineError(line, f"Clifft cannot sample a Pauli term in an observable. {advice}")
    elif targets or name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
        yield step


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
