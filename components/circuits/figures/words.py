"""What a circuit's figures call things."""

import math

import numpy as np

from components.circuits.chosen import KIND_NAMES, ChosenCircuit
from components.shared.formatting import count, from_log10, scientific
from engine import InputError
from engine.circuits.questions.scanning import Scan
from engine.circuits.sums.problem import Problem

ERROR, DISCARD = "Logical error, if accepted", "Discarded"


def axis_title(axis: str, circuit: ChosenCircuit | None = None) -> str:
    """Name a kind of noise, a circuit's noise model, or the scale."""
    if axis == "scale":
        return "Scale on all noise"
    name = circuit.kind_name(axis) if circuit else KIND_NAMES[axis]
    return f"{name[0].upper()}{name[1:]} noise"


def chances_at(values: Scan) -> list[str]:
    """Tell each point's values, for the pointer."""

    def written(logarithm: float) -> str:
        if math.isnan(logarithm):
            return "not given"
        return scientific(from_log10(logarithm)) if logarithm > -math.inf else "0"

    pairs = zip(values.log10_error.tolist(), values.log10_discard.tolist(), strict=True)
    return [f"Error {written(error)}, discarded {written(discard)}" for error, discard in pairs]


def added(circuit: ChosenCircuit) -> str:
    """Say so if a figure shows noise that the file does not have."""
    return " The file has no noise, so it is added to each gate." if circuit.is_noiseless else ""


def cancelled(values: Scan, problem: Problem) -> str:
    """Say so if some points lack an error because its terms cancelled."""
    if problem.positive or not problem.circuit.faults.observables:
        return ""
    is_computed = ~np.isnan(values.log10_acceptance) | ~np.isnan(values.log10_discard)
    lost = int((np.isnan(values.log10_error) & is_computed).sum())
    if not lost:
        return ""
    return f" At {count(lost, 'point')} the error is 0 or too small to survive rounding."


def nothing_to_draw(why: str = "") -> InputError:
    """Explain the lack of a figure."""
    if why:
        return InputError(f"There is nothing to draw.{why}")
    return InputError(
        "There is nothing to draw: at any noise, the circuit has no logical error and no discards."
    )
