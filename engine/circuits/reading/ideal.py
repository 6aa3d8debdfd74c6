"""Which kinds of operation a file's own noise leaves ideal."""

from collections import Counter
from collections.abc import Iterator

from engine.circuits.program import Instruction, Program
from engine.circuits.reading import completion, gates

_ONE, _TWO, _LARGER, _RESETS, _RESULTS = _KINDS = (
    "one-qubit gates",
    "two-qubit gates",
    "larger gates",
    "resets",
    "measurement results",
)


def ideal_kinds(program: Program) -> list[str]:
    """Name the kinds of operation of which all, or most, have no noise next to them."""
    counts: Counter[tuple[str, bool]] = Counter()

    def count(run: list[Instruction]) -> list[Instruction]:
        for moment in completion.moments(run):
            counts.update(_operations(moment))
        return run

    program.rewrite(count)
    return [
        f"{kind} (most of them)" if counts[kind, True] else kind
        for kind in _KINDS
        if counts[kind, False] > counts[kind, True]
    ]


def _operations(moment: list[Instruction]) -> Iterator[tuple[str, bool]]:
    """Yield each operation's kind, and whether it has noise.

    A reset's noise comes after it and a result's before it. A gate's may be on either side.
    """
    before, after = _noise_before(moment), _noise_before(moment[::-1])[::-1]
    for instruction, earlier, later in zip(moment, before, after, strict=True):
        if not completion.is_operation(instruction):
            continue
        gate = gates.gate(instruction.name)
        for group in gates.groups(instruction):
            qubits = gates.qubits(group)
            if gate.produces_measurements:
                yield _RESULTS, bool(instruction.channel or qubits & earlier)
            if gate.is_reset:
                yield _RESETS, bool(qubits & later)
            if gate.is_unitary and not completion.is_feedback(group):
                kind = {1: _ONE, 2: _TWO}.get(len(qubits), _LARGER)
                yield kind, bool(qubits & later) or qubits <= earlier


def _noise_before(moment: list[Instruction]) -> list[set[int]]:
    """For each instruction, find its qubits that have met noise since their last operation."""
    found, noisy = [], set[int]()
    for instruction in moment:
        qubits = gates.qubits(instruction.targets)
        found.append(qubits & noisy)
        if completion.is_operation(instruction):
            noisy -= qubits
        elif instruction.channel and instruction.name != "MPAD":
            noisy |= qubits
    return found
