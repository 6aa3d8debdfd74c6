"""Which checks earn their place: how often each detector fires, and the result without it."""

import math
from collections.abc import Iterator
from dataclasses import replace

from engine.circuits.memory import TooWideError
from engine.circuits.options import postselection, read_postselect
from engine.circuits.program import Program
from engine.circuits.questions.checks.firing import firing
from engine.circuits.questions.checks.records import DetectorWorth, Without
from engine.circuits.questions.checks.together import LEAST_RUNS, Together
from engine.circuits.questions.checks.variants import keeping
from engine.circuits.rates import Factors
from engine.circuits.reading.error_model import flipped
from engine.circuits.resources import UNASKED, Resources, TooSlowError
from engine.circuits.running.ranking import SECONDS_PER_SYNDROME
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import Rounded, chances
from engine.circuits.sums.totals import add_up
from engine.shared.errors import InputError
from engine.shared.progress import Progress, duration, part

_PLANNING, _SEARCHING, _READING = 1e-4, 1e-5, 3e-8
"""Seconds: for a location, for the square root of a plan's cost, and for an outcome."""
_STAGE = "Deleting each detector"


def by_detector(
    problem: Problem, factors: Factors, resources: Resources
) -> tuple[DetectorWorth, ...]:
    """Weigh every detector.

    Raises:
        InputError: If that would take too long, or does not fit.
    """
    circuit, faults = problem.circuit, problem.circuit.faults
    if not faults.detectors:
        return ()
    _check_time(seconds_needed(problem), problem, resources)
    without = _together(problem, factors, resources) or _one_by_one(problem, factors, resources)
    fires = firing(circuit, factors, resources, resources.stages("Finding how often each fires"))
    lines, is_postselected = dict(_lines(circuit.program)), postselection(problem.rule, faults)[0]
    return tuple(
        DetectorWorth(
            index=index,
            line=lines.get(index) or None,
            postselected=is_postselected(index),
            fires=fires[index].value,
            acceptance_without=acceptance.value,
            logical_error_without=error and error.value,
            rounding_fires=fires[index].error,
            rounding_acceptance_without=acceptance.error,
            rounding_logical_error_without=error and error.error,
        )
        for index, (acceptance, error) in enumerate(without)
    )


def seconds_needed(problem: Problem) -> float:
    """Estimate the time of `by_detector`, before anything is planned for it."""
    one_by_one = _seconds_one_by_one(problem)
    together = _seconds_to_plan(problem) + LEAST_RUNS * problem.seconds
    return one_by_one if problem.decodes else min(one_by_one, together)


def _seconds_to_plan(problem: Problem) -> float:
    locations = len(problem.circuit.faults.locations)
    return _PLANNING * locations + _SEARCHING * math.sqrt(problem.plan.costs.sum())


def _seconds_one_by_one(problem: Problem) -> float:
    syndromes = 1 << len(problem.readout.detectors)
    reading = _READING * (syndromes << len(problem.readout.observables))
    reading += 0 if problem.max_discard is None else SECONDS_PER_SYNDROME * syndromes
    each = _seconds_to_plan(problem) + problem.seconds + reading
    return problem.circuit.faults.detectors * each


def _check_time(seconds: float, problem: Problem, resources: Resources) -> None:
    if not resources.allows(seconds):
        seconds /= resources.speedup
        why = ", since each changes the decoder and takes a run" if problem.decodes else ""
        raise InputError(
            f"Weighing {problem.circuit.faults.detectors:,} detectors would take about "
            f"{duration(seconds)}{why}, and the limit is "
            f"{duration(float(resources.time_limit or UNASKED))}. Allow it with --time-limit "
            f"{math.ceil(2 * seconds / 3600)}h, or leave out --detectors.",
            "detectors",
            "time_limit",
        )


def _together(problem: Problem, factors: Factors, resources: Resources) -> list[Without] | None:
    """Delete all detectors in the same two runs, unless that is impossible or no quicker."""
    if problem.decodes:
        return None
    try:
        together = Together(problem, factors, resources)
        if together.seconds > _seconds_one_by_one(problem):
            return None
        _check_time(together.seconds, problem, resources)
        return together.results(resources.stages(_STAGE))
    except TooSlowError as error:
        _check_time(min(error.seconds, _seconds_one_by_one(problem)), problem, resources)
        return None
    except TooWideError:
        return None


def _one_by_one(problem: Problem, factors: Factors, resources: Resources) -> list[Without]:
    _check_time(_seconds_one_by_one(problem), problem, resources)
    count, progress = problem.circuit.faults.detectors, resources.stages(_STAGE)
    return [
        _without(problem, detector, factors, resources, part(progress, detector, count))
        for detector in range(count)
    ]


def _without(
    problem: Problem, deleted: int, factors: Factors, resources: Resources, progress: Progress
) -> Without:
    """Analyse afresh. The deleted detector counts as postselected, so that it needs no decoder."""
    faults = problem.circuit.faults
    is_postselected = postselection(problem.rule, faults)[0]
    rule = read_postselect([deleted, *filter(is_postselected, range(faults.detectors))])
    circuit = replace(problem.circuit, faults=keeping(faults, lambda bit: bit != deleted))
    resources = resources.within(progress)
    rest = Problem(circuit, rule, resources).discarding(problem.max_discard)
    found = chances(add_up(rest, factors.weights, resources, progress), len(rest.plan.steps))
    error, rounding = found.get("logical_error"), found["rounding"]
    return Without(
        Rounded(found["acceptance"], rounding.acceptance),
        None if error is None else Rounded(error, rounding.logical_error),
    )


def _lines(program: Program) -> Iterator[tuple[int, int]]:
    """Yield each detector that is declared, with its line."""
    before = 0
    for instruction in program.unrolled():
        if instruction.name == "DETECTOR":
            yield before, instruction.line
            before += 1
        elif instruction.name == "shift_detectors":
            before += int(instruction.targets[0])
        elif instruction.name == "detector":
            yield flipped(instruction.targets, before)[0], instruction.line
