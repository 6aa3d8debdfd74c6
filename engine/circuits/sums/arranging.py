"""From a circuit's faults to a route that is narrow enough, by way of its signs and its slices.

Each change to the product is followed by a new search, which starts from the order so far.
"""

import hashlib
from collections.abc import Callable, Mapping

import numpy as np

from engine.circuits import memory
from engine.circuits.faults import Faults, Webs
from engine.circuits.planning import route as routes
from engine.circuits.planning import slicing
from engine.circuits.planning.folding import fold
from engine.circuits.planning.product import Product
from engine.circuits.planning.signs import Signs, negation
from engine.circuits.planning.trellis import Incidence
from engine.circuits.resources import Resources, seconds_for

Searches = Mapping[str, routes.Orderings]
"""What each search found, by a digest of what it was given. They decide the whole plan."""

_SEARCH_SAVES = 4
"""How much cheaper slices may turn out than they look before their own search."""
_WALSH_SAVES = 4
"""How much cheaper a signed product is than its trellis makes it look."""


class Arrangement:
    """A product, and a route through it that is no wider than asked.

    Attributes:
        orderings: What the first search found, for the locations as the circuit has them.
        in_line: Those locations that flip anything, in that order.
        whole_width: The width without slices.
        least_width: The bits of the last state, which slices cannot narrow.

    Raises:
        TooWideError: If the outputs do not fit, or the slices would take too long.
    """

    def __init__(
        self,
        faults: Faults,
        is_postselected: Callable[[int], bool],
        width: int,
        resources: Resources,
        known: Searches,
    ) -> None:
        self._postselected = lambda bit: bit >= faults.detectors or is_postselected(bit)
        self._resources, self._known = resources, known
        self.searches: dict[str, routes.Orderings] = {}
        webs, product = faults.webs or Webs(), Product(faults.locations, faults.detectors)
        self._signed = webs.signed
        if faults.webs:
            product = product.times_fixed([*webs.rotations, *webs.coins])
        if webs.minus and not webs.signed:
            product = product.times_fixed([negation(0, webs.minus)])
        self._follow(product, may_branch=not webs.signed)
        self.orderings, self.whole_width = self.route.orderings, self.route.width
        self.in_line = np.array([x for x in self.route.in_line() if x < len(faults.locations)], int)
        if webs.signed:
            self._check_time(width, rotations=len(webs.rotations))
            self._sign(webs)
            self.whole_width = self.route.width
        if self.route.width > width and len(self.route.legs) > 1:
            self._follow(self.product)
        while self.route.width > width:
            cut = self._check_time(width, rotations=len(webs.rotations))
            self._follow(self.product.restated(self.route, cut[: max(1, len(cut) // 3)]))

    def _follow(self, product: Product, *, may_branch: bool = False) -> None:
        """Find a route through a new product."""
        stages, allowed = self._resources.stages, self._resources.memory
        groups = fold(product.locations, stages("Grouping the faults"), product.times)
        incidence, affordable = (
            Incidence.of(groups, self._postselected),
            memory.affordable_width(allowed),
        )
        self.product, self.least_width = product, incidence.output_width()
        if (least := self.least_width) > affordable:
            why = " or more, for its observables and the detectors that are not postselected"
            memory.check(8 << least, allowed, least, why=why, advice="postselect more detectors")

        found: list[routes.Route] = []

        def search() -> routes.Orderings:
            given = groups, self._postselected, affordable, stages("Searching for an order")
            found.append(routes.find_route(*given, may_branch=may_branch))
            return found[0].orderings

        shape = [(x.flips, x.terms) for x in groups], incidence.is_output.tolist(), may_branch
        digest = hashlib.sha256(repr(shape).encode()).hexdigest()
        orderings = self.searches[digest] = self._known.get(digest) or self._resources.memo(
            ("orders", digest, affordable), routes.Orderings, search
        )
        fresh = found and found[0].orderings == orderings
        self.route = found[0] if fresh else routes.follow(groups, self._postselected, orderings)

    def _sign(self, webs: Webs) -> None:
        signs = Signs(webs, trellis := self.route.legs[0][1])
        if signs.unseen:
            self._follow(self.product.times_fixed([negation(0, signs.unseen)]))
            self._sign(webs._replace(minus=webs.minus ^ signs.unseen))
        else:
            factors = list(signs.factors(self.product.naming(trellis)))
            self._follow(self.product.restated(self.route).times_fixed(factors))

    def _check_time(self, width: int, rotations: int) -> list[int]:
        """Refuse now what is sure to be refused later. Return the parities to leave out."""
        trellis = self.route.legs[0][1]
        each = 2**self.product.left_out / (_WALSH_SAVES if self._signed else 1)
        cut = slicing.cut(trellis, max(width, self.least_width))
        why = why_slow(self.whole_width, rotations, sliced=self.whole_width > width)
        at_best = max(trellis.cost, cut.cost / _SEARCH_SAVES)
        if not self._resources.allows(each * seconds_for(at_best)):
            self._resources.check_time(each * seconds_for(cut.cost), self.whole_width, why)
        return cut.parities


def why_slow(width: int, rotations: int, *, sliced: bool) -> str:
    """Begin the refusal of work that would take too long."""
    why = f"its width is {width} bits"
    if rotations:
        why = f"with {rotations:,} rotations to sum over, {why}"
    slices = ", so it only fits in memory in slices" if sliced else ""
    return f"The circuit is too wide: {why}{slices}"
