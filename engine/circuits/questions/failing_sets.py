"""How a circuit fails: the likeliest sets of faults that are accepted and wrong.

Faults that flip the same things are one *effect*, and the search is over sets of effects, in the
order of the plan's steps. It runs twice. For the sets, an effect weighs as much as its likeliest
fault, and for the groups as much as all of them. Either way the product is an upper bound, since
faults of one location exclude each other, and so nothing that is passed over could be listed.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache, reduce
from typing import Any, TypeVar

import numpy as np

from engine.circuits.program import PRECISE
from engine.circuits.questions.failing.effects import Effect, Outcome, find_effects
from engine.circuits.questions.failing.effort import PER_SECOND, Effort, ExhaustedError, check_room
from engine.circuits.questions.failing.groups import count_sets, likely_sets
from engine.circuits.questions.failing.judges import Judge, make_judge
from engine.circuits.questions.failing.naming import Names
from engine.circuits.questions.failing.records import (
    MOST_GROUPS,
    FailingGroup,
    FailingSet,
    Failures,
)
from engine.circuits.questions.failing.search import Search
from engine.circuits.questions.failing.shortlist import Shortlist, cost_of, rounded
from engine.circuits.rates import Factors
from engine.circuits.resources import Resources
from engine.circuits.sums.problem import Problem
from engine.shared.decimals import context
from engine.shared.errors import InputError
from engine.shared.progress import Progress, part

T = TypeVar("T")

_SECONDS, _SECONDS_EACH, _WORK_PER_MULTIPLICATION = 30, 0.005, 0.02
"""Unless a time limit is set, a search may take about so long, and longer in a wide circuit."""
_BYTES_PER_FAULT = 400
"""What a fault takes, with its share of the effects and of the lines, roughly."""
_ADVICE = "Allow more with --time-limit, postselect more detectors, or use a smaller circuit."


def failing_sets(
    problem: Problem, factors: Factors, count: int, resources: Resources, progress: Progress
) -> Failures:
    """List the `count` likeliest failing sets of faults, and groups of equivalent sets.

    Raises:
        InputError: If the search does not fit in memory, or not even the likeliest set was found
            with the work that it may take.
    """
    if not problem.readout.observables:
        return Failures()
    faults = sum(len(location.channel.rows) for location in problem.circuit.faults.locations)
    check_room(faults * _BYTES_PER_FAULT, resources.memory, f"of {faults:,} faults")
    effects = find_effects(problem, factors, part(progress, 0, 20))
    judge = make_judge(problem, factors, effects, resources, lambda x: progress(0.05 + 0.15 * x))
    room = check_room(faults * _BYTES_PER_FAULT + judge.size, resources.memory, "of this circuit")
    ranking = _Ranking(effects, judge, Names(problem.circuit), room)

    seconds = _SECONDS + _SECONDS_EACH * count
    work = PER_SECOND * seconds + _WORK_PER_MULTIPLICATION * float(problem.plan.costs.sum())
    if resources.time_limit:
        work = PER_SECOND * float(resources.time_limit) / 2
    sets = ranking.sets(count, Effort(work, lambda x: progress(0.2 + 0.4 * x)))
    if ranking.notes and not sets:
        raise InputError(f"{ranking.notes[0]} {_ADVICE}", "faults")
    effort = Effort(work, lambda x: progress(0.6 + 0.4 * x))
    groups = ranking.groups(min(count, MOST_GROUPS), effort)
    progress(1)
    notes = *ranking.notes, *_caveats(problem, factors, judge, sets)
    return Failures(sets, groups, notes)


def _caveats(
    problem: Problem, factors: Factors, judge: Judge, sets: Sequence[FailingSet]
) -> Iterator[str]:
    """Say so if the list could be taken for more than it is."""
    if judge.places is not None and not sets:
        yield f"A set that fails with a chance below 1e-{judge.places} counts as harmless."
    certain = {channel for channel in problem.channels if not factors.weights(channel)[0]}
    if lines := [x.line for x in problem.circuit.faults.locations if x.channel in certain]:
        yield (
            f"The noise on line {lines[0]} always errs, but a failing set is judged as if no other "
            "fault occurred. So a set that is listed may never occur alone."
        )


class _Ranking:
    """Turns the sets of effects that the search finds into the two lists."""

    def __init__(self, effects: Sequence[Effect], judge: Judge, names: Names, room: int) -> None:
        self._effects, self._judge, self._names = effects, judge, names
        self._room = room
        self.notes: list[str] = []

    def sets(self, count: int, effort: Effort) -> tuple[FailingSet, ...]:
        """List the likeliest sets."""
        best: Shortlist[tuple[dict[str, Decimal], list[Outcome]]] = Shortlist(count)

        def offer(steps: Sequence[int], chance: Decimal) -> None:
            members = [self._effects[step] for step in steps]
            for outcomes in likely_sets(members, cost_of(chance), lambda: best.limit, effort):
                each = (outcome.probability for outcome in outcomes)
                numbers = _numbers(reduce(PRECISE.multiply, each, Decimal(1)), chance)
                best.add(numbers["weight"], [x[:2] for x in outcomes], (numbers, outcomes))

        weights = [effect.outcomes[0].probability for effect in self._effects]
        return tuple(
            FailingSet(**self._kept(numbers), faults=tuple(map(self._names.fault, outcomes)))
            for numbers, outcomes in self._fill("set", best, weights, offer, effort)
        )

    def groups(self, count: int, effort: Effort) -> tuple[FailingGroup, ...]:
        """List the groups whose sets are likeliest in all."""
        best: Shortlist[tuple[dict[str, Decimal], int, list[int]]] = Shortlist(count)
        member = cache(lambda step: self._names.equivalent(self._effects[step]))
        places = [effect.outcomes[0][:2] for effect in self._effects]

        def offer(steps: Sequence[int], chance: Decimal) -> None:
            sets, total = count_sets([self._effects[step] for step in steps], effort)
            if sets:
                numbers, in_order = _numbers(total, chance), sorted(steps, key=places.__getitem__)
                best.add(
                    numbers["weight"], [places[x] for x in in_order], (numbers, sets, in_order)
                )

        weights = [effect.total for effect in self._effects]
        return tuple(
            FailingGroup(**self._kept(numbers), sets=sets, members=tuple(map(member, steps)))
            for numbers, sets, steps in self._fill("group", best, weights, offer, effort)
        )

    def _kept(self, numbers: dict[str, Decimal]) -> dict[str, Any]:
        """Give a weight no more digits than its chance has."""
        if (places := self._judge.places) is None:
            return numbers
        digits = context(places + numbers["chance"].adjusted() + 1)
        return numbers | {"weight": digits.normalize(numbers["weight"])}

    def _fill(
        self,
        noun: str,
        best: Shortlist[T],
        weights: Sequence[Decimal],
        offer: Callable[[Sequence[int], Decimal], None],
        effort: Effort,
    ) -> list[T]:
        """Offer all that could enter a shortlist. If that takes too long, keep what is certain."""
        costs = np.array([cost_of(weight) for weight in weights])
        search = Search(self._judge, costs, self._room, effort)
        try:
            for steps, chance in search.run(lambda: best.limit):
                offer(steps, Decimal(repr(chance)))
        except ExhaustedError:
            certain = best.best(below=search.reached)
            if len(certain) < best.count:
                self.notes.append(_given_up(noun, len(certain), search.reached))
            return certain
        return best.best()


def _numbers(probability: Decimal, chance: Decimal) -> dict[str, Any]:
    weight = PRECISE.multiply(probability, chance)
    return {
        "probability": rounded(probability),
        "chance": rounded(chance),
        "weight": rounded(weight),
    }


def _given_up(noun: str, found: int, reached: float) -> str:
    said = f"The search for failing {noun}s would take too long, and was given up after {found:,}."
    if not 0 < reached < math.inf:
        return said
    bound = PRECISE.exp(Decimal(-reached))
    return f"{said} Any other {noun} has a weight of at most about {bound:.2g}."
