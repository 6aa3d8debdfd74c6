"""Knill's postselected threshold analysis (arXiv:quant-ph/0404104), and that of any Stim circuit.

The names below are public, here and in `threshold_explorer`. Everything else may change.
"""

from engine.circuits.analysis import analyze_circuit
from engine.circuits.results import CircuitResult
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

__version__ = "1.1.0"

__all__ = [
    "EXAMPLES",
    "Budget",
    "Candidate",
    "CircuitResult",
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
