"""Work that may outlast a request. Each panel of each browser tab has at most one job."""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from typing import Any

from cache.results import Reporter

_MOST_AT_ONCE = 48
_ABANDONED_AFTER = 90.0
"""Seconds without a poll. Browsers slow the timers of a hidden tab to one a minute."""


class Job:
    """One piece of work, and how far it has come."""

    def __init__(
        self, key: Hashable, work: Callable[[Reporter], Any], pool: ThreadPoolExecutor
    ) -> None:
        self.key = key
        self.task, self.fraction = "Computing", 0.0
        self.polled = time.monotonic()
        self.cancelled = False
        self.future = pool.submit(work, self._report)

    @property
    def unwanted(self) -> bool:
        """Whether nobody is waiting for the result any more."""
        return self.cancelled or time.monotonic() - self.polled > _ABANDONED_AFTER

    def cancel(self) -> None:
        """Stop the work at its next report of progress."""
        self.cancelled = True
        self.future.cancel()

    def _report(self, task: str, fraction: float) -> None:
        if self.unwanted:
            self.cancelled = True
            raise CancelledError
        self.task, self.fraction = task, fraction


class Jobs:
    """Runs jobs on threads, which share the warm kernel and caches."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(_MOST_AT_ONCE, thread_name_prefix="job")
        self._jobs: dict[Hashable, Job] = {}
        self._lock = threading.Lock()

    def poll(
        self, owner: Hashable, key: Hashable, work: Callable[[Reporter], Any], patience: float
    ) -> Job:
        """Return the owner's job for `key`, after waiting up to `patience` seconds for it.

        If the owner has no such job yet, it is started, and any other that the owner has gives way.
        """
        with self._lock:
            for other, job in list(self._jobs.items()):
                if job.unwanted or (other == owner and job.key != key):
                    self._jobs.pop(other).cancel()
            if owner not in self._jobs:
                self._jobs[owner] = Job(key, work, self._pool)
            job = self._jobs[owner]
            job.polled = time.monotonic()
        wait([job.future], patience)
        return job

    def release(self, owner: Hashable) -> None:
        """Forget the owner's job, and stop it if it still runs."""
        with self._lock:
            if job := self._jobs.pop(owner, None):
                job.cancel()

    def close(self) -> None:
        """Stop every job."""
        for owner in list(self._jobs):
            self.release(owner)
        self._pool.shutdown(wait=False, cancel_futures=True)
