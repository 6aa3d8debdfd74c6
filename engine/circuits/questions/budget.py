"""Which sources and which locations cause the logical error."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial

import numpy as np

from engine.arithmetic.wide import Wide
from engine.circuits import memory
from engine.circuits.questions.gates import Site, by_gate
from engine.circuits.rates import Factors
from engine.circuits.resources import Resources
from engine.circuits.results import CircuitBudget, Sensitivity
from engine.circuits.running import derivatives, dropping, lanes, summing
from engine.circuits.running.lanes import Doubles, Kind
from engine.circuits.sums import slices, totals
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import kept_places
from engine.shared.progress import Progress, part, tally

_STEP = Decimal("1e-5")


def find_budget(
    problem: Problem, factors: Factors, kind: Kind, resources: Resources, progress: Progress
) -> CircuitBudget:
    """Find the sensitivities of a logical error that is not 0, which took that kind of number."""
    least = problem.plan.size + derivatives.room_wanted(problem.plan)[0]
    needed = problem.bytes_needed(kind, least)
    if problem.positive and needed <= memory.usable(resources.memory, needed):
        return _budget(problem, factors, _slopes(problem, factors, kind, resources, progress), 0)
    try:
        if kind is not lanes.Wides:  # Slices cancel, so they cannot give what is that small.
            return _budget(problem, factors, *_in_slices(problem, factors, resources, progress))
    except memory.TooWideError:
        if not problem.positive:
            raise
    by_source = _by_differences(problem, factors, resources.memory, progress)
    total = math.fsum(by_source.values())
    sources = (_entry((None, name, None), value, 0, total) for name, value in by_source.items())
    return CircuitBudget(_ranked(sources), None)


def _budget(problem: Problem, factors: Factors, slopes: Wide, rounding: float) -> CircuitBudget:
    """Sum up the derivatives at `Problem.addresses`, of an error with that relative rounding."""
    locations, starts = problem.circuit.faults.locations, problem.sizes.cumsum() - problem.sizes
    # Scaling a location up adds to each fault's weight, and takes as much from that of no fault.
    changes = problem.weights(lambda channel: _change(factors.weights(channel)))[problem.addresses]
    effects = np.where(problem.addresses > 0, (slopes * changes).to_doubles(), 0)
    each = np.add.reduceat(effects, starts) if locations else effects
    errors = rounding * (abs(each) + abs(changes.to_doubles()[starts]))
    total = math.fsum(each) if kept_places(math.fsum(each), errors.sum()) else 0

    def summed(members: Mapping[Site, list[int]]) -> tuple[Sensitivity, ...]:
        return _ranked(
            _entry(site, math.fsum(each[own]), errors[own].sum(), total)
            for site, own in members.items()
        )

    sources: dict[Site, list[int]] = defaultdict(list)
    for index, location in enumerate(locations):
        sources[None, location.name, None].append(index)
    return CircuitBudget(
        summed(sources),
        tuple(
            _entry((x.line, x.name, x.targets), value, error, total)
            for x, value, error in zip(locations, each.tolist(), errors.tolist(), strict=True)
        ),
        summed(by_gate(problem.circuit.program, locations)),
    )


def _entry(site: Site, value: float, error: float, total: float) -> Sensitivity:
    """Cut a sensitivity, and its share of the total, to the places that its error leaves."""
    line, name, targets = site
    share = kept_places(value / total, error / abs(total)) if total else None
    kept = kept_places(value, error)
    return Sensitivity(name=name, line=line, targets=targets, sensitivity=kept, share=share)


def _ranked(entries: Iterable[Sensitivity]) -> tuple[Sensitivity, ...]:
    return tuple(sorted(entries, key=lambda entry: -entry.sensitivity))


def _slopes(
    problem: Problem, factors: Factors, kind: Kind, resources: Resources, progress: Progress
) -> Wide:
    """Find `d ln(logical error) / d weight` for a positive problem."""
    plan, room = problem.plan, slices.room_to_differentiate(problem, kind, resources.memory)
    advance = tally(progress, plan.costs.sum() + derivatives.cost(plan, room))
    weights, observables = problem.weights(factors.weights), problem.circuit.faults.observables
    with problem.runner(kind, resources.memory, advance, room) as runner:
        run = summing.add_up(runner, weights, problem.readout, observables)
        run = dropping.within(run, problem.max_discard)
        seed = partial(derivatives.seed, run=run)
        slopes = derivatives.differentiate(runner, room, seed, run.sums.branches)
    return lanes.read(slopes, problem.addresses)


def _in_slices(
    problem: Problem, factors: Factors, resources: Resources, progress: Progress
) -> tuple[Wide, float]:
    """Do the same for any other, and estimate the relative rounding of its logical error."""
    narrowed = slices.with_room_to_differentiate(problem, Doubles, resources)
    thorough = totals.is_cheap(problem) or problem.max_discard is not None
    add_up = partial(totals.add_up, weigh=factors.weights, resources=resources, thorough=thorough)
    run = add_up(narrowed, progress=part(progress, 0, 5))
    if run.kind is not Doubles:  # The seed has to be for the outputs of the very same plan.
        narrowed = slices.with_room_to_differentiate(narrowed, run.kind, resources)
        run = add_up(narrowed, progress=part(progress, 0, 5))
    derivatives.seed(seed := Doubles(np.empty_like(run.state[0])), run)
    first = slices.Slice(0, narrowed.listed(factors.weights), run.kind, seed.value)
    _, slopes = slices.first_and_mean(narrowed, first, resources, lambda x: progress(0.2 + 0.8 * x))
    lost = (run.rounding or run.sums).wrong / run.sums.wrong
    return Wide.of(slopes.high), float(lost.to_doubles()[0])


def _change(weights: list[Decimal]) -> list[Decimal]:
    return [-sum(weights[1:], Decimal(0)), *weights[1:]]


def _by_differences(
    problem: Problem, factors: Factors, allowed: int, progress: Progress
) -> dict[str, float]:
    """Lower each source by one step and by two. Raising it could take a probability past 1."""
    locations, places = problem.circuit.faults.locations, problem.plan.places.tolist()
    names = list(dict.fromkeys(location.name for location in locations))
    lowered = [
        problem.weights(Factors(*(factor * (1 - steps * _STEP) for factor in factors)).weights)
        for steps in range(3)
    ]
    # The decoder keeps to the syndromes that it drops here. A step would part equals, and jump.
    dropped = None
    if problem.max_discard is not None:
        dropped = problem.run(lowered[0], allowed, lambda _: progress(0)).readout.dropped

    def error(weights: Wide, count: int) -> Wide:
        own = part(progress, count, 2 * len(names) + 1)
        sums = dropping.without(problem.discarding(None).run(weights, allowed, own), dropped).sums
        return sums.wrong / sums.accepted  # type: ignore[no-any-return]

    whole, found = error(lowered[0], 0), {}
    for index, name in enumerate(names):
        own = np.zeros(problem.plan.state, dtype=bool)
        for location, place in zip(locations, places, strict=False):
            if place and location.name == name:
                own[place : place + 1 + len(location.channel.rows)] = True
        one, two = (
            (error(lowered[n].where(own, lowered[0]), 2 * index + n) / whole).to_doubles()[0]
            for n in (1, 2)
        )
        found[name] = float(3 - 4 * one + two) / float(2 * _STEP)
    return found
