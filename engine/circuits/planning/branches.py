"""Finds the branches of a tree-shaped circuit, such as rounds of purification or distillation.

A *branch* is some groups, with checks that nothing else flips, whose accepted faults flip only a
few independent things outside. It can be summed up alone, and then stands in as one group. In a
single line, all the branches that are waiting for a sibling would widen the state at once.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.circuits.planning.folding import Group
from engine.shared import gf2

_NECK = 10
"""The most bits that a branch may pass on."""
_WIDEST = 18
"""The most that its groups may span on the way there."""
_MOST_BITS = 4096
"""With more detectors than this, whole masks would take too much memory."""


class _Cluster(NamedTuple):
    basis: list[int]
    parts: list[int]
    """The groups and branches in it."""


def find_branches(groups: Sequence[Group], postselected: Callable[[int], bool]) -> list[list[int]]:
    """List each branch's parts, inner branches first; or none, if most checks are in no branch.

    Parts are numbered as the groups are, and the branches follow on from those.
    """
    bits = sorted({bit for group in groups for flips in group.flips for bit in flips})
    if len(bits) > _MOST_BITS:
        return []
    place = {bit: i for i, bit in enumerate(bits)}
    checks = sum(1 << place[bit] for bit in bits if bit >= 0 and postselected(bit))
    clusters: dict[int, _Cluster] = {}
    flipped_by: dict[int, set[int]] = defaultdict(set)

    def add(name: int, cluster: _Cluster) -> None:
        clusters[name] = cluster
        for check in _checks_of(cluster.basis, checks):
            flipped_by[check].add(name)

    for index, group in enumerate(groups):
        add(index, _Cluster([sum(1 << place[b] for b in flips) for flips in group.flips], [index]))

    # Close one check at a time, the one with the fewest clusters first, by merging those.
    branches: list[list[int]] = []
    queue = sorted((len(names), check) for check, names in flipped_by.items())
    while queue:
        size, check = heapq.heappop(queue)
        names = set(flipped_by[check])
        if not names or size != len(names) or not (span := _span([clusters[n] for n in names])):
            continue
        touched = _checks_of(span, checks)
        closed = sum(1 << other for other in touched if flipped_by[other] <= names)
        basis = [gf2.combine(span, r) for r in gf2.eliminate(v & closed for v in span).kernel]
        parts = [part for name in sorted(names) for part in clusters.pop(name).parts]
        if len(basis) <= _NECK:
            branches.append(parts)
            parts = [len(groups) + len(branches) - 1]
        for other in touched:
            flipped_by[other] -= names
        add(min(names), _Cluster(basis, parts))
        for other in touched:
            heapq.heappush(queue, (len(flipped_by[other]), other))
    still_open = sum(map(bool, flipped_by.values()))
    return branches if 2 * still_open < checks.bit_count() else []


def _span(clusters: Sequence[_Cluster]) -> list[int]:
    """Find a basis of what some clusters flip; or none, if it is too wide."""
    span: list[int] = []
    for cluster in clusters:
        if any(gf2.remainder(mask, span) for mask in cluster.basis):
            span = gf2.eliminate([*span, *cluster.basis]).basis
            if len(span) > _WIDEST:
                return []
    return span


def _checks_of(masks: Sequence[int], checks: int) -> list[int]:
    flipped = 0
    for mask in masks:
        flipped |= mask
    return gf2.Band(0, flipped & checks).positions().tolist()  # type: ignore[no-any-return]
