"""The product that is to be summed, with a factor for each location and for all that is fixed.

Signs and slices are both said in terms of a trellis's parities. So a product can be *restated*
with those for its bits, which changes nothing about the sum.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from engine.circuits.faults import Bits, Fixed, Location
from engine.circuits.planning.folding import Group
from engine.circuits.planning.route import Route, follow
from engine.circuits.planning.trellis import Trellis
from engine.circuits.program import Channel
from engine.shared import gf2
from engine.shared.faults import Source


@dataclass(frozen=True, eq=False)
class Product:
    """The circuit's locations, and after them a location for each thing that is fixed.

    Attributes:
        locations: Of their channels, only the rows mean anything here.
        first_hidden: The lowest bit that is no detector.
        times: Where each belongs. Empty if they are all in order.
        fixed: The weights of the last locations.
        left_out: How many parities the slices are over.
        signs: By location, which of those parities each of its faults flips, if any does.
    """

    locations: Sequence[Location]
    first_hidden: int
    times: Sequence[float] = ()
    fixed: Sequence[tuple[Decimal, ...]] = ()
    left_out: int = 0
    signs: Mapping[int, Sequence[int]] = field(default_factory=dict)

    def times_fixed(self, factors: Sequence[Fixed]) -> "Product":
        """Multiply by some more factors."""
        added = (
            Location(0, "", "", _channel(tuple(range(1, len(x.weights)))), x.flips) for x in factors
        )
        return replace(
            self,
            locations=[*self.locations, *added],
            times=[*(self.times or range(len(self.locations))), *(x.time for x in factors)],
            fixed=[*self.fixed, *(x.weights for x in factors)],
        )

    def restated(self, line: Route, leave_out: Sequence[int] = ()) -> "Product":
        """Restate along a route that has no branches. The times become its steps."""
        ((order, trellis),) = line.legs
        bits_of = self.naming(trellis, leave_out)
        slices = {parity: 1 << self.left_out + k for k, parity in enumerate(leave_out)}
        starts, entries = trellis.matrix.indptr.tolist(), trellis.matrix.indices.tolist()
        columns = [entries[start:end] for start, end in pairwise(starts)]
        locations = [location._replace(flips=()) for location in self.locations]
        times, signs = [0.0] * len(locations), dict(self.signs)
        for step, index in enumerate(order):
            masks = columns[trellis.columns[step] : trellis.columns[step + 1]]
            flips = tuple(map(bits_of, masks))
            negating = [sum(slices.get(parity, 0) for parity in mask) for mask in masks]
            for member, rows in line.groups[index].members:
                locations[member] = Location(0, "", "", _channel(tuple(rows)), flips)
                times[member] = step
                if any(negating):
                    before = signs.get(member, [0] * len(rows))
                    pairs = zip(before, rows, strict=True)
                    signs[member] = [old | gf2.combine(negating, row) for old, row in pairs]
        left_out = self.left_out + len(leave_out)
        return replace(self, locations=locations, times=times, left_out=left_out, signs=signs)

    def with_scalars(self, line: Route) -> Route:
        """Begin a line with the factors that flip nothing, whose weights need not add up to 1."""
        grouped = {member.value for group in line.groups for member in group.members}
        scalars = [
            Source(index, (0,) * len(location.channel.rows))
            for index, location in enumerate(self.locations)
            if index not in grouped
        ]
        ((order, trellis),) = line.legs
        bits, is_output = trellis.incidence.bits, trellis.incidence.is_output
        outputs, unused = set(bits[is_output].tolist()), int(bits.max(initial=0)) + 1
        groups = [*line.groups, Group(((unused,),), scalars, tabulated=True)]
        order = [len(line.groups), *order]
        return follow(groups, lambda bit: bit not in outputs, [order]) if scalars else line

    def naming(
        self, trellis: Trellis, leave_out: Sequence[int] = ()
    ) -> Callable[[Iterable[int]], Bits]:
        """Make the function that tells which bits of the restated product some parities are."""
        named = trellis.outputs() | dict.fromkeys(leave_out, ())

        def bits_of(parities: Iterable[int]) -> Bits:
            bits = set[int]()
            for parity in parities:
                bits.symmetric_difference_update(named.get(parity, [self.first_hidden + parity]))
            return tuple(sorted(bits))

        return bits_of


@lru_cache(maxsize=4096)
def _channel(rows: tuple[int, ...]) -> Channel:
    return Channel(rows, (Decimal(1),) * len(rows), two_qubit=False)
