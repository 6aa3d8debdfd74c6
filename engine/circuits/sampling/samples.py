"""What sampling a circuit returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.shared.display import Row, Tabular

CHANCES = ("acceptance", "discard", "logical_error")
BEST, MATCHING = "best", "pymatching"
DECODERS = {BEST: "the best possible decoder", MATCHING: "PyMatching"}


@dataclass(frozen=True)
class Estimate:
    """A sampled fraction, and its Clopper-Pearson interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Sample(Tabular):
    """What a sampler found.

    Attributes:
        errors: The accepted shots that were wrong. `None` if there is no observable, or if
            detectors are to be decoded and no decoder can be had.
        confidence: That of the intervals.
        sampler: `"Stim"`, or `"Clifft"` for a circuit with rotations.
        decoder: `"best"`, or `"pymatching"` if the circuit is too wide for the best one. `None` if
            nothing was decoded.
        notes: Why errors were not counted, or what the decoder leaves out, in sentences.
    """

    shots: int
    accepted: int
    errors: int | None
    acceptance: Estimate
    discard: Estimate
    logical_error: Estimate | None
    confidence: float
    sampler: str = "Stim"
    decoder: str | None = None
    notes: tuple[str, ...] = ()

    def _headline(self) -> Row:
        return {name: getattr(self, name) for name in ("shots", "accepted", "errors")}

    def _flat(self) -> Iterator[Row]:
        for name in CHANCES:
            if estimate := getattr(self, name):
                interval = {"low": estimate.low, "high": estimate.high}
                yield {"of": name, "sampled": estimate.value, **interval, **self._headline()}

    def _remarks(self) -> list[str]:
        decoded = f" and decoded by {DECODERS[self.decoder]}" if self.decoder else ""
        intervals = f"with intervals at a confidence of {self.confidence:g}"
        return [f"Sampled by {self.sampler}{decoded}, {intervals}.", *self.notes]
