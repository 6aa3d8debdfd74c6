"""Knill's threshold analysis, exact error rates for any Stim circuit, and the figures of both.

The names in `__all__` are the public API: those of `engine`, the sweep and the figures.
"""

import engine
from engine import *  # noqa: F403
from sweeps import SweepResult, sweep_circuits
from threshold_explorer.figures import circuit_figure, knill_figure

__version__ = engine.__version__

__all__ = ["SweepResult", "circuit_figure", "knill_figure", "sweep_circuits"]
__all__ += engine.__all__
