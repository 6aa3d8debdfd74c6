"""Adds up any problem, and knows how much of the result cancellation has left.

Positive terms lose nothing. Signed ones are added up in double-double if that is quick. Otherwise
they are added up in doubles, and again only if too few digits survive.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.wide import Wide
from engine.circuits.memory import TooWideError
from engine.circuits.resources import Resources
from engine.circuits.running import dropping
from engine.circuits.running.lanes import Doubles, Kind, Longs
from engine.circuits.running.long import Long
from engine.circuits.running.readout import Readout
from engine.circuits.running.summing import Run, Sums
from engine.circuits.sums import slices
from engine.circuits.sums.problem import Problem, Weigh
from engine.circuits.sums.rounding import drift
from engine.shared.progress import Progress

Entries = NDArray[np.float64]

LEAST_DIGITS = 4
UNIT = {Doubles: 2.0**-53, Longs: 2.0**-103}
"""The most by which one operation is off, as a fraction of its operands."""
CHEAP = 2e8
"""Multiplications that nobody would notice in double-double."""

_QUICK_IN_WALSH = 500
"""There doubles keep the fewest digits, and double-double costs the least more."""
_LUCK = 1000
"""By how much one result in doubles could happen to be closer than such results are."""
_FAINT = 1e-6
"""Fainter noise changes the state so little that every step can round it alike."""


class Table(NamedTuple):
    """The weight of each value of a problem's outputs.

    Attributes:
        spread: An estimate of each entry's rounding error, in its kind's `UNIT`.
        drift: One of the error that all have in common, as a fraction of each, in that unit too.
    """

    weights: Long
    kind: Kind
    spread: Entries
    drift: float


def add_up(
    problem: Problem,
    weigh: Weigh,
    resources: Resources,
    progress: Progress,
    *,
    thorough: bool = True,
) -> Run:
    """Add up the faults. Unless `thorough`, the least number of digits will do."""
    problem = problem.within(resources)
    problem.check_time(1, resources)
    if problem.positive:
        return problem.run(problem.weights(weigh), resources.memory, progress)
    rough = cache(partial(tabulate, problem, weigh, Doubles, resources, progress))
    if not (thorough and _is_quick(problem)):
        run = _read(problem, rough())
        # Telling which syndromes are equals can take more digits than the result does.
        if _has_digits(run) and not (thorough and run.ranking):
            return run
        if thorough:
            progress = resources.stages("Adding up again, with twice the digits")
    try:
        longer = lengthened(problem, 1, resources)
        fine = tabulate(longer, weigh, Longs, resources, progress)
    except TooWideError:  # Then the digits that there are must do.
        return _read(problem, rough())
    return _read(longer, _calibrated(fine, rough))


def is_cheap(problem: Problem, times: float = 1) -> bool:
    """Tell whether more digits than are needed might as well be had."""
    return bool(problem.slices * problem.plan.costs.sum() < times * CHEAP and problem.slices <= 16)


def _is_quick(problem: Problem) -> bool:
    """Tell whether they are worth having for one result, which then takes seconds at most."""
    return is_cheap(problem, _QUICK_IN_WALSH if problem.plan.in_walsh else 1)


def lengthened(problem: Problem, runs: float, resources: Resources) -> Problem:
    """Find the problem that has room for double-double, and check the time of so many runs."""
    longer = problem.within(resources, lambda x: x.bytes_needed(Longs))
    longer.check_time(
        runs * problem.effort(Longs), resources, ", and it needs twice a double's digits"
    )
    return longer


def tabulate(
    problem: Problem, weigh: Weigh, kind: Kind, resources: Resources, progress: Progress
) -> Table:
    """Add up all slices of a problem that is not positive, and estimate the rounding."""
    first = slices.Slice(0, problem.listed(weigh), kind)
    unsigned, weights = slices.first_and_mean(problem, first, resources, progress)
    spread = spread_of(problem, first.listed, unsigned.high, weights.high)
    return Table(weights, kind, spread, drift(len(problem.plan.steps)))


def spread_of(
    problem: Problem, listed: Sequence[Decimal], first: Entries, mean: Entries
) -> Entries:
    """Estimate a `Table.spread`, from the first slice and from the mean of all.

    The entries run along the first axis. Along any other there are separate tables.
    """
    steps, webs = len(problem.plan.steps), problem.circuit.faults.webs
    if not (webs and webs.signed):  # The first slice then bounds every sum.
        return math.sqrt(steps) * abs(first)
    # Any entry can have been as large as all together. Their roundings are unrelated, but each
    # rotation's may be alike.
    alike = len(webs.rotations) + _alike(steps, listed, abs(mean))
    whole = (math.sqrt(steps) + alike) * abs(first).sum(axis=0)
    # Even all together may be what is left of terms that were as large as 1.
    least = 1 + len(webs.rotations) / 2
    return np.full(mean.shape, np.maximum(whole, least) / max(1, len(mean) - 1))


def _alike(steps: int, listed: Sequence[Decimal], entries: Entries) -> Entries | float:
    """Count the roundings of noise that may all add up, as those of a repeated location do.

    A location's rounding acts as a faint fault of its own, and matters if such a fault is accepted
    alone. Then so is a true one, so a small result shows that few locations are of that kind.
    """
    faintest, whole = float(min(abs(weight) for weight in listed if weight)), entries.sum(axis=0)
    if faintest < _FAINT or not whole.all():
        return steps / 3
    others: Entries = 1 - entries.max(axis=0) / whole
    return np.minimum(steps / 3, others / faintest)


def _calibrated(fine: Table, rough: Callable[[], Table]) -> Table:
    """Lower an estimate, if doubles have shown that all terms are small and little cancels."""
    accepted = fine.weights.total()
    if not 0 < _LUCK * accepted * fine.drift < fine.spread.max():
        return fine
    if not abs((in_doubles := rough().weights.total()) - accepted) < accepted / 100:
        return fine
    seen = _LUCK * (abs(in_doubles - accepted) / UNIT[Doubles] + accepted * fine.drift)
    return fine._replace(spread=np.minimum(fine.spread, seen))


def readout_of(problem: Problem) -> Readout:
    """Make the readout of a `Table`'s entries."""
    outputs = [(1 << bit, flips) for bit, (_, flips) in enumerate(problem.plan.legs[0].outputs)]
    return Readout(outputs, decodes=problem.decodes)


def _read(problem: Problem, table: Table) -> Run:
    """Decode. Cancellation is over, so from here on a double's digits are enough."""
    readout, state = readout_of(problem), Doubles(table.weights.high)
    observables, unit = problem.circuit.faults.observables, UNIT[table.kind]

    def sums(classes: Wide, acceptance: float, discard: float) -> Sums:
        chances = Wide.of([acceptance]), Wide.of([discard if problem.postselected else 0])
        return Sums(*chances, [], classes, readout.errors(classes, observables))

    accepted = table.weights.total()
    found = sums(readout.classes(state), accepted, -table.weights.total(start=-1))
    lost = unit * (table.spread.sum() + table.drift * abs(accepted))
    spread = Doubles(unit * table.spread)
    rounding = sums(readout.classes(state, of=spread), lost, lost)
    run = Run(found, readout, state, table.kind, rounding)
    return dropping.within(run, problem.max_discard, spread)


def _has_digits(run: Run) -> bool:
    values, errors = (
        Wide.joined([x.acceptance, x.discard, x.wrong]) for x in (run.sums, run.rounding) if x
    )
    return bool(np.all(values >= errors * 10.0**LEAST_DIGITS))
