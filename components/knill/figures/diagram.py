"""Circuit diagrams in SVG, drawn from the engine's own networks."""

from collections.abc import Iterator

from markupsafe import Markup

from components.shared.page.markup import tag
from components.shared.style import BLUE, FONT, INK, VERMILION
from engine.knill.physics.circuit import Gate, Measure, Network, Noise, Prepare, Step

KEY = (
    "Orange squares are error locations. A blue box brings in errors from earlier work: e is the "
    "independent Bell error of a block, and d the computed error of a pair. X and Z at the right "
    "are measurements."
)

_ROW, _COLUMN, _LEFT, _TOP = 22, 30, 40, 18
_CARRIED = {"block": "e", "pair": "d"}


def _qubits(step: Step) -> tuple[int, ...]:
    return (step.qubit,) if isinstance(step, Prepare | Measure) else step.qubits


def _arrange(network: Network) -> Iterator[tuple[Step, int]]:
    """Put each step in the first column that is free, and a gate's errors beside the gate."""
    free, last = [0] * network.width, [0] * network.width
    for step in network.steps:
        qubits = _qubits(step)
        if isinstance(step, Measure):
            continue
        if isinstance(step, Noise) and step.model not in _CARRIED:
            if step.model != "meas":
                yield step, last[qubits[0]]
            continue
        crossed = range(min(qubits), max(qubits) + 1)
        column = max(free[q] for q in crossed)
        for q in crossed:
            free[q] = column + 1
        for q in qubits:
            last[q] = column
        yield step, column
    for step in network.steps:
        if isinstance(step, Measure):
            yield step, max(free) + 1
        elif isinstance(step, Noise) and step.model == "meas":
            yield step, max(free)


def _stroke(path: str) -> Markup:
    return tag("path", d=path, stroke=INK)


def _box(x: int, ys: list[int], label: str, fill: str = "white", edge: str = INK) -> Markup:
    place = {"x": x - 9, "y": ys[0] - 9, "width": 18, "height": ys[-1] - ys[0] + 18}
    text = tag("text", label, x=x, y=(ys[0] + ys[-1]) / 2 + 4)
    return tag("rect", **place, rx=3, fill=fill, stroke=edge) + text


def _draw(step: Step, column: int) -> Markup:
    x, ys = _LEFT + column * _COLUMN, [_TOP + q * _ROW for q in _qubits(step)]
    link = _stroke(f"M{x} {ys[0]}V{ys[-1]}")

    def without_wire(start: int, width: int) -> Markup:
        return tag("rect", x=start, y=ys[0] - 2, width=width, height=4, fill="white")

    match step:
        case Prepare(basis, _):
            ket = "|+⟩" if basis == "X" else "|0⟩"
            return without_wire(x - 16, 25) + tag("text", ket, x=x - 2, y=ys[0] + 4)
        case Measure(basis, _):
            return without_wire(x, _COLUMN) + _box(x, ys, basis, "#e8ebee")
        case Gate("CX", _):
            control = tag("circle", cx=x, cy=ys[0], r=3.5)
            target = tag("circle", cx=x, cy=ys[1], r=7, fill="none", stroke=INK)
            return link + control + target + _stroke(f"M{x} {ys[1] - 7}v14")
        case Gate("SWAP", _):
            return link + Markup().join(_stroke(f"M{x - 4} {y - 4}l8 8m0 -8l-8 8") for y in ys)
        case Gate(name, _):
            return _box(x, ys, name)
        case Noise(model, _, _) if model in _CARRIED:
            return _box(x, ys, _CARRIED[model], "#e3f0f8", BLUE)
    squares = (tag("rect", x=x + 11, y=y - 2.5, width=5, height=5, fill=VERMILION) for y in ys)
    return Markup().join(squares)


def diagram(network: Network) -> Markup:
    """Draw a network, with qubit 0 at the top."""
    placed = list(_arrange(network))
    width = _LEFT + _COLUMN * max(column + 1 for _, column in placed)
    height = 2 * _TOP + _ROW * (network.width - 1)
    wires = (
        tag("text", str(qubit), x=10, y=y + 4, font_size=10) + _stroke(f"M24 {y}H{width - 2}")
        for qubit, y in enumerate(range(_TOP, height - _TOP + 1, _ROW))
    )
    return tag(
        "svg",
        *wires,
        *(_draw(*entry) for entry in placed),
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width} {height}",
        font_family=FONT,
        font_size=12,
        text_anchor="middle",
        fill=INK,
    )
