"""Knill's postselected threshold analysis (arXiv:quant-ph/0404104).

The names below are the public API. Everything else, in this package and the others, may change.
"""

from engine.cost import LevelCost, estimate_cost
from engine.errors import InputError
from engine.formal import FormalLikelihood, FormalPair, expand_pair
from engine.grid import Grid, GridRow, compute_grid
from engine.noise import NoiseShape
from engine.point import LevelResult, PointResult, analyze
from engine.schedules import Candidate, rank_schedules
from engine.settings import EXAMPLES, Settings
from engine.standard import Budget, allowed_gate_error, error_budget
from engine.state import NoisyState
from engine.stim_circuits import stim_circuit
from engine.threshold import Threshold, find_thresholds

__version__ = "1.0.0"

__all__ = [
    "EXAMPLES",
    "Budget",
    "Candidate",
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
    "Settings",
    "Threshold",
    "allowed_gate_error",
    "analyze",
    "compute_grid",
    "error_budget",
    "estimate_cost",
    "expand_pair",
    "find_thresholds",
    "rank_schedules",
    "stim_circuit",
]
