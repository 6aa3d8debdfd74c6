"""Which gate should improve: each gate, with all the noise that goes with it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from engine.circuits.faults import Location
from engine.circuits.program import Instruction, Program
from engine.circuits.reading import gates

Site = tuple[int | None, str, str | None]
"""A line, an instruction's name and tag, and one group of its targets."""


def by_gate(program: Program, locations: Sequence[Location]) -> dict[Site, list[int]]:
    """Number the locations of each gate, over all its repetitions.

    Noise goes with the last gate on its qubits, if that acted on just those, with no `TICK` since;
    or else likewise with the next. Any other noise, as on an idle qubit, stands for itself.
    """
    owners = {} if program.is_error_model else dict(_owners(program))
    members: dict[Site, list[int]] = defaultdict(list)
    for index, location in enumerate(locations):
        site = location.line, location.name, location.targets
        members[owners.get(site, site)].append(index)
    return members


def _owners(program: Program) -> Iterator[tuple[Site, Site]]:
    """Pair the sites of noise with those of their gates."""
    latest: dict[int, tuple[frozenset[int], Site]] = {}
    waiting: dict[frozenset[int], list[Site]] = defaultdict(list)
    for instruction, _ in program.written():
        if instruction.name == "TICK":
            latest.clear()
            waiting.clear()
        elif _is_gate(instruction):
            for qubits, site in _sites(instruction):
                yield from ((noise, site) for noise in waiting.pop(qubits, ()))
                for passed in [some for some in waiting if some & qubits]:
                    del waiting[passed]
                latest |= dict.fromkeys(qubits, (qubits, site))
        elif instruction.channel:
            for qubits, site in _sites(instruction):
                last, *others = {latest.get(qubit) for qubit in qubits} or {None}
                if last and not others and last[0] == qubits:
                    yield site, last[1]
                elif qubits:
                    waiting[qubits].append(site)


def _is_gate(instruction: Instruction) -> bool:
    gate = gates.gate(instruction.name)
    acts = gate.is_unitary or gate.is_reset or gate.produces_measurements
    return bool(acts) and instruction.name not in (*gates.PAULI_ROWS, "MPAD")


def _sites(instruction: Instruction) -> Iterator[tuple[frozenset[int], Site]]:
    for group in gates.groups(instruction) if instruction.name != "MPAD" else ():
        site = instruction.line, instruction.name + instruction.tag, " ".join(group)
        yield frozenset(gates.qubits(group)), site
