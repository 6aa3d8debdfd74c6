"""What the analysis of a circuit returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from engine.circuits.questions.checks.records import DetectorWorth
from engine.circuits.questions.discard_curve import DiscardCurve
from engine.circuits.questions.failing.records import Failures
from engine.circuits.questions.target import Target
from engine.circuits.sampling.samples import CHANCES, Sample
from engine.circuits.sums.rounding import Rounded, Rounding
from engine.shared.display import Row, Tabular


@dataclass(frozen=True, kw_only=True)
class Sensitivity(Tabular):
    """How much the logical error depends on a source, on one gate, or on one location.

    Attributes:
        name: The instruction's name and tag.
        line: A location's line in the file. Added noise has the line of its gate.
        targets: A location's targets.
        sensitivity: `d ln(logical_error) / d ln(its probabilities)`. It can be negative.
        share: That over the sum for all locations, or `None` if the sum is 0.
    """

    name: str
    line: int | None = None
    targets: str | None = None
    sensitivity: float
    share: float | None


@dataclass(frozen=True, repr=False)
class CircuitBudget(Tabular):
    """What causes the logical error.

    Attributes:
        sources: The most sensitive first.
        locations: In the order that they run. `None` if the memory did not allow it; the sources'
            values are then finite differences, good to about 1e-7.
        gates: The locations of each gate, added up, the most sensitive first.
    """

    sources: tuple[Sensitivity, ...]
    locations: tuple[Sensitivity, ...] | None
    gates: tuple[Sensitivity, ...] | None = None

    def _headline(self) -> Row:
        locations = None if self.locations is None else len(self.locations)
        largest = self.sources[0].name if self.sources else None
        return {"sources": len(self.sources), "locations": locations, "largest": largest}

    def _flat(self) -> Iterator[Row]:
        for kind, entries in (("source", self.sources), ("location", self.locations or ())):
            for entry in sorted(entries, key=lambda entry: -abs(entry.sensitivity)):
                yield {"kind": kind} | vars(entry)


@dataclass(frozen=True, kw_only=True, repr=False)
class CircuitResult(Tabular):
    """A circuit's analysis. All but `sample` is exact, up to its `rounding`.

    Attributes:
        acceptance: The chance that no postselected detector fires. Like the other exact values,
            it is `None` if the circuit is too wide and was only sampled.
        discard: The chance that one does.
        logical_error: Given acceptance, the chance that some observable is wrong. `None` if there
            are no observables, or nothing is accepted.
        observables: The same for each observable.
        width: The bits of the largest state.
        fault_distance: With `orders`, the `d` in `logical_error -> A * scale**d` as the scale goes
            to 0. `None` if no faults cause a logical error.
        leading_coefficient: That `A`.
        notes: What was added to the file, and what could not be given, in sentences.
        found_detectors: If the file declares none, the lines that declare those that were found,
            when put at its end. The answer depends on them.
        faults: The likeliest failing `sets`, and `groups` of them, if they could be listed.
        target: The `scale` at which the error is the wanted one, and at which all the rest was
            computed. If there is none, it has the `reason`, and the rest is at a scale of 1.
        rounding: An estimate of each value's rounding error.
        by_detector: With `detectors`, what each costs and buys.
        discard_curve: With that option, the error against the discard.
    """

    acceptance: Decimal | None = None
    discard: Decimal | None = None
    logical_error: Decimal | None = None
    observables: tuple[Decimal | None, ...]
    width: int
    locations: int
    detectors: int
    postselected: int
    fault_distance: int | None = None
    leading_coefficient: Decimal | None = None
    budget: CircuitBudget | None = None
    sample: Sample | None = None
    notes: tuple[str, ...] = ()
    found_detectors: tuple[str, ...] = ()
    faults: Failures | None = None
    target: Target | None = None
    rounding: Rounding | None = None
    by_detector: tuple[DetectorWorth, ...] | None = None
    discard_curve: DiscardCurve | None = None

    def rounded(self) -> dict[str, Rounded]:
        """Pair each value that there is with its rounding error, by its name in `rows`."""
        if (errors := self.rounding) is None:
            return {}
        names = (*CHANCES, "leading_coefficient")
        pairs = {name: (getattr(self, name), getattr(errors, name)) for name in names}
        each = enumerate(zip(self.observables, errors.observables, strict=False))
        pairs |= {f"observable_{index}": pair for index, pair in each}
        return {
            name: Rounded(value, error or Decimal(0))
            for name, (value, error) in pairs.items()
            if value is not None
        }

    def _exact(self) -> Row:
        orders = () if self.fault_distance is None else ("fault_distance", "leading_coefficient")
        row = {name: getattr(self, name) for name in (*CHANCES, *orders, "width")}
        row |= {name: x.shown for name, x in self.rounded().items() if name in row}
        return row | ({"target_scale": self.target.scale} if self.target else {})

    def _headline(self) -> Row:
        sampled = {"sample": self.sample} if self.sample else {}
        return self._exact() | sampled | ({"notes": len(self.notes)} if self.notes else {})

    def _flat(self) -> Iterator[Row]:
        row = self._exact() | {f"observable_{k}": x for k, x in enumerate(self.observables)}
        row |= {name: x.shown for name, x in self.rounded().items()}
        for name in CHANCES if self.sample else ():
            estimate = getattr(self.sample, name)
            row[f"sampled_{name}"] = estimate and estimate.value
        yield row

    def _remarks(self) -> tuple[str, ...]:
        return self.notes
