"""Runs every benchmark, each in a process of its own."""

import subprocess
import sys

for name in (
    "engine_speed",
    "against_stim",
    "circuit_speed",
    "rotation_speed",
    "map_accuracy",
    "page_speed",
    "circuit_page",
):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
