"""Stim's timeline diagram of a circuit."""

from engine import InputError
from engine.circuits.library import stim
from engine.circuits.reading import gates, parser

_MOST_QUBITS, _MOST_TARGETS, _MOST_LINES = 32, 2000, 400


def diagram(text: str) -> str:
    """Draw a circuit as SVG, if it is small enough to read. Tags are not drawn."""
    program = parser.parse(text)
    if program.is_error_model:
        raise InputError("A detector error model has no gates to draw.")
    written = [instruction for instruction, _ in program.written()]
    qubits = {qubit for x in written for qubit in gates.qubits(x.targets)}
    targets = sum(len(x.targets) for x in written)
    if len(qubits) > _MOST_QUBITS or targets > _MOST_TARGETS or len(written) > _MOST_LINES:
        raise InputError(
            f"The circuit is too large for a diagram that could be read: the limits are "
            f"{_MOST_QUBITS} qubits, {_MOST_LINES} instructions and {_MOST_TARGETS:,} targets."
        )
    return str(stim().Circuit(str(program)).without_tags().diagram("timeline-svg"))
