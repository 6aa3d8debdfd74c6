"""What a sweep returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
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
    rate: Decimal | None = field(default=None, kw_only=True)
    """The noise model's, if there is one."""


@dataclass(frozen=True)
class SweepPoint(_Point):
    """A circuit's name, its rates, and what `analyze_circuit` gives for them."""

    result: CircuitResult


@dataclass(frozen=True)
class SweepFailure(_Point):
    """A circuit's name, its rates, and why they have no result."""

    message: str


Entry = SweepPoint | SweepFailure


def rows_of(entries: Sequence[Entry]) -> Iterator[Row]:
    """Give each entry the same columns. A failure has its name and its rates, and nothing else."""
    results = [entry.result if isinstance(entry, SweepPoint) else None for entry in entries]
    observables = max((len(result.observables) for result in results if result), default=0)
    for entry, result in zip(entries, results, strict=True):
        row = {name: getattr(entry, name) for name in ("file", *RATES)}
        for name in ("acceptance", "discard", "logical_error", "width"):
            row[name] = getattr(result, name) if result else None
        each = dict(enumerate(result.observables if result else ()))
        row |= {f"observable_{index}": each.get(index) for index in range(observables)}
        if result:
            row |= {name: x.shown for name, x in result.rounded().items() if name in row}
        yield row if entry.rate is None else row | {"rate": entry.rate}


@dataclass(frozen=True, repr=False)
class SweepResult(Tabular):
    """Each point is in one of two lists. Both are in the order of the circuits, then the rates."""

    points: tuple[SweepPoint, ...]
    failures: tuple[SweepFailure, ...]

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "SweepResult":
        """Sort entries into the two lists."""
        points = tuple(entry for entry in entries if isinstance(entry, SweepPoint))
        return cls(points, tuple(entry for entry in entries if isinstance(entry, SweepFailure)))

    def exact_rows(self) -> Iterator[Row]:
        """List what `rows` does, but with every number a `Decimal`."""
        return rows_of(self.points)

    def _flat(self) -> Iterator[Row]:
        return self.exact_rows()

    def _headline(self) -> Row:
        return {"points": len(self.points), "failures": len(self.failures)}

    def _remarks(self) -> list[str]:
        first = {failure.file: failure.message for failure in reversed(self.failures)}
        return [f"{file} has points with no result. {why}" for file, why in reversed(first.items())]
