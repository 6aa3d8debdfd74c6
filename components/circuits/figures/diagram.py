"""Stim's timeline diagram of a circuit."""

from components.circuits.figures.rotations import redrawn, with_placeholders
from engine import InputError
from engine.circuits.imports import stim
from engine.circuits.reading import gates, parser
from engine.shared.errors import quote

_MOST_QUBITS, _MOST_TARGETS, _MOST_LINES = 48, 2000, 400


def diagram(text: str) -> str:
    """Draw a circuit as SVG, if it is small enough to read. Tags are not drawn."""
    program = parser.parse(text)
    if program.is_error_model:
        raise InputError("A detector error model has no gates to draw.")
    parser.check_size(program)
    # Each qubit's coordinates would take a box several gates wide.
    program = program.rewrite(lambda run: (x for x in run if x.name != "QUBIT_COORDS"))
    written = [instruction for instruction, _ in program.written()]
    # Stim draws a wire for every number up to the highest, used or not.
    highest = max((qubit for x in written for qubit in gates.qubits(x.targets)), default=0)
    targets = sum(len(x.targets) for x in written)
    if highest >= _MOST_QUBITS or targets > _MOST_TARGETS or len(written) > _MOST_LINES:
        raise InputError(
            "The circuit is too large for a diagram that could be read. The limits are qubits 0 "
            f"to {_MOST_QUBITS - 1}, {_MOST_LINES} instructions and {_MOST_TARGETS:,} targets."
        )
    try:
        circuit = stim().Circuit(str(with_placeholders(program))).without_tags()
        return redrawn(str(circuit.diagram("timeline-svg")), program)
    except (ValueError, IndexError) as error:
        raise InputError(f"Stim cannot draw the circuit: {quote(error, 200)}.") from None
