"""Many circuits at many rates, in this process or on any executor's workers."""

from sweeps.coordinator import sweep_circuits
from sweeps.results import SweepResult

__all__ = ["SweepResult", "sweep_circuits"]
