"""The fault distance and the leading coefficient.

Wide numbers can hold a scale of `2**-(2**24)`. At that scale the leading term is the whole logical
error to the last digit, its exponent tells the order, and the rest is the coefficient. Signed terms
would cancel there, so for those `series.py` finds the leading term of each outcome first.
"""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.wide import Wide
from engine.circuits.memory import TooWideError
from engine.circuits.questions import series
from engine.circuits.rates import Factors
from engine.circuits.resources import Resources
from engine.circuits.results import CircuitResult
from engine.circuits.running.lanes import Doubles, Wides
from engine.circuits.sums import totals
from engine.circuits.sums.problem import Problem, Weigh
from engine.circuits.sums.rounding import kept_digits, rounded_up, upper_bound
from engine.shared.progress import Progress

_ORDER = 2**24
_LAST_STEPS = Decimal("2e-15")
"""The rounding of the doubles in which the outcomes' terms are put together."""
_MARGIN = 1000
"""By how much the rotations may make a set of faults less likely to fail than to happen."""


class Term(NamedTuple):
    """`d` and `A` in `logical_error -> A * scale**d`, if there is any error.

    Attributes:
        rounding: An estimate of the coefficient's error, if terms cancel.
        unseen: The largest coefficient of a lower order that could have been missed.
    """

    distance: int | None = None
    coefficient: Decimal | None = None
    rounding: Decimal | None = None
    unseen: Decimal | None = None

    def added_to(self, result: CircuitResult) -> CircuitResult:
        """Put the term in a result, and say how surely the orders below it are 0."""
        error = self.rounding or (self.unseen and self.unseen / series.SURE)
        return replace(
            result,
            fault_distance=self.distance,
            leading_coefficient=self.coefficient,
            rounding=result.rounding
            and replace(result.rounding, leading_coefficient=error and rounded_up(error)),
            notes=(*result.notes, *self._notes()),
        )

    def _notes(self) -> list[str]:
        if not self.unseen:
            return []
        bound = f"{upper_bound(self.unseen / series.SURE):e}"
        if self.distance is not None:
            return [f"Below the fault distance, terms cancel to 0 within {bound}."]
        return [
            "No fault distance was found. Terms cancel, so that is a bound: up to "
            f"{series.LOW_ORDERS - 1} faults, every coefficient is below {bound}."
        ]


def leading_term(
    problem: Problem, factors: Factors, resources: Resources, progress: Progress
) -> Term:
    """Find the leading term, where `factors` are those at scale 1."""
    if not problem.readout.flipped:
        return Term()
    if problem.positive:
        why = ", and --orders takes twice the memory"
        problem = problem.within(resources, _bytes_needed, why=why, advice="leave out --orders")
    if not problem.positive:
        return _of_signed(problem.within(resources), factors, resources, progress)
    faults = problem.weights(lambda channel: [Decimal(0), *factors.weights(channel)[1:]])
    no_faults = problem.weights(lambda channel: [Decimal(1), *[Decimal(0)] * len(channel.rows)])
    weights = no_faults + faults * Wide.normalized(np.ones(1), -_ORDER)
    sums = problem.run(weights, resources.memory, progress, Wides).sums
    return Term(*_term(sums.wrong, sums.accepted)) if sums.wrong.mantissa[0] else Term()


def _bytes_needed(problem: Problem) -> int:
    return problem.bytes_needed(Wides if problem.positive else Doubles)


def _term(wrong: Wide, accepted: Wide) -> tuple[int, Decimal]:
    error = wrong / accepted
    distance = round(-error.exponent[0] / _ORDER)
    return distance, Wide(error.mantissa, error.exponent + distance * _ORDER).to_decimals()[0]


def _of_signed(
    problem: Problem, factors: Factors, resources: Resources, progress: Progress
) -> Term:
    """Find the leading term, and make sure that faint faults hide no lower order.

    Which orders there are depends only on which faults can happen. So they can all be made alike.
    """
    term = _interpolated(problem, factors.weights, resources, progress)
    chances = [p for channel in problem.channels for p in factors.weights(channel)[1:] if p]
    below = series.LOW_ORDERS if term.distance is None else term.distance
    if not term.unseen or below < 2 or len(set(chances)) < 2:
        return term
    if min(chances) ** (below - 1) > _MARGIN * term.unseen:
        return term
    distance = _interpolated(problem, _alike(factors), resources, progress).distance
    if distance is None or distance >= below:
        return term
    return Term(distance, Decimal(0), term.unseen / series.SURE)


def _alike(factors: Factors) -> Weigh:
    return lambda channel: [Decimal(bool(weight)) for weight in factors.weights(channel)]


def _interpolated(problem: Problem, weigh: Weigh, resources: Resources, progress: Progress) -> Term:
    """Try each way that there is room and time for, until one leaves enough digits."""
    terms, refusals = [], []
    for nodes in series.ways(problem):
        try:
            fitting = problem.within(resources, partial(Problem.bytes_needed, kind=nodes.kind))
            runs = nodes.number * fitting.effort(nodes.kind)
            fitting.check_time(runs, resources, ", and --orders takes many runs")
            term = _read(fitting, series.expand(fitting, weigh, nodes, resources, progress))
        except TooWideError as error:
            refusals.append(error)
            continue
        if term.rounding and (term.coefficient or 0) >= term.rounding * 10**totals.LEAST_DIGITS:
            return term
        terms.append(term)
    if not terms:
        raise refusals[0]
    return min(terms, key=lambda term: (term.distance is None, term.rounding or term.unseen or 0))


def _read(problem: Problem, found: series.Series) -> Term:
    """Decode the outcomes' leading terms, as at the tiny scale."""
    significant = found.coefficients > series.SURE * found.errors
    orders, outcomes = significant.argmax(axis=0), np.arange(significant.shape[1])
    radius = Wide.of_decimals([found.radius ** -int(order) for order in range(len(significant))])

    def leading(values: NDArray[np.float64]) -> Wides:
        first = Wide.of(values[orders, outcomes] * significant.any(axis=0)) * radius[orders]
        return Wides(first.mantissa, first.exponent - orders * _ORDER)

    readout, state = totals.readout_of(problem), leading(found.coefficients)
    classes, lost = readout.classes(state), readout.classes(state, of=leading(found.errors))
    wrong, accepted = classes[1:].sum(keepdims=True), classes.sum(keepdims=True)
    if not accepted.mantissa[0]:
        return Term()
    first, scale = _term(accepted, Wide.of([1.0]))
    floors = (Wide.of(series.SURE * found.errors.sum(axis=1)) * radius).to_decimals()
    if not wrong.mantissa[0]:
        return Term(unseen=max(floors[first : first + series.LOW_ORDERS]) / scale)
    distance, coefficient = _term(wrong, accepted)
    fraction = lost[1:].sum(keepdims=True) / wrong + lost.sum(keepdims=True) / accepted
    rounding = coefficient * (fraction.to_decimals()[0] + _LAST_STEPS)
    unseen = max(floors[: first + distance], default=Decimal(0)) / scale
    return Term(distance, kept_digits(coefficient, rounding), rounding, unseen)
