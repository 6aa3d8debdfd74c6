"""Every gate that Stim lacks, as Clifford gates and rotations about Pauli products.

Angles are in half-turns: `R_PAULI(a) P` is `exp(-i a pi P / 2)`, so `T` is `R_Z(0.25)`.
"""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations, takewhile

from engine.circuits.program import Instruction, Program
from engine.circuits.reading import gates, parser, tags
from engine.circuits.reading.extensions import EXTENSIONS
from engine.shared.decimals import context
from engine.shared.errors import LineError

ROTATION = "R_PAULI"
GATES = frozenset(gate.name for gate in EXTENSIONS.values() if gate.is_unitary)
"""The names of the gates that are lowered."""

_QUARTER, _HALF = Decimal("0.25"), Decimal("0.5")
_EXACT = context(500)
"""Has room for every digit of any angle that can be read."""
_S_FOR_T = {"T": "S", "T_DAG": "S_DAG", "TPP": "SPP", "TPP_DAG": "SPP_DAG"}


def lowered(instruction: Instruction) -> Iterator[Instruction]:
    """Yield a gate's steps in time order, and any other instruction as it is.

    A step is one of Stim's gates, or a `ROTATION` about one product of distinct qubits without a
    `!`. Its angle is between -1 and 1, and no multiple of a half. Global phases are dropped.

    >>> (gate,) = parser.parse("U3(0.5, 0, 2.1) 4").body
    >>> [str(step) for step in lowered(gate)]
    ['R_PAULI(0.1) Z4', 'SPP Y4']
    """
    line, name, _, args, _, _ = instruction
    if name not in GATES:
        yield instruction
        return
    for group in gates.groups(instruction):
        if name == "CH":
            yield from _rotation(line, _QUARTER, f"Y{group[1]}")
            yield Instruction(line, "CX", targets=group)
            yield from _rotation(line, -_QUARTER, f"Y{group[1]}")
        else:
            for angle, product in _turns(name, args, group):
                yield from _rotation(line, angle, product)


def _turns(
    name: str, args: tuple[Decimal, ...], group: tuple[str, ...]
) -> list[tuple[Decimal, str]]:
    """List the angles and axes of a gate on one group of targets."""
    if name == "U3":
        theta, phi, lambda_ = args
        return [(lambda_, f"Z{group[0]}"), (theta, f"Y{group[0]}"), (phi, f"Z{group[0]}")]
    if name in ("CCZ", "CCX"):
        # The gate is exp(i pi (1 - A)(1 - B)(1 - C) / 8), multiplied out.
        paulis = f"Z{group[0]}", f"Z{group[1]}", f"{name[-1]}{group[2]}"
        return [
            (_QUARTER if size % 2 else -_QUARTER, "*".join(product))
            for size in (1, 2, 3)
            for product in combinations(paulis, size)
        ]
    angle = args[0] if args else -_QUARTER if name.endswith("_DAG") else _QUARTER
    if EXTENSIONS[name].takes_pauli_targets:
        return [(angle, group[0])]
    axis = name[-1] if args else "Z"
    return [(angle, "*".join(axis + qubit for qubit in group))]


def _rotation(line: int, angle: Decimal, product: str) -> Iterator[Instruction]:
    angle = _EXACT.remainder_near(angle.copy_negate() if product.count("!") % 2 else angle, 2)
    targets = (product.replace("!", ""),)
    if _EXACT.remainder(angle, _HALF):
        yield Instruction(line, ROTATION, args=(angle,), targets=targets)
    elif angle:
        name = "SPP" if angle > 0 else "SPP_DAG"
        yield Instruction(line, name, targets=targets * int(abs(angle) / _HALF))


def clifford_steps(instruction: Instruction) -> Iterator[Instruction]:
    """Lower an instruction for Stim, which cannot be given a true rotation."""
    for step in lowered(instruction):
        if step.name == ROTATION:
            problem = f"{instruction.name} is not a Clifford gate, which Stim would need."
            raise LineError(instruction.line, problem)
        yield step


def is_rotation(instruction: Instruction) -> bool:
    """Tell whether an instruction has a step that is not a Clifford gate."""
    return instruction.name in GATES and any(x.name == ROTATION for x in lowered(instruction))


def has_rotations(program: Program) -> bool:
    """Tell whether any of a program's gates is not a Clifford gate."""
    return any(is_rotation(instruction) for instruction, _ in program.written())


def stand_in(program: Program) -> Program:
    """Put S in place of T, about whichever axis, as people do to run a circuit in Stim.

    An odd multiple of a quarter is a T or its inverse, perhaps times a Pauli. It goes to the
    nearest odd multiple of a half, which keeps the Pauli.

    Raises:
        LineError: For any other angle that is not a Clifford one, and for `CCZ`, `CCX` and `CH`.
    """
    return program.rewrite(lambda run: map(_stand_in, run))


def stand_in_text(text: str, *, in_readout: bool = True) -> str:
    """Write the `stand_in` of a file, with all its other lines and its comments as they were.

    A T state lies halfway between the X and Y axes, so an ideal readout may turn either onto it.
    The stand-in's state lies along Y. If the readout starts from Y, it has to lose its T gates:
    without `in_readout`, those after the last noise become identities.
    """
    written = list(parser.parse(text).written())
    changed = [_stand_in(x) for x, _ in written if is_rotation(x)]
    if not in_readout:
        readout = takewhile(lambda pair: not pair[0].channel and pair[1] == 1, reversed(written))
        changed += [x._replace(name="I", tag="") for x, _ in readout if x.name in ("T", "T_DAG")]
    return parser.replaced(text, changed)


def _stand_in(instruction: Instruction) -> Instruction:
    line, name, _, args, _, _ = instruction
    if not is_rotation(instruction):
        return instruction
    if name in _S_FOR_T:
        changed = instruction._replace(name=_S_FOR_T[name])
        return changed._replace(tag="") if tags.physics(changed) else changed
    if not args:
        problem = "what S for T makes of it depends on how it is built. Write it with T gates."
        raise LineError(line, f"{name} has no Clifford stand-in: {problem}")
    for angle in args:
        if _EXACT.remainder(angle, _QUARTER):
            problem = f"S stands in for T, and {angle} is not a multiple of T's angle, 0.25."
            raise LineError(line, f"{name} has no Clifford stand-in: {problem}")
    return instruction._replace(args=tuple(map(_clifford_angle, args)))


def _clifford_angle(angle: Decimal) -> Decimal:
    angle = _EXACT.remainder_near(angle, 2)
    return math.floor(angle) + _HALF if angle % _HALF else angle


def twirled(program: Program) -> Program:
    """Make a Clifford circuit that errs much as a program does, for a decoder to be built on.

    A T gate becomes S. Any other rotation becomes the nearest Clifford gate, and the Pauli error
    that the rest of its angle would be if it were not coherent.
    """

    def twirl(step: Instruction) -> Iterator[Instruction]:
        if step.name != ROTATION or not _EXACT.remainder(step.args[0], _QUARTER):
            yield _stand_in(step)
            return
        rest = _EXACT.remainder_near(step.args[0], _HALF)
        yield step._replace(args=(_EXACT.subtract(step.args[0], rest),))
        chance = Decimal(math.sin(math.pi * float(rest) / 2) ** 2)
        yield Instruction(step.line, "E", "", (chance,), tuple(step.targets[0].split("*")))

    return program.rewrite(lambda run: (z for x in run for y in lowered(x) for z in twirl(y)))
