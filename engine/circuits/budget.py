"""Which sources and which locations cause the logical error."""

import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from engine.arithmetic.wide import Wide
from engine.circuits import memory
from engine.circuits.problem import Problem
from engine.circuits.rates import Factors
from engine.circuits.results import CircuitBudget, Sensitivity
from engine.circuits.running import derivatives
from engine.shared.progress import Progress, part, tally

_STEP = Decimal("1e-5")


def find_budget(
    problem: Problem, factors: Factors, allowed: int, progress: Progress, *, wide: bool
) -> CircuitBudget:
    """Find the sensitivities of a logical error that is not 0, which took `wide` numbers or not."""
    plan, locations = problem.plan, problem.circuit.faults.locations
    least, most = derivatives.room_wanted(plan)
    wanted = problem.bytes_needed(wide=wide, entries=plan.size + most)
    # A tenth is left over, since what is free changes from moment to moment.
    usable = min(allowed, memory.usable(allowed * 10 // 9, wanted) * 9 // 10 + 1)
    room = most - max(0, math.ceil((wanted - usable) / (16 if wide else 8)))
    if room < least:
        return CircuitBudget(_ranked(_by_differences(problem, factors, allowed, progress)), None)

    each = _by_backward_run(problem, factors, allowed, progress, room, wide)
    sources: dict[str, list[float]] = defaultdict(list)
    for location, value in zip(locations, each, strict=True):
        sources[location.name].append(value)
    total = math.fsum(each)
    return CircuitBudget(
        _ranked({name: math.fsum(values) for name, values in sources.items()}),
        tuple(
            Sensitivity(
                name=x.name,
                line=x.line,
                targets=x.targets,
                sensitivity=value,
                share=_share(value, total),
            )
            for x, value in zip(locations, each, strict=True)
        ),
    )


def _share(value: float, total: float) -> float | None:
    return value / total if total else None


def _ranked(sources: Mapping[str, float]) -> tuple[Sensitivity, ...]:
    total = math.fsum(sources.values())
    return tuple(
        Sensitivity(name=name, sensitivity=value, share=_share(value, total))
        for name, value in sorted(sources.items(), key=lambda entry: -entry[1])
    )


def _by_backward_run(
    problem: Problem, factors: Factors, allowed: int, progress: Progress, room: int, wide: bool
) -> list[float]:
    plan = problem.plan
    advance = tally(progress, plan.costs.sum() + derivatives.cost(plan, room))
    weights = problem.weights(factors.weights)
    with problem.running(weights, allowed, advance, wide=wide, spare=room) as (sums, runner):
        slopes = derivatives.differentiate(runner, room, problem.readout, sums)
    # Scaling a location up adds to each fault's weight, and takes as much from that of no fault.
    changes = problem.weights(lambda channel: _change(factors.weights(channel)))
    effects = np.append((slopes * changes).to_doubles(), 0)
    sizes = [1 + len(location.channel.rows) for location in problem.circuit.faults.locations]
    bounds = np.stack([plan.places, np.minimum(plan.places + sizes, plan.state)], axis=1)
    return np.where(plan.places, np.add.reduceat(effects, bounds.ravel())[::2], 0).tolist()  # type: ignore[no-any-return]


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

    def error(weights: Wide, count: int) -> Wide:
        sums = problem.run(weights, allowed, part(progress, count, 2 * len(names) + 1)).sums
        return sums.wrong / sums.accepted  # type: ignore[no-any-return]

    whole, found = error(lowered[0], 0), {}
    for index, name in enumerate(names):
        own = np.zeros(problem.plan.state, dtype=bool)
        for location, place in zip(locations, places, strict=True):
            if place and location.name == name:
                own[place : place + 1 + len(location.channel.rows)] = True
        one, two = (
            (error(lowered[n].where(own, lowered[0]), 2 * index + n) / whole).to_doubles()[0]
            for n in (1, 2)
        )
        found[name] = float(3 - 4 * one + two) / float(2 * _STEP)
    return found
