"""Stim's timeline diagram of a circuit."""

from components.circuits.figures.rotations import redrawn, with_placeholders
from engine import InputError
from engine.circuits.imports import stim
from engine.circuits.program import Program
from engine.circuits.reading import gates, parser
from engine.shared.errors import quote

_MOST_QUBITS, _MOST_TARGETS, _MOST_LINES = 48, 2000, 400
_COORDINATES = "QUBIT_COORDS"
"""These are left out, since each qubit's would take a box several gates wide."""


def diagram(text: str) -> str:
    """Draw a circuit's text."""
    return drawn(parser.parse(text))


def drawn(program: Program) -> str:
    """Draw a circuit as SVG, if it is small enough to read. Tags are not drawn."""
    if program.is_error_model:
        raise InputError("A detector error model has no gates to draw.")
    parser.check_size(program)
    written = [x for x, _ in program.written() if x.name != _COORDINATES]
    # Stim draws a wire for every number up to the highest, used or not.
    highest = max((qubit for x in written for qubit in gates.qubits(x.targets)), default=0)
    targets = sum(len(x.targets) for x in written)
    if highest >= _MOST_QUBITS or targets > _MOST_TARGETS or len(written) > _MOST_LINES:
        raise InputError(
            "The circuit is too large for a diagram that could be read. The limits are qubits 0 "
            f"to {_MOST_QUBITS - 1}, {_MOST_LINES} instructions and {_MOST_TARGETS:,} targets."
        )
    try:
        return redrawn(timeline(program), program)
    except (ValueError, IndexError) as error:
        raise InputError(f"Stim cannot draw the circuit: {quote(error, 200)}.") from None


def timeline(program: Program) -> str:
    """Have Stim draw a circuit, with placeholders for the gates that it lacks."""
    program = program.rewrite(lambda run: (x for x in run if x.name != _COORDINATES))
    circuit = stim().Circuit(str(with_placeholders(program))).without_tags()
    return str(circuit.diagram("timeline-svg"))
