"""One round of 15-to-1 distillation, in the paper's logical gates, as a Stim file with T gates.

Qubit 0 becomes the output, and qubits 1 to 4 the checks. Each of 15 parities of them is rotated by
an eighth of a turn and measured in X. See "Distillation" in the manual.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal, localcontext
from itertools import combinations, product

from engine.circuits.reading.parser import LEAST_ARGUMENT
from engine.knill.point import LevelResult
from engine.shared.decimals import context
from engine.shared.parsing import plain

Noise = Mapping[str, tuple[Decimal, ...]]
"""The probabilities of each source's faults, in the order of Stim's arguments."""

INPUT = "input"
CHANNELS = {
    INPUT: "Z_ERROR",
    "prep": "PAULI_CHANNEL_1",
    "cnot": "PAULI_CHANNEL_2",
    "meas": "PAULI_CHANNEL_1",
    "correction": "Z_ERROR",
}
"""The instruction for each source of noise. The source's name is its tag."""

_OUTPUT, _CHECKS, _PARITY, _MAGIC = 0, (1, 2, 3, 4), 5, 6
_DATA = (_OUTPUT, *_CHECKS)
PARITIES = (*combinations(_DATA, 3), _DATA, *combinations(_CHECKS, 1))
"""The qubits of the 15-qubit Reed-Muller code. The checks come last, as they are then used up."""

_KEY = (
    f"# Qubit {_OUTPUT} is the output, and the next {len(_CHECKS)} are checks.",
    f"# Qubit {_PARITY} takes each parity in turn, and qubit {_MAGIC} each magic state.",
    "# The T and TPP_DAG before each M make an S, which is applied only if M gives 1.",
)
_PAIRS = tuple(map("".join, product("IXYZ", repeat=2)))[1:]


def gate_noise(level: LevelResult) -> Noise:
    """List the noise of a level's gates, and that of the S gate that corrects a rotation."""
    prep, meas, cnot = (level.probabilities[gate] for gate in ("prep", "meas", "cnot"))
    with localcontext(context()):
        # S is a CNOT onto an |iπ/4> state, which is measured in Z. The X measurement that follows
        # flips if that state is wrong, or its result is, or the CNOT leaves a Z on the control.
        by_cnot = sum(cnot[pair] for pair in _PAIRS if (pair[0] in "YZ") != (pair[1] in "XY"))
        flipped = Decimal(0)
        for chance in (prep["X"] + prep["Z"], by_cnot, meas["X"]):
            flipped = flipped * (1 - chance) + chance * (1 - flipped)
        return {
            "prep": (+prep["X"], Decimal(0), +prep["Z"]),
            "cnot": tuple(+cnot[pair] for pair in _PAIRS),
            "meas": (+meas["X"], Decimal(0), +meas["Z"]),
            "correction": (flipped,),
        }


def write_round(noise: Noise, title: str = "") -> str:
    """Write a round's file. A probability that no file can hold is written as 0."""
    heading = [f"# 15-to-1 distillation. {title}".rstrip(), *_KEY]
    if any(0 < p < LEAST_ARGUMENT for faults in noise.values() for p in faults):
        heading.append(f"# Probabilities below {LEAST_ARGUMENT:e} are written as 0.")
    return "\n".join([*heading, *_lines(noise), ""])


def _lines(noise: Noise) -> Iterator[str]:
    def error(source: str, *qubits: int) -> str:
        chances = ", ".join(plain(p) if p >= LEAST_ARGUMENT else "0" for p in noise[source])
        return f"{CHANNELS[source]}[{source}]({chances}) {' '.join(map(str, qubits))}"

    def cnot(control: int, target: int) -> list[str]:
        return [f"CX {control} {target}", error("cnot", control, target)]

    def results(qubit: int, later: int) -> str:
        """Name the X results of the parities that hold a qubit. Each parity has two results."""
        back = (2 * n + 1 + later for n, x in enumerate(reversed(PARITIES)) if qubit in x)
        return " ".join(f"rec[-{n}]" for n in back)

    yield from (f"RX {' '.join(map(str, _DATA))}", error("prep", *_DATA))
    for number, qubits in enumerate(PARITIES, start=1):
        yield f"# Rotation {number}, about {'*'.join(f'Z{qubit}' for qubit in qubits)}"
        held = qubits[0] if len(qubits) == 1 else _PARITY
        if held == _PARITY:
            yield from (f"R {held}", error("prep", held))
            for qubit in qubits:
                yield from cnot(qubit, held)
        yield from (f"RX {_MAGIC}", f"T {_MAGIC}", error(INPUT, _MAGIC))
        yield from (*cnot(held, _MAGIC), error("meas", _MAGIC))
        yield from (f"T {held}", f"TPP_DAG Z{held}*Z{_MAGIC}", f"M {_MAGIC}")
        yield from (error("correction", held), error("meas", held), f"MX {held}", "TICK")
    yield from (f"DETECTOR {results(check, 0)}" for check in _CHECKS)
    yield "# An ideal test of the output. Up to a known Pauli, it should be the T state."
    yield from (f"T {_OUTPUT}", f"MX {_OUTPUT}")
    yield f"OBSERVABLE_INCLUDE(0) rec[-1] {results(_OUTPUT, 1)}"
