"""Expands the weight of each outcome in powers of the noise's scale, where terms have signs.

If no fault weighs 1 and each fault its probability, a weight is a polynomial in the scale, with the
same leading term as the true chance. Its values at Chebyshev's nodes give its low coefficients.
Nothing has to be a probability, so half of the nodes are negative.
"""

from collections import Counter
from decimal import Decimal, localcontext
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.circuits import memory
from engine.circuits.program import PRECISE, Channel
from engine.circuits.resources import Resources
from engine.circuits.running.lanes import Doubles, Kind, Longs
from engine.circuits.running.long import Long
from engine.circuits.sums import totals
from engine.circuits.sums.problem import Problem, Weigh
from engine.shared.decimals import cos_sin
from engine.shared.progress import Progress, part

SURE = 10
"""A coefficient that is so many times its estimated error is no cancelled zero."""
LOW_ORDERS = 4
"""The orders for which a bound is given, if no term is found."""

_TAIL = 2
_BYTES_EACH = 80


class Nodes(NamedTuple):
    """Where to interpolate.

    Attributes:
        faults: How many are expected at the outermost. With fewer, rounding hides more of the high
            orders. With more, those take more nodes to tell from the low ones.
    """

    kind: Kind
    number: int
    faults: Decimal


_NEAR = Nodes(Longs, 8, Decimal("0.004"))
_ROUGH = Nodes(Doubles, 16, Decimal(4))
_THOROUGH = Nodes(Longs, 40, Decimal(4))


def ways(problem: Problem) -> list[Nodes]:
    """List the nodes that are worth trying, the best for their time first."""
    if totals.is_cheap(problem):
        return [_THOROUGH, _ROUGH]
    return [_NEAR, _ROUGH, _THOROUGH] if problem.plan.in_walsh else [_ROUGH, _THOROUGH]


class Series(NamedTuple):
    """The coefficient of `(scale / radius)**k` is in row `k`, with a column for each outcome.

    Attributes:
        errors: An estimate for each, of rounding and of the orders that were cut off.
    """

    radius: Decimal
    coefficients: NDArray[np.float64]
    errors: NDArray[np.float64]


def expand(
    problem: Problem, weigh: Weigh, nodes: Nodes, resources: Resources, progress: Progress
) -> Series:
    """Run a problem at each node, and interpolate."""
    (kind, count, faults), outcomes = nodes, 2 ** len(problem.plan.legs[0].outputs)
    why = f", and --orders keeps {count} numbers for each syndrome"
    needed = problem.bytes_needed(kind) + _BYTES_EACH * count * outcomes
    if outcomes > 2**8:
        memory.check(needed, resources.memory, problem.width, why=why, advice="leave out --orders")
    with localcontext(PRECISE):
        channels = Counter(location.channel for location in problem.circuit.faults.locations)
        radius = faults / (sum(n * sum(weigh(x)[1:]) for x, n in channels.items()) or Decimal(1))
        cosines = [cos_sin(Decimal(k) / (2 * count))[0] for k in range(4 * count)]
        waves, spread = Long.of(np.zeros((count, outcomes))), np.zeros(outcomes)
        for node in range(count):
            at_node = [cosines[order * (2 * node + 1) % (4 * count)] for order in range(count)]
            odds = partial(_odds, weigh, radius * at_node[1])
            table = totals.tabulate(problem, odds, kind, resources, part(progress, node, count))
            shares = [x * (2 if order else 1) / count for order, x in enumerate(at_node)]
            waves += Long.of_decimals(shares)[:, None] * table.weights
            spread += (table.spread + table.drift * abs(table.weights.high)) ** 2

    powers, coefficients = _powers(count), Long.of(np.zeros((count, outcomes)))
    for order in range(count):
        coefficients += Long.of(powers[:, order, None]) * waves[order]
    # The last waves show what was cut off, and any rounding that the estimate has missed.
    each = totals.UNIT[kind] * np.sqrt(2 * spread) / count + abs(waves.high[-_TAIL:]).max(axis=0)
    errors = np.linalg.norm(powers, axis=1)[:, None] * each
    return Series(radius, coefficients.high, errors)


def _odds(weigh: Weigh, scale: Decimal, channel: Channel) -> list[Decimal]:
    return [Decimal(1), *(weight * scale for weight in weigh(channel)[1:])]


def _powers(count: int) -> NDArray[np.float64]:
    """Tabulate, exactly, the coefficient of `x**row` in Chebyshev's polynomial of each order."""
    table = np.eye(count)
    for order in range(2, count):
        table[:, order] = 2 * np.roll(table[:, order - 1], 1) - table[:, order - 2]
    return table
