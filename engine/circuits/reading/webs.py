"""What faults flip in a circuit that has rotations or random detectors, which Stim cannot trace.

The chances of the parities' values are signed sums of the means of their products. Carried back
through the circuit, such a product is a Pauli operator, and at each rotation it may pick up the
axis. A *web* is a choice of parities and of axes. Only the *closed* ones have a mean, which commute
with every measurement and reset. They are a linear space, and its basis takes the detectors' place.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import Any

from engine.circuits.faults import Bits, Fixed, Webs
from engine.circuits.program import PRECISE
from engine.circuits.reading.closing import ClosedWebs
from engine.circuits.reading.paulis import Pauli, Step, Walk, steps_of
from engine.shared.decimals import cos_sin

_FAIR = Decimal("0.5"), Decimal("0.5")


class _Traced(Walk):
    """Carries the closed webs back, for their signs and for what each probe flips."""

    def __init__(self, steps: Sequence[Step], closed: ClosedWebs) -> None:
        super().__init__()
        self._holders, self.flips = closed.holders, dict[int, Bits]()
        self.run(steps)

    def including(self, parity: int) -> set[int]:
        return self._holders["parity", parity]

    def picking_up(self, number: int, anticommuting: set[int]) -> set[int]:
        return self._holders["pick", number]

    def exclude(self, operators: set[int]) -> None:
        if operators:
            raise AssertionError("A web is not closed.")

    def _probe(self, number: int, pauli: Pauli, result: int | None) -> None:
        flipped = self.anticommuting(pauli) if result is None else self.pending.get(result, ())
        self.flips[number] = tuple(sorted(flipped))


def trace(
    circuit: Any, rotations: Mapping[int, tuple[int, Decimal]], results: Mapping[int, int]
) -> tuple[dict[int, Bits], Webs]:
    """Find what each probe of a circuit flips, and all else that has to be added up.

    Args:
        circuit: Stim's, with probes.
        rotations: By its number, how many locations come before each rotation, and its angle.
        results: By its bit, how many come before each detector and observable is complete.
    """
    steps, first_hidden = list(steps_of(circuit)), circuit.num_detectors
    closed = ClosedWebs(steps, first_hidden)
    traced = _Traced(steps, closed)

    def holders(kind: str, number: int) -> Bits:
        return tuple(sorted(closed.holders[kind, number]))

    turns = []
    for number, (time, angle) in rotations.items():
        flips = holders("anticommute", number), holders("pick", number)
        # Postselecting a hidden web averages over it, where a sum is wanted.
        factor = 2 if first_hidden + number in closed.marks else 1
        if flips[1] or factor > 1:
            turns.append(Fixed(time - 0.5, _weights(angle, factor), flips))
        elif flips[0]:
            turns.append(Fixed(time - 0.5, _twirled(angle), flips[:1]))
    coins = (
        Fixed(time - 0.5, _FAIR, ((bit, *holders("parity", bit)),))
        for bit, time in results.items()
        if bit not in closed.marks
    )
    return traced.flips, Webs(tuple(turns), tuple(coins), frozenset(traced.minus))


@lru_cache(maxsize=1024)
def _weights(angle: Decimal, factor: int) -> tuple[Decimal, ...]:
    """Weigh a web that commutes with the axis by 1, and any other by the cosine or the sine.

    The sine is for one that picks the axis up. These are the Walsh transform of that.
    """
    cos, sin = cos_sin(angle)
    with localcontext(PRECISE):
        return tuple(factor * (1 + a * (cos + t * sin)) / 4 for t in (1, -1) for a in (1, -1))


def _twirled(angle: Decimal) -> tuple[Decimal, ...]:
    """Where no web picks up its axis, a rotation acts as a flip does."""
    return tuple(PRECISE.multiply(x, x) for x in cos_sin(PRECISE.divide(angle, 2)))
