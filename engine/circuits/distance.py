"""The fault distance and the leading coefficient.

Wide numbers can hold a scale of `2**-(2**24)`. At that scale the leading term is the whole logical
error to the last digit, its exponent tells the order, and the rest is the coefficient.
"""

from decimal import Decimal

import numpy as np

from engine.arithmetic.wide import Wide
from engine.circuits.problem import Problem
from engine.circuits.rates import Factors
from engine.shared.progress import Progress

_ORDER = 2**24


def leading_term(
    problem: Problem, factors: Factors, allowed: int, progress: Progress
) -> tuple[int, Decimal] | tuple[None, None]:
    """Find `d` and `A` in `logical_error -> A * scale**d`, where `factors` are those at scale 1."""
    if not problem.readout.flipped:
        return None, None
    faults = problem.weights(lambda channel: [Decimal(0), *factors.weights(channel)[1:]])
    no_faults = problem.weights(lambda channel: [Decimal(1), *[Decimal(0)] * len(channel.rows)])
    scale = Wide.normalized(np.ones(1), -_ORDER)
    weights = no_faults + faults * scale
    wrong = problem.run(weights, allowed, progress, wide=True).sums.wrong
    if not wrong.mantissa[0]:
        return None, None
    distance = round(-wrong.exponent[0] / _ORDER)
    return distance, Wide(wrong.mantissa, wrong.exponent + distance * _ORDER).to_decimals()[0]
