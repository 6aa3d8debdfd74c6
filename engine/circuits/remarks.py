"""Says how the noise was rescaled, and what it leaves ideal. A bare number would hide both."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from engine.circuits.options import CircuitOptions
from engine.circuits.program import Instruction, Program
from engine.circuits.reading import completion, gates
from engine.circuits.reading.circuit import Circuit
from engine.shared.decimals import context
from engine.shared.parsing import plain

_ONE, _TWO, _LARGER, _RESETS, _RESULTS = _KINDS = (
    "one-qubit gates",
    "two-qubit gates",
    "larger gates",
    "resets",
    "measurement results",
)
_NEW_RATE = re.compile(r"(noise was rescaled from .*? to ).*?(, at its noisiest)")


def on_noise(circuit: Circuit, options: CircuitOptions, *, never_wrong: bool) -> Iterator[str]:
    """Yield the notes on a file's own noise. Noise that was added has its note already."""
    if circuit.noise_was_added or circuit.program.is_error_model or not circuit.noisiest:
        return
    rescaled = False
    for kind, worst in circuit.noisiest.items():
        if (rate := getattr(options, kind)) is not None and worst.channel:
            rescaled = True
            yield (
                f"The file's {kind.replace('_', '-')} noise was rescaled from "
                f"{_rate(worst.channel.total)} to {_rate(rate * options.scale)}, at its noisiest "
                f"location ({worst.name} on line {worst.line}), and the rest in proportion."
            )
    if (rescaled or never_wrong) and (ideal := _ideal(circuit.program)):
        listed = " and ".join(filter(None, [", ".join(ideal[:-1]), ideal[-1]]))
        why = "A rate adds no noise" if rescaled else "The error of 0 holds for this noise only"
        yield (
            f"{why}: the file's {listed} stay ideal. For noise on every operation, choose a "
            "standard model (--noise-model uniform --rate 0.1%)."
        )


def at_any_rate(note: str) -> str:
    """Word a note so that it holds for every point of a sweep."""
    return _NEW_RATE.sub(r"\1each point's rate\2", note)


def _rate(rate: Decimal) -> str:
    """Write a probability to six digits.

    >>> _rate(Decimal("0.01")), _rate(Decimal("0.00001"))
    ('1 %', '1e-5')
    """
    rate = context(6).normalize(rate)
    return f"{rate:e}" if 0 < rate < Decimal("1e-4") else f"{plain(rate * 100)} %"


def _ideal(program: Program) -> list[str]:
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
