"""One circuit at many rates, for maps and curves."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.wide import Wide
from engine.circuits import rates
from engine.circuits.options import RATES, CircuitOptions
from engine.circuits.resources import Resources
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import Rounded, chances
from engine.circuits.sums.totals import add_up
from engine.shared.errors import LineError
from engine.shared.parsing import Typed
from engine.shared.progress import Progress, part

Point = tuple[Typed, Typed | None, Typed | None]
"""The scale, the two-qubit rate and the one-qubit rate. `None` leaves a kind as the file has it."""

_LEAST_DIGITS = 3
"""A value needs so many to be drawn, since the pointer shows them."""
_NONE = Decimal("NaN")


class Scan(NamedTuple):
    """Decimal logarithms, with an entry for each point. That of 0 is minus infinity.

    All are NaN where the rates take a probability past 1. So is the error where nothing is
    accepted, or if there are no observables. So is any value that cancellation has left too
    few digits of; the others are cut to the digits that were kept.
    """

    log10_error: NDArray[np.float64]
    log10_discard: NDArray[np.float64]
    log10_acceptance: NDArray[np.float64]


def scan(
    problem: Problem,
    options: CircuitOptions,
    points: Sequence[Point],
    resources: Resources,
    progress: Progress,
) -> Scan:
    """Run a problem at each point in turn."""
    found = np.full((len(Scan._fields), len(points)), np.nan)
    for index, point in enumerate(points):
        try:
            here = options.replace(**dict(zip(RATES, point, strict=True)))
            factors = rates.factors(problem.circuit.noisiest, here)
        except LineError:
            continue
        own = part(progress, index, len(points))
        run = add_up(problem, factors.weights, resources, own, thorough=False)
        if run.rounding:
            found[:, index] = _kept_logarithms(chances(run, len(problem.plan.steps)))
            continue
        sums = run.sums
        logarithms = Wide.joined([sums.wrong, sums.discard, sums.acceptance, sums.accepted]).log10()
        found[1:, index] = logarithms[1:3]
        if sums.acceptance.mantissa[0] and len(sums.errors):
            found[0, index] = logarithms[0] - logarithms[3]
    return Scan(*np.minimum(found, 0))


def _kept_logarithms(found: Mapping[str, Any]) -> list[float]:
    names = "logical_error", "discard", "acceptance"
    values = (Rounded(found.get(name, _NONE), getattr(found["rounding"], name)) for name in names)
    return [float(x.value.log10()) if x.digits >= _LEAST_DIGITS else np.nan for x in values]
