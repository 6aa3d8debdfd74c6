"""Keeps the likeliest of what a search finds, and tells it what is no longer worth finding."""

import heapq
import math
from decimal import Decimal
from typing import Generic, TypeVar

from engine.circuits.program import PRECISE
from engine.shared.decimals import context

T = TypeVar("T")

_ROUNDING = 1e-13
"""Costs that differ by less than this share may be equal."""
_MOST_TIES = 1000
"""Ties for the last place go by the circuit's order. Past so many, the search looks for no more."""
_SHOWN = context(17)


def cost_of(probability: Decimal) -> float:
    """Take minus the logarithm, of a probability of any size.

    >>> round(cost_of(Decimal("1e-1000")), 3)
    2302.585
    """
    exponent = probability.adjusted()
    return -math.log(PRECISE.scaleb(probability, -exponent)) - exponent * math.log(10)


def rounded(value: Decimal) -> Decimal:
    """Round to the digits that results have, so that equal products compare equal."""
    return _SHOWN.normalize(value)


class Shortlist(Generic[T]):
    """The `count` entries of the greatest weight.

    Attributes:
        limit: What costs more than this cannot enter.
    """

    def __init__(self, count: int) -> None:
        self.limit, self.count, self._ties = math.inf, count, 0
        self._entries: list[tuple[Decimal, list[tuple[int, ...]], T]] = []
        self._gains: list[float] = []
        """A heap of minus the lowest costs."""

    def add(self, weight: Decimal, place: list[tuple[int, ...]], entry: T) -> None:
        """Offer an entry. Of two with the same weight, the one with the lower `place` is first."""
        if (cost := cost_of(weight)) > self.limit:
            return
        self._entries.append((rounded(weight).copy_negate(), place, entry))
        if len(self._entries) > 2 * self.count:
            self._trim()
        push = heapq.heappush if len(self._gains) < self.count else heapq.heappushpop
        push(self._gains, -cost)
        if len(self._gains) == self.count:
            last = -self._gains[0]
            margin = _ROUNDING * (1 + abs(last))
            self._ties = self._ties + 1 if self.limit < last + 2 * margin else 0
            self.limit = last + margin if self._ties < _MOST_TIES else last - margin

    def best(self, below: float = math.inf) -> list[T]:
        """List the entries in order, as far as they cost less than `below`."""
        self._trim()
        return [entry for key, _, entry in self._entries if cost_of(key.copy_abs()) < below]

    def _trim(self) -> None:
        self._entries.sort(key=lambda entry: entry[:2])
        del self._entries[self.count :]
