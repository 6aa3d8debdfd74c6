"""What a sweep returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from engine.circuits.options import RATES
from engine.circuits.results import CircuitResult
from engine.shared.display import Row, Tabular


@dataclass(frozen=True)
class _Point:
    file: str
    scale: Decimal
    two_qubit: Decimal | None
    one_qubit: Decimal | None


@dataclass(frozen=True)
class SweepPoint(_Point):
    """A circuit's name, its rates, and what `analyze_circuit` gives for them."""

    result: CircuitResult


@dataclass(frozen=True)
class SweepFailure(_Point):
    """A circuit's name, its rates, and why they have no result."""

    message: str


@dataclass(frozen=True, repr=False)
class SweepResult(Tabular):
    """Each point is in one of two lists. Both are in the order of the circuits, then the rates."""

    points: tuple[SweepPoint, ...]
    failures: tuple[SweepFailure, ...]

    def exact_rows(self) -> Iterator[Row]:
        """List what `rows` does, but with every number a `Decimal`."""
        observables = max((len(point.result.observables) for point in self.points), default=0)
        for point in self.points:
            row = {name: getattr(point, name) for name in ("file", *RATES)}
            for name in ("acceptance", "discard", "logical_error", "width"):
                row[name] = getattr(point.result, name)
            each = dict(enumerate(point.result.observables))
            yield row | {f"observable_{index}": each.get(index) for index in range(observables)}

    def _flat(self) -> Iterator[Row]:
        return self.exact_rows()

    def _headline(self) -> Row:
        return {"points": len(self.points), "failures": len(self.failures)}

    def _remarks(self) -> list[str]:
        first = {failure.file: failure.message for failure in reversed(self.failures)}
        return [f"{file} has points with no result. {why}" for file, why in reversed(first.items())]
