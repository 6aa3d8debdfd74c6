"""What sampling a circuit returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.shared.display import Row, Tabular

CHANCES = ("acceptance", "discard", "logical_error")


@dataclass(frozen=True)
class Estimate:
    """A sampled fraction, and its Clopper-Pearson interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Sample(Tabular):
    """What Stim's sampler found.

    Attributes:
        errors: The accepted shots that were wrong. `None` if there is no observable, or if
            detectors are to be decoded and the circuit is too wide for the best decoder.
        confidence: That of the intervals.
    """

    shots: int
    accepted: int
    errors: int | None
    acceptance: Estimate
    discard: Estimate
    logical_error: Estimate | None
    confidence: float

    def _headline(self) -> Row:
        return {name: getattr(self, name) for name in ("shots", "accepted", "errors")}

    def _flat(self) -> Iterator[Row]:
        for name in CHANCES:
            if estimate := getattr(self, name):
                interval = {"low": estimate.low, "high": estimate.high}
                yield {"of": name, "sampled": estimate.value, **interval, **self._headline()}

    def _remarks(self) -> list[str]:
        return [f"Sampled, with intervals at a confidence of {self.confidence:g}."]
