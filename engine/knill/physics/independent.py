"""The heuristic step: replace the Bell pair's errors by independent errors on its two blocks.

The paper's fit is meant to bound them. The tight fit is an estimate.

The paper ranks errors by *weight*, a sum of `-ln(likelihood)` over their qubits. Here they are
ranked by `exp(-weight)`, their *plausibility*. The order is the same, but no logarithm is taken,
so ties stay sharp at depths where weights reach a million.
"""

from typing import NamedTuple

import numpy as np

from engine.knill.arithmetic.arrays import Numbers, largest, smallest, total
from engine.knill.physics.code import LOGICAL_COSETS, Code
from engine.knill.physics.models import marginals
from engine.knill.settings import PAPER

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


def fit(kind: str, pair: Numbers, code: Code, cnot: Numbers) -> Fit:
    """Fit the computed model `pair`, which was made with the CNOT model `cnot`."""
    block, relied_on = _paper(pair, code, cnot) if kind == PAPER else (_tight(pair, code), pair[:1])
    origin, destination = code.coset_pairs
    independent = total(block[origin] * block[destination])
    occurs = pair > 0  # Elsewhere the ratio counts as 1, which it also is for no error.
    ratios = np.where(occurs, independent / independent[0], 1) / np.where(occurs, pair, 1)
    least_used = smallest(np.concatenate([pair, relied_on, independent]))
    return Fit(block, smallest(ratios), largest(ratios), least_used)


def quality(kind: str, ratio_min: Numbers, ratio_max: Numbers) -> Numbers:
    """Return a fit's independence quality. The tight fit can miss either way, so both count."""
    return ratio_max if kind == PAPER else np.maximum(ratio_max, 1 / ratio_min)


def _tight(pair: Numbers, code: Code) -> Numbers:
    """Give a coset the likelihood of having it alone. Both blocks share a logical error's."""
    shared_by = np.where(np.isin(np.arange(32), LOGICAL_COSETS), 2, 1)
    return pair[code.pair_syndrome[:, 0]] / shared_by[:, None]


def _paper(pair: Numbers, code: Code, cnot: Numbers) -> tuple[Numbers, Numbers]:
    """Return the cosets' likelihoods, and the syndromes' plausibilities that chose them."""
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
    return np.concatenate([pair[:1], factors[1:]]), plausibility
