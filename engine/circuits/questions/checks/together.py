"""The result without each detector in turn, for all at once, when all are postselected.

Give each detector a location that flips it alone, and never errs. The sums are linear in that
location's two weights, and weighing both by 1 accepts either value, as deleting the detector does.
So the result without it is the sum of two derivatives, and a run backwards gives every derivative.
It takes one such run for the outcomes that are right, and one for those that are wrong.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.wide import FLOOR, Wide
from engine.circuits.memory import TooWideError
from engine.circuits.program import Channel
from engine.circuits.questions.checks.records import Without
from engine.circuits.questions.checks.variants import ALONE, with_lone_flips
from engine.circuits.rates import Factors
from engine.circuits.resources import Resources
from engine.circuits.running import derivatives, lanes, summing
from engine.circuits.running.lanes import Doubles, Kind, Longs, Wides
from engine.circuits.sums import slices, totals
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import Rounded, drift, kept_digits, rounded_up
from engine.shared.progress import Progress, part, tally

LEAST_RUNS = 11
"""About how many plain runs it all takes, if every state can be kept."""
_UNIT = totals.UNIT[Doubles]
_WAYS = 4
"""A derivative has the rounding of the way there and of the way back, and two are added."""


class _Found(NamedTuple):
    """Row 0 has the chance of being accepted and right without each detector, and row 1 wrong."""

    values: Wide
    rounding: Wide | None


class Together:
    """A planned circuit with those locations.

    Raises:
        TooWideError: If it does not fit, or takes too long.
    """

    def __init__(self, problem: Problem, factors: Factors, resources: Resources) -> None:
        faults, self._places = with_lone_flips(problem.circuit.faults)
        self._factors, self._resources = factors, resources
        self._whole = Problem(replace(problem.circuit, faults=faults), "all", resources)
        self._problem = self._with_room(Doubles)

    @property
    def seconds(self) -> float:
        """A rough estimate of the time."""
        return self._seconds(self._problem, Doubles)

    def results(self, progress: Progress) -> list[Without] | None:
        """Give the result without each detector; or `None`, if it cannot be had this way."""
        found = self._in(self._problem, Doubles, progress)
        if not (found is None or self._will_do(found)):
            if not totals.is_cheap(self._problem):
                progress = self._resources.stages("Deleting each again, in longer numbers")
            found = self._again(found, progress)
        return None if found is None else list(self._divided(found))

    def _with_room(self, kind: Kind) -> Problem:
        return slices.with_room_to_differentiate(self._whole, kind, self._resources)

    def _seconds(self, problem: Problem, kind: Kind) -> float:
        room = slices.room_to_differentiate(problem, kind, self._resources.memory)
        runs = derivatives.cost(problem.plan, room) / (problem.plan.costs.sum() or 1)
        return float(problem.effort(kind) * len(_seeds(problem)) * runs * problem.seconds)

    def _will_do(self, found: _Found) -> bool:
        """Tell whether doubles were enough, by the same rules as for a plain run."""
        rows = slice(len(_seeds(self._problem)))
        if found.rounding is None:
            return bool(np.all(found.values[rows] > FLOOR))
        has_digits = np.all(found.values >= found.rounding * 10.0**totals.LEAST_DIGITS)
        return bool(has_digits) and not totals.is_cheap(self._problem)

    def _again(self, rough: _Found, progress: Progress) -> _Found | None:
        """What may have underflowed has to be redone. What has cancelled is, if it can be."""
        if rough.rounding is None:
            problem = self._with_room(Wides)
            return self._in(problem, Wides, progress) if problem.positive else None
        with suppress(TooWideError):
            problem = self._with_room(Longs)
            if self._resources.allows(self._seconds(problem, Longs)):
                return self._in(problem, Longs, progress)
        return rough

    def _weigh(self, channel: Channel) -> list[Decimal]:
        return [Decimal(1), Decimal(0)] if channel is ALONE else self._factors.weights(channel)

    def _in(self, problem: Problem, kind: Kind, progress: Progress) -> _Found | None:
        starts = (problem.sizes.cumsum() - problem.sizes)[self._places]
        add_up = self._positive if problem.positive else self._signed
        return add_up(problem, np.array([starts, starts + 1]), kind, progress)

    def _positive(
        self, problem: Problem, pairs: NDArray[np.intp], kind: Kind, progress: Progress
    ) -> _Found | None:
        plan, allowed, seeds = problem.plan, self._resources.memory, _seeds(problem)
        room = slices.room_to_differentiate(problem, kind, allowed)
        advance = tally(progress, plan.costs.sum() + len(seeds) * derivatives.cost(plan, room))
        outcomes, rows = summing.table_of(plan.legs[-1])[1], []
        with problem.runner(kind, allowed, advance, room) as runner:
            weights = problem.weights(self._weigh)
            branches = summing.add_up(runner, weights, problem.readout, 0).sums.branches
            if not (passed := math.prod(branches, start=summing.ONE)).mantissa[0]:
                return None
            for seed in seeds:
                start = partial(lanes.write, where=outcomes, values=Wide.of(seed))
                slopes = derivatives.differentiate(runner, room, start, branches)
                rows.append(lanes.read(slopes, problem.addresses[pairs]).sum() * passed)
                del slopes  # Its memory is needed.
        return _Found(_two_rows(rows), None)

    def _signed(
        self, problem: Problem, pairs: NDArray[np.intp], kind: Kind, progress: Progress
    ) -> _Found:
        listed, seeds = problem.listed(self._weigh), _seeds(problem)
        firsts, means = [], []
        for index, seed in enumerate(seeds):
            piece = slices.Slice(0, listed, kind, seed)
            own = part(progress, index, len(seeds))
            first, mean = slices.first_and_mean(problem, piece, self._resources, own)
            firsts.append(abs(first.high[pairs]).sum(axis=0))
            means.append((mean[pairs[0]] + mean[pairs[1]]).high)
        spread = totals.spread_of(problem, listed, np.array(firsts), np.array(means))
        shared = drift(len(problem.plan.steps)) * np.abs(means)
        rounding = totals.UNIT[kind] * (_WAYS * spread + shared)
        values, errors = (_two_rows(list(map(Wide.of, rows))) for rows in (means, rounding))
        return _Found(values, errors)

    def _divided(self, found: _Found) -> Iterator[Without]:
        values = found.values
        lost = found.rounding or values * (_WAYS * len(self._problem.plan.steps) * _UNIT)
        lost = lost + abs(values) * (_WAYS * _UNIT)
        has_observables = self._whole.circuit.faults.observables > 0

        def rounded(value: Wide, error: Wide) -> Rounded:
            chance, margin = Wide.joined([value, error]).to_decimals()
            chance = kept_digits(chance, margin) if found.rounding else chance
            return Rounded(min(chance, Decimal(1)), rounded_up(margin))

        for detector in range(len(self._places)):
            both, errors = values[:, detector], lost[:, detector]
            accepted, margin = both.sum(keepdims=True), errors.sum(keepdims=True)
            acceptance, logical_error = rounded(accepted, margin), None
            if acceptance.value and has_observables:
                share = both[1:] / accepted
                logical_error = rounded(share, (errors[1:] + abs(share) * margin) / accepted)
            yield Without(acceptance, logical_error)


def _seeds(problem: Problem) -> list[NDArray[np.float64]]:
    """Pick out the outcome that is right, and then any others."""
    is_right = np.arange(1 << len(problem.plan.legs[-1].outputs)) == 0
    return [picked.astype(float) for picked in (is_right, ~is_right) if picked.any()]


def _two_rows(rows: list[Wide]) -> Wide:
    """Add a row of zeros, if nothing can be wrong."""
    return Wide.joined([row[None] for row in (*rows, rows[0] * 0)[:2]])
