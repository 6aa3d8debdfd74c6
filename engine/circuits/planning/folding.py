"""Folds locations into groups, each of which is then applied to the state as one source.

A location that flips nothing beyond what another can flip joins that one's table of weights. That
is cheap, since a table is small, and it leaves far fewer passes over the large state.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from engine.circuits.faults import Bits, Location
from engine.circuits.program import Channel
from engine.shared import gf2
from engine.shared.faults import Source
from engine.shared.progress import Progress, silent

_MOST_CANDIDATES = 256


class Group(NamedTuple):
    """Locations that share a table of weights.

    Attributes:
        flips: What each bit of the table's rows flips. These are independent.
        members: Each location, by its index, with the row of the table that each of its faults
            flips to.
            A branch has none: its table is the result of its own leg.
        tabulated: If not, the group is one chain whose table would be mostly zeros.
    """

    flips: tuple[Bits, ...]
    members: list[Source]
    tabulated: bool

    @property
    def terms(self) -> int:
        """The multiplications that applying the group takes, for each entry of the state."""
        return 2 ** len(self.flips) if self.tabulated else len(self.members[0].masks) + 1


class _Shape(NamedTuple):
    """A location's faults, as vectors over the few bits that they flip."""

    basis: tuple[int, ...]
    faults: tuple[int, ...]

    @property
    def tabulated(self) -> bool:
        return 1 << len(self.basis) <= max(16, 4 * len(self.faults))


def fold(
    locations: Sequence[Location], progress: Progress = silent, times: Sequence[float] = ()
) -> list[Group]:
    """Group the locations that can flip anything, in the order of each group's widest location.

    That order is by their `times`, if they have any, and otherwise as they are listed.
    """
    alike: dict[tuple[Bits, _Shape], list[int]] = defaultdict(list)
    for index, location in enumerate(locations):
        if index % 4096 == 0:
            progress(0.5 * index / len(locations))
        bits, shape = _describe(location)
        if shape.basis:
            alike[bits, shape].append(index)

    groups: dict[int, Group] = {}
    hosts: dict[int, list[tuple[dict[int, int], _Shape, Group]]] = defaultdict(list)
    widest_first = sorted(alike.items(), key=lambda entry: -len(entry[0][1].basis))
    for done, ((bits, shape), indices) in enumerate(widest_first):
        if done % 4096 == 0:
            progress(0.5 + 0.5 * done / len(alike))
        own = frozenset(bits)
        for places, host, group in min((hosts[bit] for bit in bits), key=len)[-_MOST_CANDIDATES:]:
            if places.keys() >= own and (rows := _rows(shape, tuple(map(places.get, bits)), host)):
                group.members.extend(Source(index, rows) for index in indices)
                break
        else:
            flips = tuple(tuple(b for i, b in enumerate(bits) if v >> i & 1) for v in shape.basis)
            rows = _rows(shape, tuple(range(len(bits))), shape)
            members = [Source(index, rows) for index in indices]
            if not shape.tabulated:
                groups |= {x.value: Group(flips, [x], tabulated=False) for x in members}
                continue
            groups[indices[0]] = Group(flips, members, tabulated=True)
            entry = {bit: place for place, bit in enumerate(bits)}, shape, groups[indices[0]]
            for bit in bits:
                hosts[bit].append(entry)
    in_order = sorted(groups, key=lambda index: (times[index], index) if times else index)
    return [groups[index] for index in in_order]


def _describe(location: Location) -> tuple[Bits, _Shape]:
    bits = sorted(set().union(*location.flips))
    place = {bit: 1 << i for i, bit in enumerate(bits)}
    masks = tuple([sum(map(place.__getitem__, flips)) for flips in location.flips])
    used, shape = _shape(masks, location.channel)
    return tuple(map(bits.__getitem__, used)), shape


@lru_cache(maxsize=4096)
def _shape(masks: tuple[int, ...], channel: Channel) -> tuple[list[int], _Shape]:
    """Find which bits the possible faults flip, and number those from 0."""
    outcomes = zip(channel.rows, channel.probabilities, strict=True)
    faults = [gf2.combine(masks, row) if probability else 0 for row, probability in outcomes]
    used = [i for i in range(max(faults).bit_length()) if any(f >> i & 1 for f in faults)]
    packed = tuple(sum((fault >> i & 1) << j for j, i in enumerate(used)) for fault in faults)
    return used, _Shape(tuple(gf2.eliminate(packed).basis), packed)


@lru_cache(maxsize=4096)
def _rows(guest: _Shape, places: tuple[int, ...], host: _Shape) -> tuple[int, ...]:
    """Find each of a guest's faults in a host's table; or none, if the host lacks any of them."""
    faults = [gf2.combine([1 << place for place in places], fault) for fault in guest.faults]
    if any(gf2.remainder(fault, host.basis) for fault in faults):
        return ()
    return tuple(gf2.coordinates(fault, host.basis) for fault in faults)
