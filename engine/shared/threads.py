"""Runs compiled work on threads, while the caller's thread reports progress."""

import math
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import proclimits

from engine.shared.parsing import Limits

VARIABLE = "THRESHOLD_EXPLORER_THREADS"
THREADS = Limits("threads", "The number of threads", "1", "1024")
_MOST = 8
"""Beyond eight, threads mostly wait: for the GIL between kernel calls, or for memory."""


@cache
def cores() -> int:
    """Count the cores that this process may use, by its affinity and its container's quota."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(own, math.ceil(proclimits.get_cpu_limit() or own))


def thread_count() -> int:
    """Tell how many threads one computation runs on."""
    if asked := os.environ.get(VARIABLE):
        return replace(THREADS, label=VARIABLE).whole(asked)
    return min(cores(), _MOST)


@contextmanager
def thread_pool() -> Iterator[ThreadPoolExecutor]:
    """Lend a pool that drops whatever has not started when the caller stops.

    Each computation has its own, so that a small one never queues behind a large one.
    """
    pool = ThreadPoolExecutor(thread_count())
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
