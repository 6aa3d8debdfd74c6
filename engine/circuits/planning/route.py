"""The route through a circuit's groups: any branches first, each alone, and then the trunk."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.circuits.planning.branches import find_branches
from engine.circuits.planning.folding import Group
from engine.circuits.planning.search import find_order, first_order
from engine.circuits.planning.trellis import Incidence, Indices, Trellis
from engine.shared.progress import Progress, part, silent

Orderings = list[list[int]]
"""The groups of each branch in order, and last the trunk's. Each branch is numbered as one more
group. This is all that the search finds, so it is what is worth keeping."""

_CHEAP = 1e8
"""Multiplications that take a few milliseconds."""
_NARROW = 16
"""A line that is no wider than this is as good as any tree."""


class Route(NamedTuple):
    """Some orderings, worked out.

    Attributes:
        groups: The given ones, and then one for each branch.
        legs: For each branch and the trunk, its groups in order, and its trellis.
    """

    groups: list[Group]
    legs: list[tuple[list[int], Trellis]]

    @property
    def orderings(self) -> Orderings:
        """What `follow` takes to make this route again."""
        return [order for order, _ in self.legs]

    @property
    def width(self) -> int:
        """The bits of the largest state."""
        return max(trellis.width for _, trellis in self.legs)

    @property
    def cost(self) -> float:
        """The multiplications that one set of rates takes."""
        return sum(trellis.cost for _, trellis in self.legs)

    def in_line(self, leg: int = -1) -> Iterator[int]:
        """Yield a leg's locations in order, with those of each branch where the leg applies it."""
        first_branch = len(self.groups) - len(self.legs) + 1
        for index in self.legs[leg][0]:
            if index < first_branch:
                yield from (member.value for member in self.groups[index].members)
            else:
                yield from self.in_line(index - first_branch)


def find_route(
    groups: Sequence[Group],
    postselected: Callable[[int], bool],
    affordable: int,
    progress: Progress = silent,
    *,
    may_branch: bool = True,
) -> Route:
    """Search for a cheap route, hoping for a width of at most `affordable`."""
    start = first_order(Incidence.of(groups, postselected))
    routes = []
    worth_branching = may_branch and start.cost > _CHEAP and start.width > _NARROW
    if worth_branching and (branches := find_branches(groups, postselected)):
        used = {index for branch in branches for index in branch}
        parts = [*branches, [i for i in range(len(groups) + len(branches)) if i not in used]]

        def arrange(leg: int, incidence: Incidence) -> Indices:
            return find_order(first_order(incidence), affordable, part(progress, leg, len(parts)))

        routes.append(follow(groups, postselected, parts, arrange))
    if not routes or routes[0].cost > 10 * _CHEAP:
        order = find_order(start, affordable, progress).tolist()
        routes.append(follow(groups, postselected, [order]))
    return min(routes, key=lambda route: (route.width > affordable, route.cost))


def follow(
    given: Sequence[Group],
    postselected: Callable[[int], bool],
    orderings: Orderings,
    arrange: Callable[[int, Incidence], Indices] = lambda leg, x: np.arange(len(x.ranks)),
) -> Route:
    """Work out each leg in turn, after letting `arrange` reorder it."""
    route = Route(list(given), [])
    waiting = _flipped(given)
    for leg, indices in enumerate(orderings):
        members = [route.groups[index] for index in indices]
        waiting.subtract(_flipped(members))
        incidence = Incidence.of(members, lambda bit: postselected(bit) and not waiting[bit])
        trellis = Trellis(incidence, arrange(leg, incidence))
        route.legs.append(([indices[i] for i in trellis.order], trellis))
        if leg < len(orderings) - 1:
            route.groups.append(Group(tuple(trellis.outputs().values()), [], tabulated=True))
            waiting.update(_flipped(route.groups[-1:]))
    return route


def _flipped(groups: Sequence[Group]) -> Counter[int]:
    return Counter(bit for group in groups for flips in group.flips for bit in flips)
