"""Runs compiled work on threads, while the caller's thread reports progress."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

THREADS = min(_CORES, 8)
"""Beyond eight, threads mostly wait: for the GIL between kernel calls, or for memory."""


@contextmanager
def thread_pool() -> Iterator[ThreadPoolExecutor]:
    """Lend a pool that drops whatever has not started when the caller stops.

    Each computation has its own, so that a small one never queues behind a large one.
    """
    pool = ThreadPoolExecutor(THREADS)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
