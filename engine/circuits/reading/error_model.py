"""The faults of a detector error model, which lists them itself."""

from collections.abc import Iterable
from decimal import Decimal

from engine.circuits.faults import Bits, Faults, Location
from engine.circuits.program import Instruction, Program
from engine.circuits.reading.parser import MAX_OBSERVABLES, MAX_TARGETS
from engine.shared.errors import LineError


def flipped(targets: Iterable[str], shift: int = 0) -> Bits:
    """Read the targets of an error.

    >>> flipped("D1 D4 ^ D4 L0".split(), shift=10)
    (-1, 11)
    """
    bits: set[int] = set()
    for target in targets:
        if target != "^":
            bits ^= {int(target[1:]) + shift if target[0] == "D" else ~int(target[1:])}
    return tuple(sorted(bits))


class Marks:
    """Follows the shifts of the fourth coordinate, by which sinter marks what to postselect."""

    def __init__(self) -> None:
        self.marked: set[int] = set()
        self._declared: set[int] = set()
        self._shift = Decimal(0)

    def shift(self, instruction: Instruction) -> None:
        """Take in a shift of the coordinates."""
        self._shift += sum(instruction.args[3:4])

    def declare(self, instruction: Instruction, detector: int) -> None:
        """Take in a detector's coordinates. As in Stim, its first declaration holds."""
        if detector in self._declared:
            return
        self._declared.add(detector)
        if len(instruction.args) > 3 and instruction.args[3] + self._shift:
            self.marked.add(detector)


def check_observable(instruction: Instruction, index: int) -> None:
    """Refuse an observable's number that would make the results' list too long."""
    if index >= MAX_OBSERVABLES:
        message = f"Observables are numbered up to {MAX_OBSERVABLES - 1:,}, not {index:,}."
        raise LineError(instruction.line, message)


def error_model_faults(program: Program) -> Faults:
    """List a model's errors, each as a location."""
    locations, marks = [], Marks()
    shift = detectors = observables = 0
    for instruction in program.unrolled():
        if instruction.name == "shift_detectors":
            shift += int(instruction.targets[0])
            marks.shift(instruction)
            continue
        for target in instruction.targets:
            if target[0] == "D":
                detectors = max(detectors, int(target[1:]) + shift + 1)
            elif target[0] == "L":
                observables = max(observables, int(target[1:]) + 1)
        check_observable(instruction, observables - 1)
        if detectors > MAX_TARGETS:
            raise LineError(instruction.line, f"Detectors are numbered up to {MAX_TARGETS - 1:,}.")
        flips = flipped(instruction.targets, shift)
        if instruction.name == "detector":
            marks.declare(instruction, flips[0])
        elif instruction.channel:
            name, targets = instruction.name + instruction.tag, " ".join(instruction.targets)
            locations.append(
                Location(instruction.line, name, targets, instruction.channel, (flips,))
            )
    return Faults(tuple(locations), detectors, observables, frozenset(marks.marked))
