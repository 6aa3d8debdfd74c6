"""Tells which sets of effects are accepted and wrong."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.circuits.faults import Bits
from engine.circuits.questions.failing.effects import Effect
from engine.circuits.questions.failing.effort import INTERPRETED, Effort
from engine.circuits.questions.failing.fixed import FixedSum
from engine.circuits.questions.failing.line import WORD, Line, Words, make_line, packed
from engine.circuits.questions.failing.shifted import Chances, Shifted
from engine.circuits.rates import Factors
from engine.circuits.resources import Resources
from engine.circuits.sampling.sampler import DROPPED, Decoder
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.totals import add_up
from engine.shared import gf2
from engine.shared.errors import InputError
from engine.shared.progress import Progress

_PARTS_AT_ONCE = 12
"""The parts of a set are tried 2 to this power at a time."""


class Judge(NamedTuple):
    """Splits what each effect flips in two.

    Attributes:
        checks: Those of which an accepted set flips none.
        tags: A row of words, whose sum tells the fate of a set that passes the checks.
        chances: Gives the chance of being accepted and wrong, for each of some such sums.
        lines: Between them, they have every set that can fail.
        size: The bytes that it holds on to, if they are many.
        places: The decimal places of a chance, unless each is exactly 0 or 1.
    """

    checks: list[Bits]
    tags: Words
    chances: Callable[[Words, Effort], Chances]
    lines: list[Line]
    size: int = 0
    places: int | None = None

    def part_fails(self, steps: Sequence[int], effort: Effort) -> bool:
        """Tell whether some of a failing set's effects, but not all, fail as well."""
        effort.spend(INTERPRETED * (10 + len(steps) ** 2 // 10))
        bits = sorted({bit for step in steps for bit in self.checks[step]})
        passing = gf2.eliminate(packed((self.checks[step] for step in steps), bits)).kernel
        sums = [
            np.bitwise_xor.reduce(self.tags[[x for i, x in enumerate(steps) if part >> i & 1]])
            for part in passing
        ]
        near, far = _span(sums[:_PARTS_AT_ONCE], self.tags), sums[_PARTS_AT_ONCE:]
        shift, failing = np.zeros_like(near[0]), 0
        for turn in range(2 ** len(far)):  # A Gray code.
            if turn:
                shift ^= far[(turn & -turn).bit_length() - 1]
            failing += int(np.count_nonzero(self.chances(near ^ shift, effort)))
            if failing > 1:
                return True
        return False


def make_judge(
    problem: Problem,
    factors: Factors,
    effects: Sequence[Effect],
    resources: Resources,
    progress: Progress,
) -> Judge:
    """Make the judge of a circuit that has these effects. A decoder takes a run to build."""
    decoder = Decoder([], problem.readout.observables, np.zeros(1, dtype=np.int64))
    if problem.decodes:
        decoder = Decoder.of(add_up(problem, factors.weights, resources, progress))
    read = [*(~index for index in decoder.observables), *decoder.detectors]
    # Any other output follows from those, and any other bit is 0 whenever the circuit accepts.
    outputs = {bit for _, bits in problem.plan.legs[-1].outputs for bit in bits}
    flips = [effect.flips for effect in effects]
    if webs := problem.circuit.faults.webs:
        fixed = FixedSum(webs, read, outputs.difference(read), resources.memory)
        return _by_chance(fixed, flips, decoder, resources.memory)

    checks = [tuple(bit for bit in some if bit not in outputs) for some in flips]
    if not problem.decodes:
        return Judge(checks, _words(flips, read), _any_flipped, _by_first_wrong(flips, read))

    def decoded_wrongly(tags: Words, effort: Effort) -> Chances:
        effort.spend(len(tags))
        syndromes, classes = np.divmod(tags[:, 0], 2 ** len(decoder.observables))
        chosen = decoder.choices[syndromes]
        return np.asarray((chosen != classes) & (chosen != DROPPED), dtype=float)

    return Judge(checks, _words(flips, read), decoded_wrongly, _passing(checks))


def _by_chance(fixed: FixedSum, flips: Sequence[Bits], decoder: Decoder, allowed: int) -> Judge:
    checks, shifts = fixed.split([*flips, fixed.negated])
    if checks.pop():
        message = "Failing sets are not listed for a circuit that only faults can get accepted."
        raise InputError(message, "faults")
    shifted = Shifted(fixed.steps(), len(decoder.observables), decoder.choices, allowed)

    def chances(tags: Words, effort: Effort) -> Chances:
        return shifted(tags ^ shifts[-1], effort)

    return Judge(checks, shifts[:-1], chances, _passing(checks), shifted.size, shifted.places)


def _passing(checks: Sequence[Bits]) -> list[Line]:
    """Make the one line of all sets that pass the checks."""
    return [line] if (line := make_line(checks, None)) else []


def _words(flips: Sequence[Bits], bits: Sequence[int]) -> Words:
    starts = range(0, len(bits) or 1, WORD)
    columns = [packed(flips, bits[start : start + WORD]) for start in starts]
    return np.array(columns, dtype=np.int64).T.copy()


def _span(rows: Sequence[Words], like: Words) -> Words:
    table = np.zeros((1, like.shape[1]), dtype=np.int64)
    for row in rows:
        table = np.concatenate([table, table ^ row])
    return table


def _any_flipped(tags: Words, effort: Effort) -> Chances:
    return np.asarray(tags.any(axis=1), dtype=float)


def _by_first_wrong(flips: Sequence[Bits], observables: Sequence[int]) -> list[Line]:
    """Make a line for each observable, of the sets that flip it and none before it."""
    lines = []
    for index, observable in enumerate(observables):
        held = observables[: index + 1]
        columns = [tuple(bit for bit in some if bit >= 0 or bit in held) for some in flips]
        lines.append(make_line(columns, observable))
    return [line for line in lines if line]
