"""Gives each web its sign, at no cost in width.

The sign of a sum of two webs is the product of their signs, negated if they *cross*: if there is an
odd number of rotations at which the first picks up the axis, and the second either anticommutes
with it or picks it up but not both. Webs that cross overlap. So as each parity of a trellis opens,
the earlier ones that it crosses are still open, and one small factor can account for all of them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from engine.circuits.faults import Bits, Fixed, Webs
from engine.circuits.planning.trellis import Trellis, rows_of
from engine.shared.gf2 import Band

_HALF = Decimal("0.5")


@dataclass
class _Web:
    """A sign, the rotations whose axes it `picks` up, and those where it `meets` one that does."""

    minus: bool = False
    picks: set[int] = field(default_factory=set)
    meets: set[int] = field(default_factory=set)

    def add(self, other: "_Web") -> None:
        self.minus ^= other.minus ^ bool(len(self.picks & other.meets) % 2)
        self.picks ^= other.picks
        self.meets ^= other.meets


def negation(time: float, bits: Iterable[int]) -> Fixed:
    """Make the factor that negates some webs, which is a fault that is certain to flip them."""
    return Fixed(time, (Decimal(0), Decimal(1)), (tuple(sorted(bits)),))


class Signs:
    """The signs of the webs that a trellis's parities stand for.

    Attributes:
        unseen: Negating these webs would give a plus to every sum of webs that nothing flips. Such
            a sum is no parity, so `factors` cannot give it any other sign.
    """

    def __init__(self, webs: Webs, trellis: Trellis) -> None:
        self._trellis, self._by_start = trellis, dict[int, tuple[Band, _Web]]()
        given = defaultdict(_Web, {bit: _Web(minus=True) for bit in webs.minus})
        for index, rotation in enumerate(webs.rotations):
            if len(rotation.flips) > 1:
                anticommuting, picking = map(set, rotation.flips)
                for bit in picking:
                    given[bit].picks.add(index)
                for bit in anticommuting ^ picking:
                    given[bit].meets.add(index)

        bits = trellis.incidence.bits.tolist()
        self.unseen = set(webs.minus).difference(bits)
        # The short rows go first, and so they are the ones that get added to others.
        rows = zip(map(Band.of, trellis.rows()), bits, strict=True)
        for row, bit in sorted(rows, key=lambda pair: pair[0].bits.bit_length()):
            if (rest := self._reduce(row, given[bit])).bits:
                self._by_start[rest.start] = rest, given[bit]
            elif given[bit].minus:
                self.unseen.add(bit)

    def _reduce(self, row: Band, web: _Web) -> Band:
        while row.bits and (pivot := self._by_start.get(row.start)):
            row = row.plus(pivot[0])
            web.add(pivot[1])
        return row

    def factors(self, bits_of: Callable[[Iterable[int]], Bits]) -> Iterator[Fixed]:
        """Yield what to multiply by just before each parity opens."""
        picked_by = defaultdict[int, set[int]](set)
        for parity, columns in enumerate(rows_of(self._trellis.matrix)):
            self._reduce(Band.of(columns), web := _Web())
            crossed, time = set[int](), self._trellis.opens[parity] - 0.5
            for rotation in web.meets:
                crossed ^= picked_by[rotation]
            for rotation in web.picks:
                picked_by[rotation].add(parity)
            if crossed:
                # The Walsh transform of (-1) ** (parity * (minus + the sum of those crossed)).
                own = -_HALF if web.minus else _HALF
                yield Fixed(time, (_HALF, _HALF, own, -own), (bits_of([parity]), bits_of(crossed)))
            elif web.minus:
                yield negation(time, bits_of([parity]))
