"""Draws the gates that Stim lacks in its timeline, so that none is taken for a Clifford gate.

Stim is given a placeholder for each: `I_ERROR` on one qubit, and `E` on several. Their boxes come
out in the sequence of the text, and are then drawn again.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from engine.circuits.program import Instruction, Program
from engine.circuits.reading import gates
from engine.circuits.reading.extensions import EXTENSIONS

KEY = "Yellow marks T gates, rotations by the angle below, CH, CCX and CCZ. A black R is a reset."

_ALONE, _JOINED = "I_ERROR", gates.FIRST_LINK
_GOLD = "#ffd966"
_CONTROL = "control"
_CONTROLLED = {"CH": "H", "CCX": "X", "CCZ": _CONTROL}
_CHANNELS = {"DEPOLARIZE3": "DEP", "PAULI_CHANNEL_3": "ERR"}
_PAULI = re.compile(r"([XYZ])(\d+)")
_TEXT = (
    '<text text-anchor="middle" font-family="monospace" x="{}" y="{}" font-size="{}" {}>{}</text>\n'
)
_PLACEHOLDER_BOX = re.compile(
    r'<rect [^>]*/>\s*<text [^>]* x="(?P<x>[^"]+)" y="(?P<y>[^"]+)">'
    r"(?:E<tspan[^>]*>[XYZ]|ERR<tspan[^>]*>I)</tspan></text>\s*"
    r'(?P<argument><text [^>]*stroke="red".*</text>\s*)?'
)


class _Box(NamedTuple):
    """A gate's sign on one qubit. Its `argument` goes under the lowest."""

    qubit: str
    name: str
    subscript: str = ""
    argument: str = ""
    fill: str = _GOLD

    def svg(self, x: float, y: float, *, is_lowest: bool) -> str:
        if self.name == _CONTROL:
            drawn = f'<circle cx="{x:g}" cy="{y:g}" r="12" stroke="black" fill="{self.fill}"/>\n'
        else:
            place = f'x="{x - 16:g}" y="{y - 16:g}" width="32" height="32"'
            index = f'<tspan baseline-shift="sub" font-size="10">{self.subscript}</tspan>'
            label, size = self.name + index, {1: 24, 2: 18}.get(len(self.name), 12)
            drawn = f'<rect {place} stroke="black" fill="{self.fill}"/>\n'
            drawn += _TEXT.format(x, y, size, 'dominant-baseline="central"', label)
        if is_lowest and self.argument:
            drawn += _TEXT.format(x, y + 20, 11, 'dominant-baseline="hanging"', self.argument)
        return drawn


def _boxes(instruction: Instruction, group: tuple[str, ...]) -> list[_Box]:
    name, args = instruction.name, instruction.args
    if name in _CHANNELS:
        return [_Box(qubit, _CHANNELS[name], "3", f"{sum(args):.3g}", "pink") for qubit in group]
    if name in _CONTROLLED:
        return [
            *(_Box(qubit, _CONTROL) for qubit in group[:-1]),
            _Box(group[-1], _CONTROLLED[name]),
        ]
    if name == "U3":
        return [_Box(group[0], "U", "3", f"({','.join(map(_number, args))})π")]
    if EXTENSIONS[name].takes_pauli_targets:
        axes = _PAULI.findall(group[0])
    else:
        axes = [(name[-1] if args else "", qubit) for qubit in group]
    is_inverted = group[0].count("!") % 2 == 1
    if args:
        angle = _number(-args[0] if is_inverted else args[0])
        return [_Box(qubit, "R", axis, f"{angle}π") for axis, qubit in axes]
    sign = "T" if name.endswith("_DAG") == is_inverted else "T†"
    return [_Box(qubit, sign, axis) for axis, qubit in axes]


def _number(value: Decimal) -> str:
    return f"{float(value):.4g}".replace("-", "−")


def with_placeholders(program: Program) -> Program:
    """Replace each gate that Stim lacks."""

    def replaced(run: list[Instruction]) -> Iterator[Instruction]:
        for instruction in run:
            if instruction.name not in EXTENSIONS:
                yield instruction
                continue
            for group in gates.groups(instruction):
                qubits = tuple(box.qubit for box in _boxes(instruction, group))
                name, targets = _ALONE, qubits  # An `E` would take a column to itself.
                if len(qubits) > 1:
                    name, targets = _JOINED, tuple(f"X{qubit}" for qubit in qubits)
                args = instruction.args[:1] if instruction.channel else (Decimal(0),)
                yield Instruction(instruction.line, name, args=args, targets=targets)

    return program.rewrite(replaced)


def redrawn(svg: str, program: Program) -> str:
    """Draw a program's own gates over its placeholders."""
    boxes: list[_Box | None] = []
    for instruction, _ in program.written():
        if instruction.name in EXTENSIONS:
            boxes += (box for x in gates.groups(instruction) for box in _boxes(instruction, x))
        elif instruction.name in (_ALONE, _JOINED):
            boxes += (None for _ in gates.QUBIT.findall(" ".join(instruction.targets)))
    if not any(boxes):
        return svg
    if len(_PLACEHOLDER_BOX.findall(svg)) != len(boxes):
        raise ValueError("its boxes are not where the rotations were expected")
    in_turn = iter(boxes)

    def draw(found: re.Match[str]) -> str:
        if box := next(in_turn):
            return box.svg(float(found["x"]), float(found["y"]), is_lowest=bool(found["argument"]))
        return found[0]

    return _PLACEHOLDER_BOX.sub(draw, svg)
