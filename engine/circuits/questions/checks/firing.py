"""How often each detector fires, with nothing postselected.

It fires if an odd number of independent things flip it, and that chance is a sum of positive terms.
Only a detector that a rotation with signs has a part in takes a run.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal, localcontext
from functools import cache

from engine.circuits.faults import Bits, Faults, Webs
from engine.circuits.program import PRECISE, Channel
from engine.circuits.questions.checks.variants import keeping
from engine.circuits.rates import Factors
from engine.circuits.reading.circuit import Circuit
from engine.circuits.resources import Resources
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import Rounded, chances, rounded_up
from engine.circuits.sums.totals import add_up
from engine.shared.decimals import context
from engine.shared.progress import Progress, part

_DIGITS = context(17)


def firing(
    circuit: Circuit, factors: Factors, resources: Resources, progress: Progress
) -> list[Rounded]:
    """Find each detector's chance."""
    faults, webs = circuit.faults, circuit.faults.webs or Webs()
    found = [
        Rounded(_DIGITS.normalize(x), rounded_up(x.scaleb(-_DIGITS.prec, _DIGITS) * 5))
        for x in _by_parity(faults, factors)
    ]
    signed = {bit for x in webs.rotations if len(x.flips) > 1 for bits in x.flips for bit in bits}
    signed -= {bit for coin in webs.coins for bit in coin.flips[0]}
    turned = sorted(signed.intersection(range(faults.detectors)))
    for done, detector in enumerate(turned):
        own = part(progress, done, len(turned))
        found[detector] = _by_run(circuit, detector, factors, resources, own)
    return found


def _by_parity(faults: Faults, factors: Factors) -> list[Decimal]:
    webs = faults.webs or Webs()
    odd = [Decimal(detector in webs.minus) for detector in range(faults.detectors)]

    @cache
    def of_channel(channel: Channel, generators: int) -> Decimal:
        return _flipping(channel.rows, factors.weights(channel)[1:], generators)

    def flip(detector: int, chance: Decimal) -> None:
        odd[detector] = odd[detector] * (1 - chance) + (1 - odd[detector]) * chance

    with localcontext(PRECISE):
        for location in faults.locations:
            for detector, generators in _generators(location.flips, len(odd)).items():
                flip(detector, of_channel(location.channel, generators))
        for factor in (x for x in (*webs.rotations, *webs.coins) if len(x.flips) == 1):
            for detector in _generators(factor.flips, len(odd)):
                flip(detector, factor.weights[1])
    return odd


def _generators(flips: Sequence[Bits], detectors: int) -> dict[int, int]:
    """Tell for each detector which generators flip it, as a binary number."""
    found = defaultdict[int, int](int)
    for index, bits in enumerate(flips):
        for bit in bits:
            if 0 <= bit < detectors:
                found[bit] |= 1 << index
    return found


def _flipping(rows: Sequence[int], weights: Sequence[Decimal], generators: int) -> Decimal:
    pairs = zip(rows, weights, strict=True)
    return sum((weight for row, weight in pairs if (row & generators).bit_count() % 2), Decimal(0))


def _by_run(
    circuit: Circuit, detector: int, factors: Factors, resources: Resources, progress: Progress
) -> Rounded:
    """Find the discard of a circuit that has this detector alone."""
    hidden = circuit.faults.detectors
    alone = keeping(circuit.faults, lambda bit: bit == detector or bit >= hidden)
    resources = resources.within(progress)
    problem = Problem(replace(circuit, faults=alone._replace(observables=0)), "all", resources)
    found = chances(add_up(problem, factors.weights, resources, progress), len(problem.plan.steps))
    return Rounded(found["discard"], found["rounding"].discard)
