"""From postselected to standard computation: the paper's sections 12 and 14."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.knill.physics import networks
from engine.knill.physics.code import CODES
from engine.knill.physics.models import physical_models, total_error
from engine.knill.point import PointResult
from engine.knill.settings import Settings
from engine.shared.decimals import context
from engine.shared.display import Tabular
from engine.shared.errors import InputError
from engine.shared.parsing import Limits, Typed

DISTILLATION_LIMIT = Decimal("0.14148")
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


def read_decoder(given: str) -> str:
    """Check the name of a decoding error."""
    if given not in DECODERS:
        raise InputError(f"The decoder must be {' or '.join(DECODERS)}.", "decoder")
    return given


def error_budget(
    settings: Settings, result: PointResult, *, tolerance: Typed = "0.11", decoder: str = "decode"
) -> Budget:
    """Draw up the budget for `result`, the analysis of `settings`, with either decoding error."""
    decoder = read_decoder(decoder)
    if result.failed_at:
        raise InputError(
            f"This point fails at level {result.failed_at}: it has no state to decode."
        )
    with localcontext(context()):
        decode = result.levels[-1].probabilities[decoder]["total"]
        bell, injection = _injection(settings.cnot, settings.prep, settings.meas, decode)
        memory = TOLERANCE.rate(tolerance) - bell - 2 * decode
        return Budget(decode, bell, injection, memory)


def _injection(cnot: Any, prep: Any, meas: Any, decode: Any) -> tuple[Any, Any]:
    """Add up the error of a physical Bell measurement, and that of a state injected with one."""
    bell = cnot + 2 * meas
    return bell, prep + decode + bell


def deep_injection(cnot: ArrayLike, prep: ArrayLike, settings: Settings) -> NDArray[np.float64]:
    """Map what `Budget.injection` tends to as the levels deepen, indexed `[prep, cnot]`.

    The top block then has no errors, so that only the decoder's own CNOTs count, as in `decode`.
    The top spectator is the better of the two.

    >>> f"{deep_injection([0.03], [0.01], Settings()).item():.2%}"
    '8.05%'
    """
    cnot, prep = np.asarray(cnot, float), np.asarray(prep, float)[:, None]
    gates = physical_models(cnot, 0 * cnot, settings)
    block = np.outer(np.arange(32) == 0, np.ones_like(cnot))
    errors = {"block": block, "cnot": gates.cnot, "meas": gates.meas, "below": gates.meas}
    decoded = (networks.decoder(code).run(**errors).likelihoods for code in CODES.values())
    decode = np.minimum(*map(total_error, decoded))
    return np.asarray(_injection(cnot, prep, float(settings.meas_ratio) * prep, decode)[1])


def allowed_gate_error(*, gates: Typed, outer_target: Typed = "1e-4") -> Decimal:
    """Return `target / (2 L)`, which `max_error` must be well below for a network of `L` gates."""
    return context().divide(OUTER_TARGET.rate(outer_target), 2 * GATES.whole(gates))
