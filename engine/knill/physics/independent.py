"""The paper's heuristic: bound the Bell pair's errors by independent errors on its two blocks.

The paper ranks errors by *weight*, a sum of `-ln(likelihood)` over their qubits. Here they are
ranked by `exp(-weight)`, their *plausibility*. The order is the same, but no logarithm is taken,
so ties stay sharp at depths where weights reach a million.
"""

from typing import NamedTuple

import numpy as np

from engine.arithmetic.arrays import Numbers, largest, smallest, total
from engine.knill.physics.code import Code
from engine.knill.physics.models import marginals

TIE = 1 + 1e-9
"""Two numbers count as equal unless one exceeds the other by this factor."""

_LOW, _HIGH = np.arange(256) % 16, np.arange(256) // 16


class Fit(NamedTuple):
    """The independent Bell-error model, and how it compares with the computed one."""

    block: Numbers
    """The likelihood of each of a block's 32 cosets."""
    ratio_min: Numbers
    ratio_max: Numbers
    """The extremes, over syndromes, of its likelihood divided by the computed one."""
    least_used: Numbers
    """The smallest number that the fit relied on, to tell whether doubles sufficed."""


def fit(pair: Numbers, code: Code, cnot: Numbers) -> Fit:
    """Fit the computed model `pair`, ranking errors by the CNOT model that it was made with."""
    # The plausibility of each Pauli on one, two and four qubits, of each coset, of each syndrome.
    one = marginals(cnot)
    two = one[_LOW[:16] % 4] * one[_LOW[:16] // 4]
    coset = largest((two[_LOW] * two[_HIGH])[code.coset_members])
    origin, destination = code.coset_pairs
    candidates = coset[origin] * coset[destination]
    plausibility = largest(candidates)

    # Split each syndrome's likelihood equally among its most plausible pairs of cosets.
    clearly_above = plausibility * TIE
    wins = ~(plausibility / TIE > candidates)
    share = pair / wins.sum(axis=0)
    blamed = np.empty((32, 32, wins.shape[-1]), dtype=bool)
    blamed[destination, origin] = wins

    # A coset's likelihood is the most that adding it to the origin multiplies a pair's by.
    with_it = code.pair_syndrome.T  # Indexed [c2, c1], as `blamed` is.
    without = with_it[:, :1]
    counts = blamed & blamed[:, :1] & (plausibility[without] > clearly_above[with_it])
    factors = largest(np.where(counts, share[with_it] / share[without], 0))
    block = np.concatenate([pair[:1], factors[1:]])

    independent = total(block[origin] * block[destination])
    ratios = independent / independent[0] / pair
    least_used = smallest(np.concatenate([pair, plausibility, independent]))
    return Fit(block, smallest(ratios), largest(ratios), least_used)
