"""Sorts the faults by what they flip. Whether a set fails depends on nothing else."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cache, reduce
from itertools import chain
from typing import NamedTuple

import scipy

from engine.circuits.faults import Bits, Faults
from engine.circuits.program import PRECISE
from engine.circuits.rates import Factors
from engine.circuits.sums.problem import Problem
from engine.shared.progress import Progress


class Outcome(NamedTuple):
    """A fault, by its location's index and its number in the channel."""

    location: int
    number: int
    probability: Decimal


class Effect(NamedTuple):
    """What some faults flip, with those faults, the likeliest first, and their probability."""

    flips: Bits
    outcomes: list[Outcome]
    total: Decimal


def find_effects(problem: Problem, factors: Factors, progress: Progress) -> list[Effect]:
    """List the effects that can have a part in a failure, in the order of the plan's steps."""
    locations, weights = problem.circuit.faults.locations, cache(factors.weights)
    relevant = _relevant(problem.circuit.faults)
    found: dict[Bits, list[Outcome]] = defaultdict(list)
    for done, index in enumerate(problem.in_line.tolist()):
        if done % 1024 == 0:
            progress(done / len(locations))
        if not relevant[index]:
            continue
        location = locations[index]
        faults = zip(location.channel.rows, weights(location.channel)[1:], strict=True)
        for number, (row, probability) in enumerate(faults):
            flips = combined(x for i, x in enumerate(location.flips) if row >> i & 1)
            if flips and probability:
                found[flips].append(Outcome(index, number, probability))
    return [
        Effect(
            flips,
            sorted(sorted(outcomes), key=lambda outcome: outcome.probability, reverse=True),
            reduce(PRECISE.add, (outcome.probability for outcome in outcomes)),
        )
        for flips, outcomes in found.items()
    ]


def combined(flips: Iterable[Bits]) -> Bits:
    """Find what several faults flip together.

    >>> combined([(-1, 3), (3, 5)])
    (-1, 5)
    """
    bits: set[int] = set()
    for some in flips:
        bits.symmetric_difference_update(some)
    return tuple(sorted(bits))


def _relevant(faults: Faults) -> list[bool]:
    """Tell which locations are linked to an observable, by detectors and other locations."""
    anchor = len(faults.locations)
    if faults.webs:  # Then it can take a fault anywhere to be accepted at all.
        return [True] * anchor
    links = [
        (index, anchor + max(0, 1 + bit))
        for index, location in enumerate(faults.locations)
        for bit in set(chain(*location.flips))
    ]
    ends = tuple(zip((anchor, anchor), *links, strict=True))
    graph = scipy.sparse.coo_array(([True] * len(ends[0]), ends), shape=(1 + max(ends[1]),) * 2)
    _, labels = scipy.sparse.csgraph.connected_components(graph, directed=False)
    return (labels[:anchor] == labels[anchor]).tolist()  # type: ignore[no-any-return]
