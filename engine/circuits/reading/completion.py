"""Gives a circuit the noise that its file leaves out, or a standard model's in place of its own."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from engine.circuits.program import Block, Instruction, Program, Repeat
from engine.circuits.reading import gates, parser
from engine.shared.errors import InputError

NOMINAL_RATE = Decimal("0.001")
"""The rate at which noise is added. Any will do, since it is then rescaled."""


class NoiseModel(NamedTuple):
    """The probability of each kind of fault, as a multiple of the rate.

    Attributes:
        two_qubit_gate: Depolarizing after a gate on two qubits, or on three.
        wide_gate: Depolarizing on each qubit of a longer Pauli product, which no channel spans.
        measured: Depolarizing after a measurement that does not reset.
        waiting: More depolarizing on idle qubits, in a moment that measures or resets.
        ideal: The gates that it gives no noise.
    """

    one_qubit_gate: float = 0
    two_qubit_gate: float = 0
    wide_gate: float = 0
    reset: float = 0
    result: float = 0
    measured: float = 0
    idle: float = 0
    waiting: float = 0
    ideal: tuple[str, ...] = ("MPP",)

    @property
    def largest(self) -> float:
        """The multiple of its likeliest fault."""
        return max(strength for strength in self if not isinstance(strength, tuple))


MODELS = {
    "uniform": NoiseModel(1, 1, 1, reset=1, result=1, measured=1, idle=1),
    "si1000": NoiseModel(0.1, 1, 1, reset=2, result=5, measured=1, idle=0.1, waiting=2),
}
"""Gidney's two models. SI1000 is from arXiv:2108.10457."""

_NO_OPERATION = ("MPAD", "I_ERROR", "II_ERROR", *gates.LINKS, *gates.PAULI_ROWS)


def has_noise(program: Program) -> bool:
    """Tell whether anything can go wrong."""
    return any(instruction.channel for instruction, _ in program.written())


def has_moments(program: Program) -> bool:
    """Tell whether there is a `TICK`, without which no qubit is known to be idle."""
    return any(instruction.name == "TICK" for instruction, _ in program.written())


def is_operation(instruction: Instruction) -> bool:
    """Tell whether an instruction is a gate, a reset or a measurement, and has targets."""
    gate = gates.gate(instruction.name)
    acts = gate.is_unitary or gate.is_reset or gate.produces_measurements
    return bool(acts and instruction.targets) and instruction.name not in _NO_OPERATION


def is_feedback(group: tuple[str, ...]) -> bool:
    """Tell whether a group of targets has a classical control."""
    return any("[" in target for target in group)


def moments(run: list[Instruction]) -> Iterator[list[Instruction]]:
    """Split a run after each `TICK`."""
    start = 0
    for end, instruction in enumerate(run, start=1):
        if instruction.name == "TICK" or end == len(run):
            yield run[start:end]
            start = end


def with_noise(program: Program, *, two_qubit: bool, one_qubit: bool) -> Program:
    """Add either kind of noise to a noiseless circuit's operations."""
    one, ideal = float(one_qubit), ("MPP", "SPP", "SPP_DAG")
    return with_model(program, NoiseModel(one, two_qubit, one, reset=one, result=one, ideal=ideal))


def with_model(program: Program, model: NoiseModel) -> Program:
    """Replace a circuit's noise by a model's, at the `NOMINAL_RATE`."""
    used: set[int] = set()
    if model.idle and has_moments(program):
        used = _acted_on([instruction for instruction, _ in program.written()])
        ticks = sum(instruction.name == "TICK" for instruction, _ in program.written())
        if ticks * len(used) > parser.MAX_TARGETS:
            raise InputError(
                f"With {len(used):,} qubits over {ticks:,} moments, the circuit is too large to be "
                f"given idle noise. The limit is {parser.MAX_LOCATIONS:,} noise locations.",
                "noise_model",
            )

    ideal = set(_ideal_lines(program.body, model))

    def noisy(run: list[Instruction]) -> Iterator[Instruction]:
        quiet = [y for x in run for y in _without_noise(x)]
        return gates.with_channels(
            [y for x in moments(quiet) for y in _moment(x, model, used, ideal)]
        )

    return program.rewrite(noisy)


