"""The least that it costs to end a set, from each state of a line. A cost is minus a logarithm.

This is max-product, run backwards, on only the states that can be ended within some *horizon*. Any
other costs more than that, which is a bound too. A state stays as it is over the steps that a set
does not take, so it has one entry for all of them, and another only where it gets cheaper.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.jit import inlined, kernel
from engine.circuits.questions.failing.effort import BATCH, Effort
from engine.circuits.questions.failing.line import Line, last_opened

Costs = NDArray[np.float64]

_ENTRY = np.dtype([("state", "i8"), ("cost", "f8"), ("opened", "i4"), ("stop", "i4")])
"""A set that is in `state` before a step below `stop` can be ended for `cost`. A state's bits mean
other parities elsewhere in the line, so it is known by them together with `last_opened`."""
BYTES_PER_SLOT = _ENTRY.itemsize * 3 // 2


class Bounds(NamedTuple):
    """A hash table of entries, which is at most half full.

    Attributes:
        beyond: The least that a state without an entry can cost.
    """

    table: NDArray[Any]
    entries: int
    beyond: float

    @staticmethod
    def none() -> "Bounds":
        """Make the bounds that rule nothing out."""
        return Bounds(np.zeros(1, _ENTRY), 0, 0.0)


def find_bounds(
    line: Line, costs: Costs, horizon: float, slots: int, effort: Effort
) -> Bounds | None:
    """Tabulate the states within a horizon, unless they overfill `slots`, which is a power of 2."""
    table, growing = np.zeros(slots, _ENTRY), np.empty(slots // 2, _ENTRY)
    effort.spend(slots // 4)
    step, entries, alive, beyond = len(costs), 0, 0, math.inf
    cheapest = costs.min(initial=math.inf)
    while step >= 0:
        step, entries, alive, beyond, work = _extend(
            line, costs, cheapest, horizon, table, growing, step, entries, alive, beyond
        )
        effort.spend(work)
        if entries == len(growing):
            return None
    return Bounds(table, entries, beyond)


@inlined
def look_up(table: Any, state: int, opened: int, step: int) -> tuple[float, int]:
    """Find the cost of ending from a state before `step`, and the free slot for another entry."""
    mixed = (state ^ state >> 29 ^ opened << 37) * 0x2545F4914F6CDD1D
    slot, least = (mixed ^ mixed >> 32) * 0x5851F42D4C957F2D >> 24 & len(table) - 1, math.inf
    while table[slot].stop:
        entry = table[slot]
        if entry.state == state and entry.opened == opened and step < entry.stop:
            least = min(least, entry.cost)
        slot = slot + 1 & len(table) - 1
    return least, slot


@inlined
def _write(entry: Any, state: int, cost: float, opened: int, step: int) -> None:
    entry.state, entry.cost, entry.opened, entry.stop = state, cost, opened, step + 1


@kernel
def _extend(
    line: Line,
    costs: Costs,
    cheapest: float,
    horizon: float,
    table: Any,
    growing: Any,
    step: int,
    entries: int,
    alive: int,
    beyond: float,
) -> tuple[int, int, int, float, int]:
    """Go back some steps. The first `alive` of `growing` are the entries that can take a fault."""
    if not entries:
        opened = last_opened(line, step, line.target)
        _write(table[look_up(table, line.target, opened, step)[1]], line.target, 0, opened, step)
        _write(growing[0], line.target, 0, opened, step)
        return step - 1, 1, 1, beyond, 1
    work = 0
    while step >= 0 and work < BATCH:
        kept = 0
        for index in range(alive):
            if growing[index].opened <= step:
                growing[kept] = growing[index]
                kept += 1
        alive = kept
        work += 1 + kept // 8
        for index in range(kept - 1, -1, -1):  # Of two entries for a state, the later is cheaper.
            state, cost = growing[index].state ^ line.masks[step], growing[index].cost + costs[step]
            if cost > horizon:
                beyond = min(beyond, cost)
                continue
            work += 1
            opened = last_opened(line, step, state)
            if opened == step:
                continue
            known, slot = look_up(table, state, opened, step)
            if known <= cost:
                continue
            _write(table[slot], state, cost, opened, step)
            entries += 1
            if entries == len(growing):
                return step, entries, alive, beyond, work
            if cost + cheapest > horizon:
                beyond = min(beyond, cost + cheapest)
            elif state:  # Otherwise the set is whole, and anything more would be superfluous.
                growing[alive] = table[slot]
                alive += 1
        step -= 1
    return step, entries, alive, beyond, work
