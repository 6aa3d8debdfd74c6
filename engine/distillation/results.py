"""What distillation is asked, and what it returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from engine.shared.display import Row, Tabular
from engine.shared.parsing import Limits

INPUT_ERROR = Limits("input_error", "The input error", "0", "0.5")
TARGET = Limits("state_target", "The target error", "1e-1000000", "0.5")

Outcome = Literal["target", "floor", "past_threshold", "unfinished", "failed"]


@dataclass(frozen=True, kw_only=True)
class Round(Tabular):
    """One round, given that every logical gate in it was accepted.

    Attributes:
        input_error: The chance that each of its 15 inputs is wrong.
        acceptance: The chance that its four checks pass.
        error: The chance that its output is then wrong.
        raw_states: The first round's inputs that one such output uses up, on average.
        discard: The chance that a check fails, accurate however small it is.
    """

    round: int
    input_error: Decimal
    acceptance: Decimal
    error: Decimal
    raw_states: Decimal
    discard: Decimal


@dataclass(frozen=True, kw_only=True, repr=False)
class Distillation(Tabular):
    """Rounds of 15-to-1 distillation. Each is exact for a circuit whose noise is an estimate.

    Attributes:
        level: The level whose gates are used, or the one at which the point fails.
        scalable: Whether the point is below the scheme's threshold.
        outcome: Why the rounds end. They reach the `"target"` or the `"floor"`; or the input is
            `"past_threshold"`, or so near it that they are `"unfinished"`; or the point `"failed"`.
        input_error: That of the first round. `None` if the point fails and none was given.
        floor: The error that the rounds tend to. `None` if these gates can distil nothing.
        threshold: The input error past which they do not tend to it. `None` likewise.
        levels_needed: If the rounds fall short, the first deeper level at which they would not,
            continuing the schedule automatically. `None` if there is none up to 16.
        circuit: The first round as the text of a circuit file. Empty if the point fails.
    """

    level: int
    scalable: bool
    outcome: Outcome
    input_error: Decimal | None
    target: Decimal | None
    floor: Decimal | None = None
    threshold: Decimal | None = None
    levels_needed: int | None = None
    rounds: tuple[Round, ...] = ()
    circuit: str = ""

    @property
    def succeeded(self) -> bool:
        """Whether the rounds reach the target or, if there is none, the floor."""
        return self.outcome == ("floor" if self.target is None else "target")

    def _headline(self) -> Row:
        error = self.rounds[-1].error if self.rounds else self.input_error
        reached = {"rounds": len(self.rounds), "error": error, "floor": self.floor}
        return {"outcome": self.outcome} | reached

    def _flat(self) -> Iterator[Row]:
        return (vars(each) for each in self.rounds)
