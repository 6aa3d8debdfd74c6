"""Lets each detector and observable count from its noiseless value, wherever that is certain.

The webs count from 0. A parity whose web meets no rotation has its web's sign for a mean. For any
other it takes a sum: one run backwards through the circuit without its noise gives them all.
"""

from bisect import bisect
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import numpy as np

from engine.circuits.faults import Bits, Faults, Location, Webs
from engine.circuits.program import Channel
from engine.circuits.reading.circuit import Circuit
from engine.circuits.resources import Resources
from engine.circuits.running.lanes import Doubles
from engine.circuits.sums import slices
from engine.circuits.sums.problem import Problem
from engine.shared.errors import listed

_EITHER = Channel((1,), (Decimal(1),), two_qubit=False)
_ROUNDING = 1e-14
"""For each rotation, the chance of the other value that still counts as none."""
_MOST_NAMED = 8


def counted_from_noiseless(circuit: Circuit, resources: Resources) -> Circuit:
    """Negate the parities whose noiseless value is certainly 1, and say which are not certain.

    Raises:
        TooWideError: If the rotations are too many to sum even without noise.
    """
    webs = circuit.faults.webs or Webs()
    means, turned = _evident(circuit.faults, webs)
    if turned and webs.signed:
        means |= _means(circuit, webs, turned, resources)
    return _counted(circuit, webs, means, "Even without noise, {} not certain, so")


def counted_without_sums(circuit: Circuit) -> Circuit:
    """Do the same for a circuit that is too wide, as far as that takes no sum."""
    webs = circuit.faults.webs or Webs()
    means, _ = _evident(circuit.faults, webs)
    return _counted(circuit, webs, means, "Without an exact sum, {} not known to be certain, so")


def _evident(faults: Faults, webs: Webs) -> tuple[dict[int, int], dict[int, int]]:
    """Give each parity a mean of 1 or -1 if it is evidently certain, and else of 0.

    Also find a rotation at which to weigh each that a sum could still show to be. That is the first
    or the last that it meets, whichever fewer others share, since those that do are open together.
    """
    random = {bit for coin in webs.coins for bit in coin.flips[0]}
    ends: dict[int, tuple[int, int]] = {}
    for index, rotation in enumerate(webs.rotations):
        for bit in (bit for flips in rotation.flips for bit in flips):
            if bit < faults.detectors and bit not in random:
                ends[bit] = ends.get(bit, (index,))[0], index
    sharing = Counter(index for pair in ends.values() for index in pair)
    chosen = ((min(pair, key=sharing.__getitem__), bit) for bit, pair in ends.items())
    turned = {bit: index for index, bit in sorted(chosen)}
    parities = [*range(faults.detectors), *(~index for index in range(faults.observables))]
    means = {bit: -1 if bit in webs.minus else 1 for bit in parities}
    return means | dict.fromkeys([*random, *turned], 0), turned


def _means(
    circuit: Circuit, webs: Webs, turned: dict[int, int], resources: Resources
) -> dict[int, int]:
    """Find which of some parities are certain, as a mean of 1 or -1. The others get 0.

    Each is made a postselected bit, with a location that weighs both of its values by 1. The
    derivative by either weight is then the chance of that value.
    """
    hidden, names = circuit.faults.detectors, {bit: k for k, bit in enumerate(turned)}

    def renamed(bits: Bits | frozenset[int]) -> Bits:
        kept = (x for x in bits if x in names or x >= hidden)
        return tuple(names.get(x, len(names) + x) for x in kept)

    times = list(turned.values())
    rotations = tuple(
        x._replace(time=bisect(times, k) - 0.5, flips=tuple(map(renamed, x.flips)))
        for k, x in enumerate(webs.rotations)
    )
    either = tuple(Location(0, "", "", _EITHER, ((k,),)) for k in names.values())
    ideal = Webs(rotations, (), frozenset(renamed(webs.minus)))
    faults = Faults(either, len(names), 0, frozenset(), webs=ideal)
    problem = Problem(replace(circuit, faults=faults), "all", resources)
    problem = slices.with_room_to_differentiate(problem, Doubles, resources)
    first = slices.Slice(0, problem.listed(lambda _: [Decimal(1)] * 2), Doubles, np.ones(1))
    progress = resources.stages("Finding the noiseless values")
    chances = slices.first_and_mean(problem, first, resources, progress)[1].high.reshape(-1, 2)
    never = abs(chances) < _ROUNDING * (100 + len(rotations))
    return dict(zip(names, (never[:, 1].astype(int) - never[:, 0]).tolist(), strict=True))


def _counted(circuit: Circuit, webs: Webs, means: dict[int, int], why: str) -> Circuit:
    ones, uncertain = (tuple(bit for bit in means if means[bit] == x) for x in (-1, 0))
    webs = webs._replace(minus=webs.minus.symmetric_difference(ones))
    faults = circuit.faults._replace(webs=webs, ones=ones, uncertain=uncertain)
    if not uncertain:
        return replace(circuit, faults=faults)
    names = [f"D{bit}" if bit >= 0 else f"L{~bit}" for bit in uncertain]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1:,} more"]
    note = (
        f"{why.format(f'{listed(names)} is')} it counts from 0."
        if len(names) == 1
        else f"{why.format(f'{listed(names)} are')} they count from 0."
    )
    return replace(circuit, faults=faults, notes=(*circuit.notes, note))
