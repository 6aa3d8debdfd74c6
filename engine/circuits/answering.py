"""From a planned circuit to its exact result, with all that was asked of it."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from engine.circuits import rates, remarks
from engine.circuits.options import CircuitOptions, postselection, rule_notes
from engine.circuits.questions import discarding
from engine.circuits.questions.budget import find_budget
from engine.circuits.questions.detectors import by_detector
from engine.circuits.questions.distance import Term, leading_term
from engine.circuits.questions.failing_sets import failing_sets
from engine.circuits.reading.circuit import Circuit
from engine.circuits.resources import Resources
from engine.circuits.results import CircuitResult
from engine.circuits.running.lanes import Doubles, Kind
from engine.circuits.sampling.samples import CHANCES
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import Rounded, chances
from engine.circuits.sums.totals import LEAST_DIGITS, add_up
from engine.shared.errors import InputError

_SOURCES_ONLY = (
    "The budget has the sources only, from finite differences: the states that each location's "
    "sensitivity needs do not fit in the memory allowed."
)
_SHORT_OF_ROOM = "More memory or time would leave more digits (--memory, --time-limit)."


def answer(
    problem: Problem, factors: rates.Factors, options: CircuitOptions, resources: Resources
) -> CircuitResult:
    """Add up the faults, and answer each question that the options ask of this problem."""
    # These two take the most, so if anything is refused, that is before the plain run.
    term, worths = Term(), None
    if options.orders:
        unscaled = rates.factors(problem.circuit.noisiest, options.replace(scale=1))
        progress = resources.stages("Finding the fault distance")
        term = leading_term(problem, unscaled, resources, progress)
    if options.detectors:
        worths = by_detector(problem, factors, resources)
    run = add_up(problem, factors.weights, resources, resources.stages("Adding up the faults"))
    found = chances(run, len(problem.plan.steps))
    kind, notes = run.kind, list(remarks.on_precision(found))
    notes += [_SHORT_OF_ROOM] if _is_short_of_room(problem, found, kind) else []
    notes += discarding.notes(run, options.max_discard)
    del run  # Its memory may be needed.
    error = Rounded(found.get("logical_error") or Decimal(0), found["rounding"].logical_error)
    if options.budget and error.digits < LEAST_DIGITS:
        notes.append("There is no budget, since the logical error has too few digits left.")
    elif options.budget and error.value:
        progress = resources.stages("Finding the sensitivities")
        found["budget"] = budget = find_budget(problem, factors, kind, resources, progress)
        notes += [_SOURCES_ONLY] if budget.locations is None else []
    elif options.budget:
        notes.append("There is no budget, since there is no logical error to share out.")
    if options.faults:
        progress = resources.stages("Finding the failing sets")
        try:
            sets = failing_sets(problem, factors, options.faults, resources, progress)
            found["faults"], notes = sets, [*notes, *sets.notes]
        except InputError as error:  # The rest of the result still stands.
            notes.append(str(error))
    never_wrong = found.get("logical_error") == 0 == found["rounding"].logical_error
    never_wrong &= options.scale > 0
    result = blank(problem.circuit, options, problem.width, *notes, never_wrong=never_wrong)
    return term.added_to(replace(result, **found, by_detector=worths))


def _is_short_of_room(problem: Problem, found: Mapping[str, Any], kind: Kind) -> bool:
    """Tell whether digits were lost to slices alone, or for want of a longer arithmetic."""
    webs, errors = problem.circuit.faults.webs, vars(found["rounding"])
    values = (Rounded(found[name], errors[name]) for name in CHANCES if name in found)
    could_be_mended = not problem.positive and (kind is Doubles or not (webs and webs.signed))
    return could_be_mended and any(x.digits < LEAST_DIGITS for x in values)


def blank(
    circuit: Circuit, options: CircuitOptions, width: int, *notes: str, never_wrong: bool = False
) -> CircuitResult:
    """Make the result that has a circuit's sizes and its notes, and no values yet."""
    on_noise = remarks.on_noise(circuit, options, never_wrong=never_wrong)
    return CircuitResult(
        observables=(None,) * circuit.faults.observables,
        width=width,
        locations=len(circuit.faults.locations),
        detectors=circuit.faults.detectors,
        postselected=postselection(options.postselect, circuit.faults)[1],
        found_detectors=circuit.found_detectors,
        notes=(*circuit.notes, *on_noise, *rule_notes(options.postselect, circuit.faults), *notes),
    )
