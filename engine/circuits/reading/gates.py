"""What is known of each gate, and the faults of each noise channel."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal, localcontext
from functools import cache, lru_cache
from typing import Any

from engine.circuits.imports import stim
from engine.circuits.program import PRECISE, Channel, Instruction
from engine.circuits.reading.extensions import EXTENSIONS
from engine.shared.errors import LineError

FIRST_LINK, LATER_LINK = "E", "ELSE_CORRELATED_ERROR"
LINKS = (FIRST_LINK, LATER_LINK)
QUBIT = re.compile(r"(?<![\d\[-])\d+")
"""Finds the qubits' numbers in targets, and passes over those of records and sweep bits."""

# A channel's generators are X and then Z on each of its qubits, and last its herald. So a Pauli's
# row is 1 for X, 2 for Z and 3 for Y. These lists are in the order of Stim's arguments.
_PAULIS = (0, 1, 3, 2)
_ONE_QUBIT = _PAULIS[1:]
_TWO_QUBIT = tuple(first | second << 2 for first in _PAULIS for second in _PAULIS)[1:]
_THREE_QUBIT = tuple(first | rest << 2 for first in _PAULIS for rest in (0, *_TWO_QUBIT))[1:]
_HERALDED = tuple(pauli | 4 for pauli in _PAULIS)
PAULI_ROWS = {
    "X_ERROR": (1,),
    "Z_ERROR": (2,),
    "Y_ERROR": (3,),
    "DEPOLARIZE1": _ONE_QUBIT,
    "PAULI_CHANNEL_1": _ONE_QUBIT,
    "DEPOLARIZE2": _TWO_QUBIT,
    "PAULI_CHANNEL_2": _TWO_QUBIT,
    "DEPOLARIZE3": _THREE_QUBIT,
    "PAULI_CHANNEL_3": _THREE_QUBIT,
    "HERALDED_ERASE": _HERALDED,
    "HERALDED_PAULI_CHANNEL_1": _HERALDED,
}


@cache
def gate(name: str) -> Any:
    """Return Stim's description of a gate, or the like for one that Stim lacks."""
    return EXTENSIONS.get(name) or stim().gate_data(name)


def size(name: str) -> int:
    """Count the targets that a gate acts on at a time. A Pauli product is one target."""
    if name in EXTENSIONS:
        return EXTENSIONS[name].size
    return 2 if gate(name).is_two_qubit_gate else 1


def groups(instruction: Instruction) -> list[tuple[str, ...]]:
    """Split a circuit's instruction into the groups of targets that it acts on in turn."""
    targets = instruction.targets
    if instruction.name in LINKS:
        return [targets]
    step = size(instruction.name)
    return [targets[start : start + step] for start in range(0, len(targets), step)]


def qubits(targets: Sequence[str]) -> set[int]:
    """List the qubits that some targets name."""
    return set(map(int, QUBIT.findall(" ".join(targets))))


def with_channels(run: list[Instruction]) -> Iterator[Instruction]:
    """Give each noisy instruction of a run its channel."""
    chains: list[list[Instruction]] = []
    for instruction in run:
        if instruction.name == FIRST_LINK:
            chains.append([instruction])
        elif instruction.name == LATER_LINK:
            if not chains:
                message = f"{LATER_LINK} must follow an E, with no brace between them."
                raise LineError(instruction.line, message)
            chains[-1].append(instruction)
    of_links = (channel for chain in chains for channel in [_chain(chain)] * len(chain))
    for instruction in run:
        name = instruction.name
        channel = next(of_links) if name in LINKS else _channel(name, instruction.args)
        noisy = channel and channel.total and (instruction.targets or name in (*LINKS, "error"))
        yield instruction._replace(channel=channel) if noisy else instruction


@lru_cache(maxsize=1024)
def _channel(name: str, args: tuple[Decimal, ...]) -> Channel | None:
    if name in PAULI_ROWS:
        rows = PAULI_ROWS[name]
        with localcontext(PRECISE):
            # Stim lets rounded arguments add up to a hair over 1.
            divisor = len(rows) // len(args) * max(sum(args), Decimal(1))
            shares = tuple(p / divisor for p in args) * (len(rows) // len(args))
        return Channel(rows, shares, two_qubit=size(name) > 1)
    if args and (name == "error" or (name.isupper() and gate(name).produces_measurements)):
        return Channel((1,), args, two_qubit=False)
    return None


def _chain(links: Sequence[Instruction]) -> Channel:
    """Make the channel whose generators are the links. Each errs only if none before it has."""
    left, probabilities = Decimal(1), []
    with localcontext(PRECISE):
        for link in links:
            probabilities.append(left * link.args[0])
            left *= 1 - link.args[0]
    two_qubit = len(qubits([target for link in links for target in link.targets])) > 1
    return Channel(tuple(1 << k for k in range(len(links))), tuple(probabilities), two_qubit)
