"""Knill's postselected threshold analysis (arXiv:quant-ph/0404104), and that of any Stim circuit.

The names below are public, here and in `threshold_explorer`. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.distillation.results import Distillation
from engine.knill.check import exact_cnot_errors
from engine.knill.cost import LevelCost, estimate_cost
from engine.knill.formal import FormalLikelihood, FormalPair, expand_pair
from engine.knill.grid import Grid, GridRow, compute_grid
from engine.knill.noise import NoiseShape
from engine.knill.point import LevelResult, PointResult, analyze
from engine.knill.pseudo import PseudoThreshold, find_pseudo_thresholds
from engine.knill.schedules import Candidate, rank_schedules
from engine.knill.sensitivity import Sensitivity, find_sensitivity
from engine.knill.settings import EXAMPLES, Settings
from engine.knill.standard import Budget, allowed_gate_error, error_budget
from engine.knill.state import NoisyState
from engine.knill.stim_circuits import stim_circuit
from engine.knill.threshold import Threshold, find_thresholds
from engine.shared.errors import InputError

if TYPE_CHECKING:
    from engine.circuits.analysis import analyze_circuit
    from engine.circuits.results import CircuitResult
    from engine.distillation.protocol import distill

_ON_DEMAND = {
    "analyze_circuit": "circuits.analysis",
    "CircuitResult": "circuits.results",
    "distill": "distillation.protocol",
}
"""Where the names of the other analyses are. The commands for Knill's scheme start without them."""

__version__ = "1.2.0"

__all__ = [
    "EXAMPLES",
    "Budget",
    "Candidate",
    "CircuitResult",
    "Distillation",
    "FormalLikelihood",
    "FormalPair",
    "Grid",
    "GridRow",
    "InputError",
    "LevelCost",
    "LevelResult",
    "NoiseShape",
    "NoisyState",
    "PointResult",
    "PseudoThreshold",
    "Sensitivity",
    "Settings",
    "Threshold",
    "allowed_gate_error",
    "analyze",
    "analyze_circuit",
    "compute_grid",
    "distill",
    "error_budget",
    "estimate_cost",
    "exact_cnot_errors",
    "expand_pair",
    "find_pseudo_thresholds",
    "find_sensitivity",
    "find_thresholds",
    "rank_schedules",
    "stim_circuit",
]


def __getattr__(name: str) -> object:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_ON_DEMAND[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *_ON_DEMAND]
