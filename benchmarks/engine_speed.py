"""The engine's speed and memory with an empty cache, beside the plain NumPy baseline."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import baseline
from benchmarks.timing import report, seconds
from cache import Results, Store
from engine import Settings, analyze, expand_pair, find_thresholds, rank_schedules
from engine.knill import sweep
from engine.knill.grid import Resolution, axes

_PEAK_MEMORY = """
import resource, sys, app
from cache import Results, Store
from components.knill.panels.error_map import PANEL
from components.knill.view import View
PANEL.parts[0].render(View(resolution=128), Results(Store()))
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6)
"""


def cold_grid(resolution: Resolution, settings: Settings) -> None:
    """Compute a grid as the page does, writing each level to an empty cache."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Results(Store(Path(folder))).grid(settings, resolution)


def against_baseline() -> None:
    """Time both on the 48 x 48 grid. The baseline does every 13th point, and is scaled up."""
    settings = Settings()
    cnot, prep = axes(settings, 48)
    sample = [(c, p) for p in prep for c in cnot][::13]
    levels = []

    def one_at_a_time() -> None:
        for rates in sample:
            levels.append(len(baseline.analyze(baseline.physical(*rates), settings.schedule)))

    spent = seconds(one_at_a_time, repeats=1)
    theirs, ours = spent * 48**2 / len(sample), seconds(partial(cold_grid, 48, settings))
    report("Baseline, per point and level", f"{spent / sum(levels) * 1e3:.1f} ms")
    report("48 × 48 grid, 5 levels", f"{ours:.2f} s against {theirs:.0f} s: {theirs / ours:.0f}×")


def scaling() -> None:
    """Time grids of growing size, and measure the memory of the largest."""
    report(
        "The paper's 120 points, 5 levels",
        f"{seconds(partial(cold_grid, 'paper', Settings())):.2f} s",
    )
    for side in (32, 64, 128):
        spent = seconds(partial(cold_grid, side, Settings()), repeats=3)
        report(
            f"{side} × {side} grid", f"{spent:.2f} s, or {spent / side**2 * 1e3:.2f} ms per point"
        )
    if sys.platform != "win32":
        with tempfile.TemporaryDirectory() as folder:
            environment = os.environ | {"THRESHOLD_EXPLORER_CACHE": folder}
            peak = subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY], env=environment)
        report("Peak memory of the app, drawing the 128 × 128 map", f"{float(peak):.0f} MB")


def depth() -> None:
    """Time one level of 2,304 points in doubles, and at a depth that needs wide numbers."""
    rates = np.geomspace(1e-4, 1e-3, 48**2)
    models, times = sweep.start(rates, rates, Settings()), {}
    for level in range(1, 11):
        advance = partial(
            sweep.advance, models, "+0"[level % 2], Settings(), first_level=level == 1
        )
        if level in (2, 10):
            times[level] = seconds(advance) / len(rates) * 1e6
        models = advance().models
    report(
        "Per point: level 2 (doubles), level 10 (wide)",
        f"{times[2]:.0f} µs, {times[10]:.0f} µs: {times[10] / times[2]:.1f}×",
    )
    report(
        "The paper's 120 points, 10 levels",
        f"{seconds(partial(cold_grid, 'paper', Settings(spectators='+000+0+0+0'))):.2f} s",
    )


def single_tasks() -> None:
    """Time what the tabs compute."""
    report("One point, 5 levels", f"{seconds(partial(analyze, Settings())) * 1e3:.0f} ms")
    tasks: dict[str, Callable[[], object]] = {
        "One point, 5 levels, 48 digits": partial(analyze, Settings(digits=48)),
        "Threshold curve, 40 rays": partial(find_thresholds, Settings()),
        "Best schedule of 10 levels": partial(rank_schedules, Settings(levels=10)),
        "Polynomials of degree 4": partial(expand_pair, Settings()),
    }
    for name, task in tasks.items():
        report(name, f"{seconds(task, repeats=3):.1f} s")


if __name__ == "__main__":
    analyze(Settings())  # Loads the kernel.
    against_baseline()
    scaling()
    depth()
    single_tasks()
