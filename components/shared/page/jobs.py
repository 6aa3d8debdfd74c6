"""Work that may outlast a request. Each panel of each browser tab has at most one job."""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from typing import Any

from cache.claims import Reporter
from components.shared.page.turns import Turns

_MOST_AT_ONCE = 256
"""Enough for every part of a class's pages, so that a quick job never queues behind slow ones."""
_LEAST_PAUSE, _POLLS_PER_SECOND = 0.08, 40
_LONGEST_TURN = 0.05
"""The most seconds that one turn counts for, so that a stall makes no quick job look slow."""
_ABANDONED_AFTER = 90.0
"""Seconds without a poll. Browsers slow the timers of a hidden tab to one a minute."""


class Job:
    """One piece of work, and how far it has come."""

    def __init__(
        self, key: Hashable, work: Callable[[Reporter], Any], pool: ThreadPoolExecutor, turns: Turns
    ) -> None:
        self.key = key
        self.task, self.fraction = "Computing", 0.0
        self.started = self.polled = time.monotonic()
        self.cancelled = False
        self._turns, self._spent = turns, 0.0
        self._resumed: float | None = None
        self.future = pool.submit(self._run, work)

    @property
    def unwanted(self) -> bool:
        """Whether nobody is waiting for the result any more."""
        return self.cancelled or time.monotonic() - self.polled > _ABANDONED_AFTER

    def cancel(self) -> None:
        """Stop the work at its next report of progress."""
        self.cancelled = True
        self.future.cancel()

    def _run(self, work: Callable[[Reporter], Any]) -> Any:
        try:
            self._take_turn()
            return work(self._report)
        finally:
            self._turns.leave(self)

    def _report(self, task: str, fraction: float) -> None:
        self.task, self.fraction = task, fraction
        if fraction:
            self._take_turn()
        else:  # It may be waiting for another job's result, and must not hold that job up.
            self._resumed = None
            self._turns.leave(self)
            self._stop_if_unwanted()

    def _take_turn(self) -> None:
        self._stop_if_unwanted()
        if self._resumed:
            self._spent += min(time.monotonic() - self._resumed, _LONGEST_TURN)
        self._turns.take(self, self.started, self._spent)
        self._resumed = time.monotonic()
        self._stop_if_unwanted()

    def _stop_if_unwanted(self) -> None:
        if self.unwanted:
            self.cancelled = True
            raise CancelledError


class Jobs:
    """Runs jobs on threads, which share the warm kernel and caches."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(_MOST_AT_ONCE, thread_name_prefix="job")
        self._jobs: dict[Hashable, Job] = {}
        self._lock, self._turns = threading.Lock(), Turns()

    def poll(
        self, owner: Hashable, key: Hashable, work: Callable[[Reporter], Any], patience: float
    ) -> Job:
        """Return the owner's job for `key`, after waiting up to `patience` seconds for it.

        If the owner has no such job yet, any other that it has gives way. It then joins another
        owner's job for that key, or starts one.
        """
        with self._lock:
            for other, job in list(self._jobs.items()):
                if job.unwanted or (other == owner and job.key != key):
                    self._drop(other)
            if owner not in self._jobs:
                shared = next((job for job in self._jobs.values() if job.key == key), None)
                self._jobs[owner] = shared or Job(key, work, self._pool, self._turns)
            job = self._jobs[owner]
            job.polled = time.monotonic()
        wait([job.future], patience)
        return job

    def pause(self, job: Job) -> float:
        """Say how many seconds to leave between polls, so that a crowd's do not starve its jobs."""
        age = time.monotonic() - job.started
        return max(_LEAST_PAUSE, min(len(self._jobs) / _POLLS_PER_SECOND, age / 2))

    def release(self, owner: Hashable) -> None:
        """Forget the owner's job, and stop it if nobody else waits for it."""
        with self._lock:
            self._drop(owner)

    def _drop(self, owner: Hashable) -> None:
        if (job := self._jobs.pop(owner, None)) and job not in self._jobs.values():
            job.cancel()

    def close(self) -> None:
        """Stop every job."""
        for owner in list(self._jobs):
            self.release(owner)
        self._pool.shutdown(wait=False, cancel_futures=True)
