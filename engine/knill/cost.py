"""An estimate of what postselection costs, in expected physical CNOTs."""

import math
from dataclasses import dataclass
from decimal import Decimal, localcontext

from engine.knill.point import PointResult
from engine.shared.decimals import context
from engine.shared.display import Records, Row, Tabular

POLICY = (
    "A stage (the raw network, or one purification step) always runs in full, and on any detected "
    "error discards its inputs and starts again. Data lost in a failed gate is not charged."
)


@dataclass(frozen=True, repr=False)
class LevelCost(Tabular):
    """The cost of one level.

    Attributes:
        raw_pairs: Raw Bell pairs per purified pair, given that all lower-level gates accept.
        prep: Expected physical CNOTs per accepted logical preparation.
        gate: Expected physical CNOTs per attempt at a logical CNOT.
        gate_success: The chance that such an attempt is accepted, at every level.
        gate_discard: The chance that it is not, accurate however small it is.
    """

    level: int
    raw_pairs: Decimal
    prep: Decimal
    gate: Decimal
    gate_success: Decimal
    gate_discard: Decimal | None = None

    def _headline(self) -> Row:
        return {name: getattr(self, name) for name in ("level", "gate", "gate_success")}

    def _remarks(self) -> list[str]:
        return ["An estimate, in physical CNOTs.", POLICY]


def estimate_cost(result: PointResult) -> Records[LevelCost]:
    """Cost each level under one simple and pessimistic policy, which `POLICY` states.

    A raw pair takes 8 preparations and 9 CNOTs; a purification step, 8 CNOTs and 8 measurements.
    A gate takes two pairs, and one transversal physical teleportation that serves all levels.
    """
    costs = []
    prep, gate, gate_success, meas_success = Decimal(0), Decimal(1), Decimal(1), Decimal(1)
    discard = Decimal(0)
    with localcontext(context()):
        for level in result.levels:
            pair = (8 * prep + 9 * gate) / gate_success**9
            for acceptance in level.purification_acceptance:
                pair = (2 * pair + 8 * gate) / (acceptance * gate_success**8 * meas_success**8)
            # An attempt is lost at the first of its four lower gates to reject, or else here.
            lost_below = discard * sum(gate_success**passed for passed in range(4))
            own = level.gate_discard.get("cnot", 1 - level.gate_acceptance["cnot"])
            discard = min(lost_below + gate_success**4 * own, Decimal(1))
            gate_success = level.gate_acceptance["cnot"] * gate_success**4
            meas_success = level.gate_acceptance["meas"] * meas_success**4
            prep, gate = pair / meas_success, 2 * pair + 3 * level.qubits
            raw_pairs = math.prod((2 / a for a in level.purification_acceptance), start=Decimal(1))
            costs.append(LevelCost(level.level, raw_pairs, prep, gate, gate_success, discard))
    return Records(costs)
