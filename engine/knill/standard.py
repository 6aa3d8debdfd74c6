"""From postselected to standard computation: the paper's sections 12 and 14."""

from dataclasses import dataclass
from decimal import Decimal, localcontext

from engine.knill.point import PointResult
from engine.knill.settings import Settings
from engine.shared.decimals import context
from engine.shared.display import Tabular
from engine.shared.errors import InputError
from engine.shared.parsing import Limits, Typed

DISTILLATION_LIMIT = Decimal("0.141")
"""The error below which 15-to-1 distillation works (Bravyi and Kitaev's limit)."""

TOLERANCE = Limits("tolerance", "The outer code's tolerance", "1e-9", "0.5")
GATES = Limits("gates", "The encoding network's length", "1", "1e15")
OUTER_TARGET = Limits("outer_target", "The outer code's target error", "1e-1000000", "0.25")

DECODERS = ("decode", "decode_full")


@dataclass(frozen=True)
class Budget(Tabular):
    """Error probabilities per qubit, on leaving the postselected scheme at its top level.

    Attributes:
        decode: The error of decoding the top level.
        bell: The error of a physical Bell measurement: a CNOT and two measurements.
        injection: A bound on an injected magic state's error.
        memory: What the outer code's tolerance leaves for memory error. It may be negative.
    """

    decode: Decimal
    bell: Decimal
    injection: Decimal
    memory: Decimal

    @property
    def distillable(self) -> bool:
        """Whether injected magic states can be distilled."""
        return self.injection < DISTILLATION_LIMIT


def error_budget(
    settings: Settings, result: PointResult, *, tolerance: Typed = "0.11", decoder: str = "decode"
) -> Budget:
    """Draw up the budget for `result`, the analysis of `settings`, with either decoding error."""
    if decoder not in DECODERS:
        raise InputError(f"The decoder must be {' or '.join(DECODERS)}.", "decoder")
    if result.failed_at:
        raise InputError(
            f"This point fails at level {result.failed_at}: it has no state to decode."
        )
    with localcontext(context()):
        decode = result.levels[-1].probabilities[decoder]["total"]
        bell = settings.cnot + 2 * settings.meas
        memory = TOLERANCE.rate(tolerance) - bell - 2 * decode
        return Budget(decode, bell, injection=settings.prep + decode + bell, memory=memory)


def allowed_gate_error(*, gates: Typed, outer_target: Typed = "1e-4") -> Decimal:
    """Return `target / (2 L)`, which `max_error` must be well below for a network of `L` gates."""
    return context().divide(OUTER_TARGET.rate(outer_target), 2 * GATES.whole(gates))
