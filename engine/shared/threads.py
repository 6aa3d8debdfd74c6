"""How many threads a computation may use."""

import os

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

THREADS = min(_CORES, 8)
"""Beyond eight, threads mostly wait: for the GIL between kernel calls, or for memory."""
