"""A circuit's record of results, and its observables as sums of them."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from engine.circuits.program import Instruction, Program
from engine.circuits.reading import gates
from engine.shared import gf2
from engine.shared.errors import InputError, LineError


class Record(NamedTuple):
    """A set of results is an `int`, whose lowest bit is the first result.

    Attributes:
        lines: The instructions that give results, as they run.
        length: How many results there are.
        observables: The results that each includes.
        paulis: For each observable that also includes Paulis, a line where it does.
    """

    lines: list[Instruction]
    length: int
    observables: dict[int, int]
    paulis: dict[int, int]

    def measurements(self) -> Iterator[tuple[Instruction, int]]:
        """Yield each of `lines` with its results."""
        before = 0
        for instruction in self.lines:
            count = len(gates.groups(instruction))
            yield instruction, (1 << count) - 1 << before
            before += count

    def detector(self, results: int, line: int = 0) -> Instruction:
        """Write the detector of some results, to stand at the circuit's end."""
        back = (x.bit_length() - 1 - self.length for x in gf2.units(results))
        return Instruction(line, "DETECTOR", targets=tuple(f"rec[{k}]" for k in back))


def read(program: Program) -> Record:
    """Follow a circuit's results."""
    lines, length = [], 0
    observables: dict[int, int] = {}
    paulis: dict[int, int] = {}
    for instruction in program.unrolled():
        if gates.gate(instruction.name).produces_measurements:
            lines.append(instruction)
            length += len(gates.groups(instruction))
        elif instruction.name == "OBSERVABLE_INCLUDE":
            observables.setdefault(index := int(instruction.args[0]), 0)
            for target in instruction.targets:
                if not target.startswith("rec["):
                    paulis[index] = instruction.line
                elif (result := length + int(target[4:-1])) >= 0:
                    observables[index] ^= 1 << result
                else:
                    raise LineError(instruction.line, f"{target} is before the first measurement.")
    return Record(lines, length, observables, paulis)


def with_observables_as_detectors(program: Program, chosen: Collection[int]) -> Program:
    """Make some observables the last detectors. The other observables keep their numbers."""
    if program.is_error_model:
        return _in_error_model(program, sorted(chosen))
    record = read(program)
    _check_declared(chosen, record.observables)
    for index in chosen:
        if index in record.paulis:
            problem = (
                f"L{index} includes a Pauli, and only results can be postselected. Measure it "
                "with MPP, and include that result."
            )
            raise LineError(record.paulis[index], problem, "postselect")

    def others(run: list[Instruction]) -> Iterator[Instruction]:
        return (x for x in run if x.name != "OBSERVABLE_INCLUDE" or x.args[0] not in chosen)

    detectors = (record.detector(record.observables[index]) for index in sorted(chosen))
    return program._replace(body=(*program.rewrite(others).body, *detectors))


def _in_error_model(program: Program, chosen: list[int]) -> Program:
    """Unroll the model and its shifts, without which an error cannot name a fixed detector."""
    body, shift, declared = [], 0, {"D": set[int](), "L": set[int]()}
    for instruction in program.unrolled():
        if instruction.name == "shift_detectors":
            shift += int(instruction.targets[0])
            body.append(instruction._replace(targets=("0",)))
            continue
        targets = tuple(f"D{int(x[1:]) + shift}" if x[0] == "D" else x for x in instruction.targets)
        body.append(instruction._replace(targets=targets))
        for target in targets:
            if target != "^":
                declared[target[0]].add(int(target[1:]))
    _check_declared(chosen, declared["L"])
    first = max(declared["D"], default=-1) + 1
    names = {index: f"D{first + place}" for place, index in enumerate(chosen)}

    def renamed(instruction: Instruction) -> Instruction:
        old = instruction.targets
        new = tuple(names.get(int(x[1:]), x) if x[0] == "L" else x for x in old)
        declares = instruction.name == "logical_observable" and new != old
        return instruction._replace(name="detector" if declares else instruction.name, targets=new)

    return program._replace(body=tuple(map(renamed, body)))


def _check_declared(chosen: Collection[int], declared: Collection[int]) -> None:
    if missing := sorted(set(chosen) - set(declared)):
        listed = [f"L{index}" for index in sorted(declared)]
        has = ", ".join(listed if len(listed) <= 6 else [*listed[:5], "…", listed[-1]]) or "none"
        message = f"There is no observable L{missing[0]} to postselect: the circuit has {has}."
        raise InputError(message, "postselect")
