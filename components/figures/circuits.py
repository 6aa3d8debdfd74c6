"""Circuit diagrams in SVG, drawn from the engine's own networks."""

from collections.abc import Iterator

from components.figures.style import BLUE, FONT, INK, VERMILION
from engine.physics.circuit import Gate, Measure, Network, Noise, Prepare, Step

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


def _box(
    x: float, top: float, bottom: float, label: str, fill: str = "white", edge: str = INK
) -> str:
    return (
        f'<rect x="{x - 9}" y="{top - 9}" width="18" height="{bottom - top + 18}" rx="3" '
        f'fill="{fill}" stroke="{edge}"/>'
        f'<text x="{x}" y="{(top + bottom) / 2 + 4}">{label}</text>'
    )


def _draw(step: Step, column: int) -> str:
    x, ys = _LEFT + column * _COLUMN, [_TOP + q * _ROW for q in _qubits(step)]
    link = f'<path d="M{x} {ys[0]}V{ys[-1]}" stroke="{INK}"/>'
    match step:
        case Prepare(basis, _):
            state = "+" if basis == "X" else "0"
            return (
                f'<rect x="{x - 16}" y="{ys[0] - 9}" width="25" height="18" fill="white"/><text '
                f'x="{x - 2}" y="{ys[0] + 4}">|{state}⟩</text>'
            )
        case Measure(basis, _):
            return (
                f'<rect x="{x}" y="{ys[0] - 2}" width="{_COLUMN}" height="4" fill="white"/>'
                + _box(x, ys[0], ys[0], basis, "#e8ebee")
            )
        case Gate("CX", _):
            return (
                f'{link}<circle cx="{x}" cy="{ys[0]}" r="3.5"/><circle cx="{x}" cy="{ys[1]}" '
                f'r="7" fill="none" stroke="{INK}"/>'
                f'<path d="M{x} {ys[1] - 7}v14" stroke="{INK}"/>'
            )
        case Gate("SWAP", _):
            return link + "".join(
                f'<path d="M{x - 4} {y - 4}l8 8m0 -8l-8 8" stroke="{INK}"/>' for y in ys
            )
        case Gate(name, _):
            return _box(x, ys[0], ys[0], name)
        case Noise(model, _, _) if model in _CARRIED:
            return _box(x, ys[0], ys[-1], _CARRIED[model], "#e3f0f8", BLUE)
    return "".join(
        f'<rect x="{x + 11}" y="{y - 2.5}" width="5" height="5" fill="{VERMILION}"/>' for y in ys
    )


def diagram(network: Network) -> str:
    """Draw a network, with qubit 0 at the top."""
    placed = list(_arrange(network))
    width = _LEFT + _COLUMN * max(column + 1 for _, column in placed)
    height = 2 * _TOP + _ROW * (network.width - 1)
    wires = (
        f'<text x="10" y="{y + 4}" fill="#5b6673" font-size="10">{qubit}</text><path d="M24 '
        f'{y}H{width - 2}" stroke="{INK}"/>'
        for qubit, y in enumerate(range(_TOP, height - _TOP + 1, _ROW))
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 '
        f'{width} {height}" '
        f'font-family="{FONT}" font-size="12" text-anchor="middle" fill="{INK}">'
        + "".join([*wires, *(_draw(*entry) for entry in placed)])
        + "</svg>"
    )
