"""The encoded Bell pair's computed model: the likelihoods of its 256 syndromes."""

from collections.abc import Iterator

from engine.knill.arithmetic.arrays import Numbers
from engine.knill.physics import networks
from engine.knill.physics.circuit import Outcome
from engine.knill.physics.code import Code
from engine.knill.physics.models import Models


def raw_pair(code: Code, below: Models) -> Numbers:
    """Prepare a pair, and choose at random which block is its origin."""
    pair = networks.raw_pair(code).run(prep=below.prep, cnot=below.cnot).likelihoods
    return (pair + pair[code.exchanged]) / 2


def step(pair: Numbers, code: Code, below: Models, basis: str) -> Outcome:
    """Spend one copy of a pair to check another."""
    return networks.purification(code, basis).run(pair=pair, cnot=below.cnot, meas=below.meas)


def purify(pair: Numbers, code: Code, below: Models, cycles: int) -> Iterator[Outcome]:
    """Yield each purification step. A step takes two copies of what the one before it made."""
    for basis in networks.CYCLE[code.spectator] * cycles:
        outcome = step(pair, code, below, basis)
        pair = outcome.likelihoods
        yield outcome
