"""A circuit's faults with fewer detectors, or with more locations. Every bit keeps its number."""

from bisect import bisect
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache
from operator import itemgetter

from engine.circuits.faults import Bits, Faults, Fixed, Location
from engine.circuits.program import Channel

ALONE = Channel((1,), (Decimal(1),), two_qubit=False)
"""That of a location which flips one detector and nothing else."""


def keeping(faults: Faults, is_kept: Callable[[int], bool]) -> Faults:
    """Let nothing flip the other bits. That sums over their values, as deleting them does."""

    @cache
    def kept(bits: Bits) -> Bits:
        return tuple(filter(is_kept, bits))

    def stripped(factors: Iterable[Fixed]) -> tuple[Fixed, ...]:
        return tuple(x._replace(flips=tuple(map(kept, x.flips))) for x in factors)

    locations = tuple(x._replace(flips=tuple(map(kept, x.flips))) for x in faults.locations)
    if webs := faults.webs:
        minus = frozenset(filter(is_kept, webs.minus))
        webs = webs._replace(
            rotations=stripped(webs.rotations), coins=stripped(webs.coins), minus=minus
        )
    return faults._replace(locations=locations, webs=webs)


def with_lone_flips(faults: Faults) -> tuple[Faults, list[int]]:
    """Add a location for each detector that flips it alone, after the last that flips it at all.

    Returns:
        The faults, and where each detector's location is among them.
    """
    fixed = [*faults.webs.rotations, *faults.webs.coins] if faults.webs else []
    flipping = [*enumerate(x.flips for x in faults.locations), *((x.time, x.flips) for x in fixed)]
    last = {bit: time for time, flips in sorted(flipping) for bits in flips for bit in bits}
    added = [
        (last.get(detector, -1), Location(0, "", "", ALONE, ((detector,),)))
        for detector in range(faults.detectors)
    ]
    timed = sorted([*enumerate(faults.locations), *added], key=itemgetter(0))
    times, locations = [time for time, _ in timed], tuple(location for _, location in timed)

    def delayed(factors: Iterable[Fixed]) -> tuple[Fixed, ...]:
        return tuple(x._replace(time=bisect(times, x.time) - 0.5) for x in factors)

    if webs := faults.webs:
        webs = webs._replace(rotations=delayed(webs.rotations), coins=delayed(webs.coins))
    places = {x.flips[0][0]: place for place, x in enumerate(locations) if x.channel is ALONE}
    return faults._replace(locations=locations, webs=webs), [places[x] for x in sorted(places)]
