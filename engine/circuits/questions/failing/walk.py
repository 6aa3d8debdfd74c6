"""Follows every path through a line that the bounds cannot rule out, depth first.

A path is a set of effects. It ends as soon as a part of it flips nothing at all, since the rest
would do the same without that part; or as soon as a part of it is known to fail.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from engine.arithmetic.jit import inlined, kernel
from engine.circuits.questions.failing.bounds import Bounds, Costs, look_up
from engine.circuits.questions.failing.effort import BATCH
from engine.circuits.questions.failing.line import WORD, Line, Words, first_closed, last_opened

_FRAME = np.dtype(
    [(name, "i8") for name in ("state", "next", "last", "reduced", "pivot")] + [("cost", "f8")]
)
"""A path's state and cost, and the steps from `next` to `last` that it may still take. `reduced` is
its last effect, less those earlier ones that give it a `pivot` of its own."""
_MOST_FOUND = 2**15


class Candidates(NamedTuple):
    """Sets that end in the line's target.

    Attributes:
        steps: Those of each set in turn.
        starts: Where each set's steps start, and where the last ones end.
        tags: For each set, the sum of its effects' tags.
    """

    steps: Words
    starts: Words
    costs: Costs
    tags: Words


class Known(NamedTuple):
    """Sets that fail, by their last step.

    Attributes:
        others: A row for each set, of its other steps and then -1.
        starts: The first row of each step's sets, and the end of the last.
    """

    others: Words
    starts: Words

    @staticmethod
    def of(sets: Sequence[Sequence[int]], steps: int) -> "Known":
        """Index some sets of a line that has so many steps."""
        sets = sorted(sets, key=lambda some: some[-1])
        others = np.full((len(sets), max(map(len, sets), default=1)), -1, dtype=np.int64)
        for row, some in zip(others, sets, strict=True):
            row[: len(some) - 1] = some[:-1]
        return Known(others, np.searchsorted([some[-1] for some in sets], np.arange(steps + 1)))


class Walk:
    """One pass over a line, a batch at a time.

    Each effect has a row of `tags`, for whatever it flips that the line does not hold.

    Attributes:
        beyond: The least that a set can cost which has been passed over.
    """

    def __init__(self, line: Line, costs: Costs, tags: Words, known: Known) -> None:
        self._given = line, costs, _next_cheaper(costs), tags, known
        self._frames = np.zeros(len(costs) + 2, _FRAME)
        self._frames[0]["last"] = len(costs) - 1
        self._reduced_tags = np.zeros((len(self._frames), tags.shape[1]), dtype=np.int64)
        self._depth, self.beyond = 0, math.inf

    @property
    def done(self) -> bool:
        """Whether every path has been followed."""
        return self._depth < 0

    def advance(self, bounds: Bounds, limit: float) -> tuple[Candidates, int]:
        """Find some more sets that cost at most `limit`. Also return the work that it took."""
        found = Candidates(
            np.empty(8 * _MOST_FOUND + len(self._frames), dtype=np.int64),
            np.zeros(_MOST_FOUND + 1, dtype=np.int64),
            np.empty(_MOST_FOUND),
            np.zeros((_MOST_FOUND, self._reduced_tags.shape[1]), dtype=np.int64),
        )
        self._depth, count, beyond, work = _advance(
            *self._given, bounds, limit, self._frames, self._reduced_tags, self._depth, found
        )
        self.beyond = min(self.beyond, beyond)
        return found._replace(costs=found.costs[:count], tags=found.tags[:count]), work


@kernel
def _next_cheaper(costs: Costs) -> Words:
    """For each step, find the next one that costs less."""
    cheaper = np.arange(1, len(costs) + 1)
    for step in range(len(costs) - 1, -1, -1):
        while cheaper[step] < len(costs) and costs[cheaper[step]] >= costs[step]:
            cheaper[step] = cheaper[cheaper[step]]
    return cheaper


@inlined
def _reduce(line: Line, step: int, tags: Words, frames: Any, reduced: Words, depth: int) -> int:
    """Eliminate a path's earlier effects from its latest. Return the pivot, or -1 if none is left.

    The pivot is the step that closes the first of its parities; or without any, a bit of its tag.
    """
    frame = frames[depth]
    frame.reduced = line.masks[step]
    for word in range(tags.shape[1]):
        reduced[depth, word] = tags[step, word]
    while True:
        frame.pivot = first_closed(line, step, frame.reduced) if frame.reduced else -1
        for word in range(tags.shape[1]):
            if frame.pivot < 0 and reduced[depth, word]:
                frame.pivot = len(frames) + WORD * word + trailing_zeros(reduced[depth, word])
        earlier = depth - 1
        while earlier and frames[earlier].pivot != frame.pivot:
            earlier -= 1
        if not earlier:
            return frame.pivot  # type: ignore[no-any-return]
        frame.reduced ^= frames[earlier].reduced
        for word in range(tags.shape[1]):
            reduced[depth, word] ^= reduced[earlier, word]


@inlined
def _completes(known: Known, step: int, frames: Any, depth: int) -> bool:
    """Tell whether a step would give a path all of a known set."""
    for row in range(known.starts[step], known.starts[step + 1]):
        matched = 0
        for index in range(depth):
            matched += known.others[row, matched] == frames[index].next - 1
        if known.others[row, matched] < 0:
            return True
    return False


@inlined
def _record(found: Candidates, count: int, tags: Words, frames: Any, depth: int) -> None:
    found.starts[count + 1], found.costs[count] = found.starts[count] + depth, frames[depth].cost
    for index in range(depth):
        step = found.steps[found.starts[count] + index] = frames[index].next - 1
        for word in range(tags.shape[1]):
            found.tags[count, word] ^= tags[step, word]


@kernel
def _advance(
    line: Line,
    costs: Costs,
    cheaper: Words,
    tags: Words,
    known: Known,
    bounds: Bounds,
    limit: float,
    frames: Any,
    reduced: Words,
    depth: int,
    found: Candidates,
) -> tuple[int, int, float, int]:
    count, beyond, work, end = 0, math.inf, 0, len(costs)
    while depth >= 0 and work < BATCH and count < _MOST_FOUND:
        frame, work = frames[depth], work + 1
        step = frame.next
        while step <= frame.last and frame.cost + costs[step] > limit:
            beyond, step = min(beyond, frame.cost + costs[step]), cheaper[step]
        if step > frame.last:
            depth -= 1
            continue
        frame.next = step + 1
        state, cost = frame.state ^ line.masks[step], frame.cost + costs[step]
        closed = first_closed(line, step, state)
        if closed == step:
            continue
        rest = look_up(bounds.table, state, last_opened(line, step, state), step + 1)[0]
        least = cost + min(rest, bounds.beyond)
        if least > limit:
            beyond = min(beyond, least)
            continue
        work += depth
        pivot = _reduce(line, step, tags, frames, reduced, depth + 1)
        if pivot < 0:
            continue
        if pivot > end:  # A part of the path has just come to pass the checks.
            work += (known.starts[step + 1] - known.starts[step]) // 4
            if _completes(known, step, frames, depth):
                continue
        deeper = frames[depth + 1]
        deeper.state, deeper.cost = state, cost
        deeper.next, deeper.last = step + 1, min(closed, end - 1)
        if state == line.target and closed == end:
            _record(found, count, tags, frames, depth + 1)
            count += 1
        if pivot != end:  # Otherwise a part of the path is at the target already.
            depth += 1
        if found.starts[count] > 8 * _MOST_FOUND:
            break
    return depth, count, beyond, work
