"""Adds up one round with the circuit engine, however rare its faults are.

With T gates the engine's terms cancel, and leave nothing below about 1e-30. Deep levels err far
less often than that. But gates that err `share` times as often as some others are, but for runs
with two faults, the same as those others in that share of the runs, and perfect in the rest. With
perfect gates the only faults are Z errors, which commute with every rotation. S can then stand in
for T exactly, and all terms are positive.
"""

from decimal import Decimal, localcontext
from functools import cache
from itertools import count
from typing import NamedTuple

from engine.circuits.analysis import Analyst
from engine.circuits.options import CircuitOptions
from engine.circuits.program import PRECISE, Channel
from engine.circuits.reading.rotations import stand_in_text
from engine.circuits.sums.rounding import chances, kept_digits
from engine.circuits.sums.totals import add_up
from engine.distillation.circuit import INPUT, Noise, write_round
from engine.shared.decimals import context
from engine.shared.errors import InputError
from engine.shared.progress import silent

RARE = Decimal("1e-15")
"""The least number of gate faults per round that is added up as it is."""

_DOUBLE = Decimal(2**-53)
_ARGUMENTS = {INPUT: 1, "prep": 3, "cnot": 15, "meas": 3, "correction": 1}


class Chances(NamedTuple):
    """What a round gives, each with no more digits than were kept."""

    acceptance: Decimal
    discard: Decimal
    error: Decimal


class _Layout:
    """The round's plan, which serves for any noise."""

    def __init__(self, text: str) -> None:
        analyst, options = Analyst(lambda stage: silent), CircuitOptions()
        self._problem, self._resources = analyst.problem(text, options), analyst.resources(options)
        locations = self._problem.circuit.faults.locations
        self.sources = [x.name.partition("[")[2].removesuffix("]") for x in locations]
        self._source_of = dict(zip((x.channel for x in locations), self.sources, strict=True))

    def add_up(self, noise: Noise) -> tuple[Chances, Chances]:
        """Find the chances, and an estimate of their rounding errors."""

        def weigh(channel: Channel) -> list[Decimal]:
            faults = noise[self._source_of[channel]]
            with localcontext(PRECISE):
                return [1 - sum(faults, Decimal(0)), *faults]

        run = add_up(self._problem, weigh, self._resources, silent)
        found = chances(run, len(self._problem.plan.steps))
        names = "acceptance", "discard", "logical_error"
        values, rounding = found.__getitem__, vars(found["rounding"]).__getitem__
        return Chances(*map(values, names)), Chances(*map(rounding, names))


@cache
def _layout(*, stand_in: bool) -> _Layout:
    """Plan with probabilities that only serve to tell the sources' channels apart."""
    marks = (Decimal(n) / 1000 for n in count(1))
    text = write_round({source: (next(marks),) * size for source, size in _ARGUMENTS.items()})
    return _Layout(stand_in_text(text) if stand_in else text)


def run_round(gates: Noise, input_error: Decimal) -> Chances:
    """Compute a round with these gates, whose inputs are each wrong with that chance."""
    found = _at_any_depth(gates, input_error)
    if not all(found):
        raise InputError("With this noise, rounding leaves no digit of a round's error.", "noise")
    return found


def _at_any_depth(gates: Noise, input_error: Decimal) -> Chances:
    real = _layout(stand_in=False)

    def scaled(factor: Decimal) -> Noise:
        noise = {source: tuple(p * factor for p in faults) for source, faults in gates.items()}
        return noise | {INPUT: (input_error,)}

    with localcontext(context(30)):
        share = sum((p for x in real.sources for p in gates.get(x, ())), Decimal(0)) / RARE
        if share >= 1:
            return real.add_up(scaled(Decimal(1)))[0]
        perfect, perfect_rounding = _layout(stand_in=True).add_up(scaled(Decimal(0)))
        noisy, noisy_rounding = real.add_up(scaled(1 / share if share else share))
        two_faults = 2 * RARE * (RARE + noisy.error) / noisy.acceptance
        mixed = []
        for a, b, da, db in zip(perfect, noisy, perfect_rounding, noisy_rounding, strict=True):
            value = (1 - share) * a + share * b
            mixed.append(kept_digits(value, da + share * (db + two_faults) + _DOUBLE * value))
        return Chances(*mixed)
