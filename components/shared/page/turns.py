"""Lets a few jobs compute at a time, the quick ones first.

Python shares the processor evenly among threads. With a class's worth of slow jobs running, a
table that takes 20 ms alone would take seconds, and so would every request.
"""

import heapq
import itertools
import threading
import time
from collections.abc import Hashable

_QUICK = 0.2
"""Seconds. A job drops behind newer ones once it has run this long."""
_YIELDING = 20
"""For each further second, it gives way to the jobs of so many. So none waits for ever."""


class Turns:
    """Jobs ask for a turn again and again as they work. One that does not ask loses its place."""

    def __init__(self, at_once: int = 4, lapse: float = 0.5) -> None:
        self._at_once, self._lapse = at_once, lapse
        self._lock, self._tickets = threading.Lock(), itertools.count()
        self._running: dict[Hashable, float] = {}
        self._waiting: list[tuple[float, int, Hashable, threading.Event]] = []

    def take(self, job: Hashable, started: float, spent: float) -> None:
        """Give up any turn and wait for the next, given the seconds that the job has `spent`."""
        due, called = started + _YIELDING * max(0, spent - _QUICK), threading.Event()
        with self._lock:
            heapq.heappush(self._waiting, (due, next(self._tickets), job, called))
        self.leave(job)
        while not called.wait(self._lapse):
            self.leave(None)

    def leave(self, job: Hashable) -> None:
        """Give up a turn, and pass on those that are free."""
        with self._lock:
            now = time.monotonic()
            self._running = {
                other: since
                for other, since in self._running.items()
                if other is not job and now - since < self._lapse
            }
            while self._waiting and len(self._running) < self._at_once:
                *_, chosen, called = heapq.heappop(self._waiting)
                self._running[chosen] = now
                called.set()