def _acted_on(instructions: list[Instruction]) -> set[int]:
    return gates.qubits([target for x in instructions if is_operation(x) for target in x.targets])


def _without_noise(instruction: Instruction) -> Iterator[Instruction]:
    name, measures = instruction.name, gates.gate(instruction.name).produces_measurements
    if not instruction.channel:
        yield instruction
    elif measures and name in gates.PAULI_ROWS:  # A herald keeps its place in the record.
        yield Instruction(instruction.line, "MPAD", targets=("0",) * len(instruction.targets))
    elif measures:
        yield instruction._replace(args=(), channel=None)


def _moment(
    moment: list[Instruction], model: NoiseModel, used: set[int], ideal: set[int]
) -> Iterator[Instruction]:
    noisy = [x for x in moment if x.line not in ideal]
    operations = [gates.gate(x.name) for x in moment if is_operation(x)]
    collapses = any(gate.is_reset or gate.produces_measurements for gate in operations)
    for instruction in moment:
        yield from (
            _operation(instruction, model) if instruction.line not in ideal else [instruction]
        )
        if noisy and instruction is noisy[-1]:
            idle = sorted(used - _acted_on(moment))
            for strength in (model.idle, model.waiting if collapses else 0):
                yield from _channel(instruction.line, "DEPOLARIZE1", strength, idle, "[idle]")


def _ideal_lines(block: Block, model: NoiseModel, *, noiseless: bool = False) -> Iterator[int]:
    """Yield the lines of the instructions that get no noise."""
    for entry in block:
        tagged = noiseless or entry.tag.lower() == "[noiseless]"
        if isinstance(entry, Repeat):
            yield from _ideal_lines(entry.body, model, noiseless=tagged)
        elif (
            tagged
            or not is_operation(entry)
            or entry.name in model.ideal
            or all(map(is_feedback, gates.groups(entry)))
        ):
            yield entry.line


def _operation(instruction: Instruction, model: NoiseModel) -> Iterator[Instruction]:
    line, gate = instruction.line, gates.gate(instruction.name)
    if gate.produces_measurements and model.result:
        instruction = instruction._replace(args=_probability(model.result))
    for layer in _layers(instruction):
        yield instruction._replace(targets=tuple(target for group in layer for target in group))
        groups = [_qubits(group) for group in layer if not is_feedback(group)]
        qubits = [qubit for group in groups for qubit in group]
        if gate.is_reset:
            flip = "Z_ERROR" if instruction.name.endswith("X") else "X_ERROR"
            yield from _channel(line, flip, model.reset, qubits)
        elif gate.produces_measurements:
            yield from _channel(line, "DEPOLARIZE1", model.measured, qubits)
        else:
            for size in sorted(set(map(len, groups))):
                alike = [qubit for group in groups if len(group) == size for qubit in group]
                yield from _channel(line, *_after_gate(size, model), alike)


def _after_gate(size: int, model: NoiseModel) -> tuple[str, float]:
    """Name the channel after a gate on so many qubits, and give its strength."""
    if size > 3:
        return "DEPOLARIZE1", model.wide_gate
    return f"DEPOLARIZE{size}", model.one_qubit_gate if size == 1 else model.two_qubit_gate


def _qubits(group: tuple[str, ...]) -> list[int]:
    return list(dict.fromkeys(map(int, gates.QUBIT.findall(" ".join(group)))))


def _layers(instruction: Instruction) -> list[list[tuple[str, ...]]]:
    """Split a line that uses a qubit twice, so that noise can come between."""
    layers: list[list[tuple[str, ...]]] = [[]]
    busy: set[int] = set()
    for group in gates.groups(instruction):
        if busy & gates.qubits(group):
            layers.append([])
            busy = set()
        layers[-1].append(group)
        busy |= gates.qubits(group)
    return layers


def _channel(
    line: int, name: str, strength: float, qubits: list[int], tag: str = ""
) -> Iterator[Instruction]:
    if strength and qubits:
        yield Instruction(line, name, tag, _probability(strength), tuple(map(str, qubits)))


def _probability(strength: float) -> tuple[Decimal]:
    return (Decimal(f"{strength:g}") * NOMINAL_RATE,)
