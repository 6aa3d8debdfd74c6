"""The instructions that Clifft and Tsim add to Stim's: those we read, and those we refuse."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from engine.circuits.program import Instruction
from engine.shared.errors import LineError, quote

NUMBER = r"[-+]?(?:\d{1,60}(?:\.\d{0,60})?|\.\d{1,60})(?:[eE][-+]?\d{1,6})?"
_TARGET = {False: re.compile(r"\d{1,8}"), True: re.compile(r"!?[XYZ]\d{1,8}")}
_QUBITS = 2**24
_MOST_PROBABILITY = Decimal("1.0000001")
"""Stim lets rounded probabilities add up to this."""


class Extension(NamedTuple):
    """A gate or a channel that Stim lacks, described as `stim.GateData` would.

    Attributes:
        size: The targets that it acts on at a time. A Pauli product is one target.
        arguments: How many it takes: angles in half-turns, or probabilities.
    """

    name: str
    size: int
    arguments: int = 0
    takes_pauli_targets: bool = False
    is_noisy_gate: bool = False
    is_reset: bool = False
    produces_measurements: bool = False
    takes_measurement_record_targets: bool = False

    @property
    def is_unitary(self) -> bool:
        """Whether it is a gate, and not a channel."""
        return not self.is_noisy_gate

    @property
    def is_single_qubit_gate(self) -> bool:
        """Whether it acts on each of its qubits alone."""
        return self.size == 1 and not self.takes_pauli_targets

    @property
    def is_two_qubit_gate(self) -> bool:
        """Whether it acts on pairs."""
        return self.size == 2


EXTENSIONS = {
    extension.name: extension
    for extension in (
        *(Extension(name, 1) for name in ("T", "T_DAG")),
        *(Extension(name, 1, takes_pauli_targets=True) for name in ("TPP", "TPP_DAG")),
        *(Extension(f"R_{axis * size}", size, 1) for axis in "XYZ" for size in (1, 2)),
        Extension("R_PAULI", 1, 1, takes_pauli_targets=True),
        Extension("U3", 1, 3),
        Extension("CH", 2),
        *(Extension(name, 3) for name in ("CCZ", "CCX")),
        Extension("DEPOLARIZE3", 3, 1, is_noisy_gate=True),
        Extension("PAULI_CHANNEL_3", 3, 63, is_noisy_gate=True),
    )
}
EXTENSIONS["U"] = EXTENSIONS["U3"]

LEAVES_THE_QUBIT = (
    "A qubit that is lost or has leaked is outside what can be computed here. If an erasure that "
    "is noticed is near enough, write HERALDED_ERASE."
)
_LOSS_OR_LEAKAGE = re.compile(r"LOSS|LOST|LEAK|^LEVEL_TRANSITION$|^RL$|^RELAX$")
_INSTEAD = {
    "EXP_VAL": "is Clifft's probe of an expectation value, which is not computed here. Remove it.",
    "READOUT_NOISE": "is Clifft's flip of an earlier result. Put it on the measurement: M(0.01) 0.",
    "TDG": "is written T_DAG.",
    "TDAG": "is written T_DAG.",
    "CCNOT": "is written CCX.",
    "TOFFOLI": "is written CCX.",
    "CS": "is not read. On qubits 0 and 1, write TPP Z0 Z1 !Z0*Z1.",
    "CS_DAG": "is not read. On qubits 0 and 1, write TPP_DAG Z0 Z1 !Z0*Z1.",
    **{
        f"R{axes}": f"is written R_{axes}, with its angle in half-turns."
        for axes in ("XX", "YY", "ZZ")
    },
}


def check_name(line: int, name: str, *, has_arguments: bool) -> None:
    """Refuse another simulator's instruction for what it is."""
    if name in _INSTEAD:
        raise LineError(line, f"{name} {_INSTEAD[name]}")
    if _LOSS_OR_LEAKAGE.search(name):
        problem = f"{quote(name)} is another simulator's instruction for loss or leakage."
        raise LineError(line, f"{problem} {LEAVES_THE_QUBIT}")
    if has_arguments and name in ("RX", "RY", "RZ"):
        rotation = f"R_{name[1]}, with its angle in half-turns"
        raise LineError(line, f"{name} is a reset, and takes no argument. The gate is {rotation}.")


def read_arguments(line: int, name: str, text: str | None) -> tuple[Decimal, ...]:
    """Read what stands between an extension's parentheses."""
    pieces = [piece.strip() for piece in text.split(",")] if text and text.strip() else []
    for piece in pieces:
        if not re.fullmatch(NUMBER, piece, re.ASCII) or not math.isfinite(float(piece)):
            needs = f"{name} takes {_arguments(EXTENSIONS[name])}"
            raise LineError(line, f"{quote(piece)} is not a finite number. {needs}.")
    return tuple(map(Decimal, pieces))


def check(instruction: Instruction) -> None:
    """Check an extension's arguments and targets, as Stim does for its own instructions."""
    line, name, _, args, targets, _ = instruction
    gate = EXTENSIONS[name]
    if len(args) != gate.arguments:
        raise LineError(line, f"{name} takes {_arguments(gate)}. It has {len(args) or 'none'}.")
    if gate.is_noisy_gate and (min(args) < 0 or sum(args) > _MOST_PROBABILITY):
        raise LineError(line, f"{name}'s probabilities must not be negative, or add up to over 1.")
    if len(targets) % gate.size:
        problem = f"{name} acts on {gate.size} qubits at a time, and has {len(targets)}."
        raise LineError(line, problem)
    for start in range(0, len(targets), gate.size):
        _check_group(line, gate, targets[start : start + gate.size])


def _check_group(line: int, gate: Extension, group: tuple[str, ...]) -> None:
    paulis, seen = gate.takes_pauli_targets, set()
    for target in group[0].split("*") if paulis else group:
        if not (target.isascii() and _TARGET[paulis].fullmatch(target)):
            kind = "Pauli products, such as X0*Z1" if paulis else "qubits' numbers"
            raise LineError(line, f"{gate.name} takes {kind}; not {quote(target)}.")
        if (qubit := int(target.lstrip("!XYZ"))) >= _QUBITS:
            raise LineError(line, f"Qubits are numbered up to {_QUBITS - 1:,}, not {qubit:,}.")
        if qubit in seen:
            raise LineError(
                line, f"{gate.name} has qubit {qubit} twice in {quote(' '.join(group))}."
            )
        seen.add(qubit)


def _arguments(gate: Extension) -> str:
    if gate.is_noisy_gate:
        return "a probability" if gate.arguments == 1 else f"{gate.arguments} probabilities"
    return {
        0: "no argument",
        1: f"an angle in half-turns, as in {gate.name}(0.25) for pi/4",
        3: f"three angles in half-turns, as in {gate.name}(0.5, 0.25, 0)",
    }[gate.arguments]
