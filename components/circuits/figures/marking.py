"""Rings faults on Stim's timeline.

Stim does not say where it draws an instruction. So it draws the circuit once more, with a number
in place of each marked location's probability, and where that is printed gives the column.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from components.circuits.evaluator import Evaluator
from components.circuits.figures.diagram import drawn, timeline
from components.circuits.marks import Mark, marks_of
from components.circuits.view import CircuitView
from engine.circuits import rates
from engine.circuits.program import Instruction, Program
from engine.circuits.questions.failing.records import Fault
from engine.circuits.reading import gates

Site = tuple[int, str, str]
"""A line, a source, and one group of its targets."""

_COLOUR = "#7a1fa2"
_FLIP = "flip"
_PITCH = 64
"""From the top to the first wire, and from each to the next."""
_UNIT = Decimal("1e-300")
_NUMBER = re.compile(r'stroke="red" x="([^"]+)"[^>]*>([\d.]+e-(?:29\d|300))')
_RING = (
    '<rect class="mark" x="{:g}" y="{:g}" width="42" height="42" rx="7" fill="none" '
    f'stroke="{_COLOUR}" stroke-width="4"/>\n'
)
_BAND = f'<rect x="{{:g}}" y="0" width="52" height="100%" fill="{_COLOUR}" opacity="0.1"/>\n'
_LABEL = (
    f'<rect x="{{:g}}" y="{{:g}}" width="{{:g}}" height="21" rx="5" fill="{_COLOUR}"/>\n'
    '<text text-anchor="middle" dominant-baseline="central" font-family="monospace" '
    'font-size="17" font-weight="bold" fill="white" x="{:g}" y="{:g}">{}</text>\n'
)


class Marked(NamedTuple):
    """A diagram, and how far along it each line with a ring is, from left to right."""

    svg: str
    places: dict[int, float]


def marked_diagram(view: CircuitView, evaluator: Evaluator) -> Marked:
    """Draw the circuit as it is analysed, since a fault may be of added noise."""
    circuit, found = view.circuit, evaluator.failures(view.circuit, view.faults).faults
    entries = getattr(found, view.failing)[view.mark - 1 : view.mark] if found else ()
    factors = evaluator.analyst.factors(circuit.text, evaluator.options(circuit))
    program = rates.rescaled(evaluator.read(circuit).program, factors)
    return _marked(program, [mark for entry in entries for mark in marks_of(entry)])


def _marked(program: Program, marks: Sequence[Mark]) -> Marked:
    svg, columns = drawn(program), _columns(program, {_site(x.fault) for x in marks})
    labels: dict[tuple[float, int], list[str]] = defaultdict(list)
    for fault, member in marks:
        for qubit, pauli in _on_qubits(fault):
            labels[columns[_site(fault)], _PITCH * (qubit + 1)].append(
                member or (pauli if pauli == _FLIP else f"{pauli}{qubit}")
            )
    rings = (_ring(x, y, "".join(dict.fromkeys(texts))) for (x, y), texts in labels.items())
    bands = (_BAND.format(x - 26) for x in sorted({*columns.values()}))
    places: dict[int, float] = {}
    for (line, _, _), x in sorted(columns.items(), key=lambda item: item[1]):
        places.setdefault(line, x)
    return Marked(svg.replace("</svg>", "".join([*bands, *rings, "</svg>"])), places)


def _ring(x: float, y: float, text: str) -> str:
    width = 11 * len(text) + 9
    label = _LABEL.format(x - width / 2, y - 42, width, x, y - 32, text)
    return _RING.format(x - 21, y - 21) + label


def _site(fault: Fault) -> Site:
    return (
        fault.line,
        "" if fault.name.partition("[")[0] in gates.LINKS else fault.name,
        fault.targets,
    )


def _on_qubits(fault: Fault) -> Iterator[tuple[int, str]]:
    """Yield each qubit that a fault strikes, with a word for what it does there."""
    qubits = [*map(int, gates.QUBIT.findall(fault.targets))]
    paulis = fault.pauli.removeprefix("heralded ")
    if not re.fullmatch(f"[IXYZ]{{{len(qubits)}}}", paulis):
        return ((qubit, _FLIP) for qubit in qubits)
    return ((qubit, pauli) for qubit, pauli in zip(qubits, paulis, strict=True) if pauli != "I")


def _columns(program: Program, sites: set[Site]) -> dict[Site, float]:
    numbers = {site: number for number, site in enumerate(sites, start=1)}

    def numbered(run: list[Instruction]) -> Iterator[Instruction]:
        for x in run:
            if not x.channel:
                yield x
                continue
            for group in gates.groups(x):
                name = "" if x.name in gates.LINKS else x.name + x.tag
                number = numbers.get((x.line, name, " ".join(group)), 0)
                args = (number * _UNIT, *(Decimal(0) for _ in x.args[1:]))
                yield x._replace(args=args, targets=group)

    printed = _NUMBER.findall(timeline(program.rewrite(numbered)))
    found = {round(Decimal(text) / _UNIT): float(x) for x, text in printed}
    return {site: found[number] for site, number in numbers.items()}
