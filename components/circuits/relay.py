"""Lets one job do a piece of work that several want, while the others show its progress."""

import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from weakref import WeakValueDictionary

from cache import Results

_LOOK_AGAIN = 0.1


class _Turn:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.progress = "Computing", 0.0


_turns: WeakValueDictionary[Hashable, _Turn] = WeakValueDictionary()
_guard = threading.Lock()


class Relay:
    """One job's way of reporting.

    Attributes:
        results: Reports to the job's own follower, and to whoever waits for the job's turns.
    """

    def __init__(self, results: Results) -> None:
        self._follower, self._held = results, list[_Turn]()
        self.results = results.reporting_to(self._report)

    def _report(self, stage: str, fraction: float) -> None:
        for turn in self._held:
            turn.progress = stage, fraction
        self._follower.progress(stage)(fraction)

    @contextmanager
    def turn(self, key: Hashable) -> Iterator[None]:
        """Wait until no other job is at the work that `key` names."""
        with _guard:
            turn = _turns.setdefault(key, _Turn())
        while not turn.lock.acquire(timeout=_LOOK_AGAIN):
            self._report(*turn.progress)
        self._held.append(turn)
        try:
            yield
        finally:
            self._held.pop()
            turn.lock.release()
