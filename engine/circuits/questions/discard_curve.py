"""The whole curve of the logical error against the discard, as the decoder drops more and more."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import accumulate, pairwise

import numpy as np

from engine.arithmetic.wide import Wide
from engine.circuits.memory import TooWideError
from engine.circuits.options import CircuitOptions
from engine.circuits.rates import Factors
from engine.circuits.resources import Resources
from engine.circuits.running.ranking import Ranking
from engine.circuits.running.readout import Addresses
from engine.circuits.running.summing import Run, Sums
from engine.circuits.sampling.samples import CHANCES
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import Rounded, Rounding, chances, kept_digits
from engine.circuits.sums.totals import add_up
from engine.shared.display import Row, Tabular

MOST_POINTS = 1000
_ONE = Rounded(Decimal(1), Decimal(0))


@dataclass(frozen=True, kw_only=True)
class DiscardPoint(Tabular):
    """The result when the decoder drops some syndromes. Its `discard` as `max_discard` gives it.

    Attributes:
        dropped: How many, of those that can occur.
    """

    dropped: int
    acceptance: Decimal
    discard: Decimal
    logical_error: Decimal
    rounding: Rounding

    @property
    def attempts(self) -> Decimal:
        """The runs that it takes to get one accepted, on average."""
        return self.rounded()["attempts"].value

    def rounded(self) -> dict[str, Rounded]:
        """Pair each value with its rounding error."""
        found = {
            name: Rounded(getattr(self, name), getattr(self.rounding, name)) for name in CHANCES
        }
        attempts = _ONE.over(found["acceptance"])
        return found | {"attempts": attempts._replace(value=kept_digits(*attempts))}

    def _flat(self) -> Iterator[Row]:
        yield {"dropped": self.dropped} | {name: x.shown for name, x in self.rounded().items()}


@dataclass(frozen=True, kw_only=True, repr=False)
class DiscardCurve(Tabular):
    """Every result that `max_discard` can give, from dropping nothing to all but the surest.

    Attributes:
        postselect: The rule that it starts from.
        points: Each is exact. There are none without an observable, or if nothing is accepted.
        steps: How many points the whole curve has. Of over a thousand, only some are listed.
        syndromes: How many can occur.
    """

    postselect: str
    points: tuple[DiscardPoint, ...] = ()
    steps: int = 0
    syndromes: int = 0

    def _headline(self) -> Row:
        return {"points": len(self.points), "steps": self.steps, "syndromes": self.syndromes}

    def _flat(self) -> Iterator[Row]:
        return (row for point in self.points for row in point._flat())


def planned_curve(
    plan: Callable[[CircuitOptions], Problem],
    factors: Factors,
    options: CircuitOptions,
    resources: Resources,
) -> DiscardCurve:
    """Find the curve. If all detectors are postselected, it is that of postselecting none.

    Raises:
        TooWideError: If the table of syndromes does not fit.
    """
    # The last point has the least error, so numbers that hold that one hold them all.
    last = options.with_decoder().without_questions().replace(max_discard=1)
    try:
        return discard_curve(plan(last), factors, last, resources)
    except TooWideError as error:
        if not options.postselects_all:
            raise
        why = "The curve starts from postselecting no detector, unless --postselect names some."
        raise TooWideError(f"{why} {error}", error.width) from None


def discard_curve(
    problem: Problem, factors: Factors, options: CircuitOptions, resources: Resources
) -> DiscardCurve:
    """Find the curve of a problem, and its options, whose decoder may drop any syndrome."""
    rule = options.postselect
    if not problem.circuit.faults.observables:
        return DiscardCurve(postselect=rule)
    run = add_up(problem, factors.weights, resources, resources.stages("Ranking the syndromes"))
    if not (ranking := run.ranking) or not len(ranking.syndromes):
        return DiscardCurve(postselect=rule)
    points = tuple(_points(run, ranking, len(problem.plan.steps)))
    steps, syndromes = len(ranking.cuts), len(ranking.syndromes)
    return DiscardCurve(postselect=rule, points=points, steps=steps, syndromes=syndromes)


def _points(run: Run, ranking: Ranking, steps: int) -> Iterator[DiscardPoint]:
    """Add up what is dropped from one end, and what is kept from the other, so nothing cancels."""
    cuts = _listed_cuts(ranking).tolist()
    between = [
        Wide.joined([x[start:stop].sum(keepdims=True) for x in (ranking.right, ranking.wrong)])
        for start, stop in pairwise([*cuts, len(ranking.syndromes)])
    ]
    discards = accumulate((x.sum(keepdims=True) for x in between), initial=ranking.discard)
    kept = reversed(list(accumulate(reversed(between))))
    rounding = run.rounding and run.rounding._replace(errors=run.rounding.wrong)
    for dropped, discard, classes in zip(cuts, discards, kept, strict=False):
        sums = Sums(classes.sum(keepdims=True), discard, [], classes, classes[1:])
        found = chances(run._replace(sums=sums, rounding=rounding), steps + len(cuts))
        if found.pop("observables", None):  # Or else the acceptance has no digit left.
            found["rounding"] = replace(found["rounding"], observables=())
            yield DiscardPoint(dropped=dropped, **found)


def _listed_cuts(ranking: Ranking) -> Addresses:
    """Spread the points evenly along the curve as it is drawn, with both ends of any long step."""
    cuts = ranking.cuts
    if len(cuts) <= MOST_POINTS:
        return cuts
    weights = ranking.right + ranking.wrong
    kept, wrong = (
        np.logaddexp.accumulate(math.log(10) * x.log10()[::-1])[::-1][cuts]
        for x in (weights, ranking.wrong)
    )
    axes = np.exp(kept), kept, np.maximum(wrong, wrong[-2] - 1) - kept
    lengths = sum(abs(np.diff(axis, prepend=axis[0])) / (np.ptp(axis) or 1) for axis in axes)
    along = np.cumsum(lengths)
    marks = np.searchsorted(along, np.linspace(0, along[-1], MOST_POINTS // 2 - 1))
    return np.asarray(cuts[np.unique([*marks, *(marks - 1).clip(0), len(cuts) - 1])])
