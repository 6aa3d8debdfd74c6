"""Finds the sets of effects that fail, and of which no part does, roughly the cheapest first."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from engine.circuits.questions.failing.bounds import BYTES_PER_SLOT, Bounds, Costs, find_bounds
from engine.circuits.questions.failing.effort import BATCH, INTERPRETED, Effort, Stride
from engine.circuits.questions.failing.judges import Judge
from engine.circuits.questions.failing.line import Line, Words
from engine.circuits.questions.failing.walk import Candidates, Known, Walk

Found = tuple[tuple[int, ...], float]
"""Some effects, by their steps, and their chance of being accepted and wrong."""

_FEWEST_SLOTS = 2**8
_MOST_KNOWN = 2**12
"""A walk avoids so many of the sets found before it. More would cost more than they save."""


class Search:
    """Walks the lines again and again, each time up to a higher cost.

    Attributes:
        reached: Every set that costs less than this has been found, or was not wanted.
    """

    def __init__(self, judge: Judge, costs: Costs, allowed: int, effort: Effort) -> None:
        self._judge, self._effort = judge, effort
        # Equivalent faults can add up to more than 1, but the bounds need costs that are not
        # negative. So those count as 0, and every limit is raised by all that they could take off.
        self._costs, self._rebate = costs.clip(min=0), -float(costs.clip(max=0).sum())
        self._guides = [
            _Guide(line, self._costs, allowed // len(judge.lines), effort) for line in judge.lines
        ]
        self._seen: set[tuple[int, ...]] = set()
        self._failing: list[tuple[int, ...]] = []
        self.reached = -math.inf

    def run(self, wanted: Callable[[], float]) -> Iterator[Found]:
        """Yield each set whose cost, with that of its chance, is within a limit that may fall."""
        no_faults = np.zeros((1, self._judge.tags.shape[1]), dtype=np.int64)
        if chance := float(self._judge.chances(no_faults, self._effort)[0]):
            yield (), chance  # It is a part of every other set.
            return
        ceiling, stride = 0.0, Stride()

        def limit() -> float:
            return wanted() + self._rebate

        while True:
            beyond, before = math.inf, self._effort.spent
            known = Known.of(self._failing[:_MOST_KNOWN], len(self._costs))
            for guide in self._guides:
                walk = Walk(guide.line, self._costs, self._judge.tags, known)
                while not walk.done:
                    yield from self._sift(guide.advance(walk, min(ceiling, limit())), limit)
                beyond = min(beyond, walk.beyond)
            self.reached = beyond - self._rebate
            if beyond == math.inf or beyond > limit():
                return
            ceiling = max(beyond, stride.after(ceiling, self._effort.spent - before))

    def _sift(self, found: Candidates, limit: Callable[[], float]) -> Iterator[Found]:
        chances = self._judge.chances(found.tags, self._effort)
        failing = np.flatnonzero(chances)
        costs = found.costs[failing] - np.log(chances[failing])
        order = np.argsort(costs, kind="stable")
        for index, cost in zip(failing[order], costs[order], strict=True):
            if cost > limit():
                return
            self._effort.spend(INTERPRETED)
            steps: Words = found.steps[found.starts[index] : found.starts[index + 1]]
            if (key := tuple(steps.tolist())) not in self._seen:
                self._seen.add(key)
                if not self._judge.part_fails(key, self._effort):
                    self._failing.append(key)
                    yield key, float(chances[index])


class _Guide:
    """A line's bounds. They are pushed further whenever walking has taken more work than they."""

    def __init__(self, line: Line, costs: Costs, allowed: int, effort: Effort) -> None:
        self.line, self._costs, self._allowed, self._effort = line, costs, allowed, effort
        self._slots, self._horizon, self._stride, self._credit = _FEWEST_SLOTS, 0.0, Stride(), 0
        self._bounds = Bounds.none()

    def advance(self, walk: Walk, limit: float) -> Candidates:
        """Take a walk one batch further."""
        while self._credit >= 0 and self._bounds.beyond <= limit and self._fits():
            self._push(limit)
        found, work = walk.advance(self._bounds, limit)
        self._effort.spend(work + BATCH // 100)
        self._credit += work + BATCH // 100
        return found

    def _fits(self) -> bool:
        return self._bounds.table.nbytes + self._slots * BYTES_PER_SLOT <= self._allowed

    def _push(self, limit: float) -> None:
        before, horizon = self._effort.spent, max(self._bounds.beyond, min(self._horizon, limit))
        bounds = find_bounds(self.line, self._costs, horizon, self._slots, self._effort)
        self._credit -= self._effort.spent - before
        if bounds is None:
            self._slots *= 2
            return
        self._bounds, self._horizon = bounds, self._stride.after(horizon, bounds.entries)
        roomy = 1 << (4 * bounds.entries).bit_length()
        if bounds.table.nbytes + roomy * BYTES_PER_SLOT <= self._allowed:
            self._slots = max(self._slots, roomy)
