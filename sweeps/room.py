"""The memory that the tasks of one process share."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

from engine.circuits import memory

_FULL = 0.9
"""Dask kills a worker at 0.95 of its limit."""


def spare() -> int:
    """Tell how much this process can take: what is free, within its limit if Dask runs it."""
    if dask := sys.modules.get("distributed"):
        with suppress(ValueError):  # This is no worker's thread.
            if limit := dask.get_worker().memory_manager.memory_limit:
                left = int(_FULL * limit - psutil.Process().memory_info().rss)
                return max(0, min(left, memory.free()))
    return memory.free()


class Room:
    """Lets tasks run side by side only while they fit together."""

    def __init__(self, measure: Callable[[], int]) -> None:
        self._measure, self._changed = measure, threading.Condition()
        self._size = self._taken = 0

    @contextmanager
    def reserved(self, wanted: int) -> Iterator[int]:
        """Wait for so many bytes, or for the whole room if that is less. Yield what was had."""
        with self._changed:
            self._changed.wait_for(lambda: not self._taken or self._taken + wanted <= self._size)
            if not self._taken:
                self._size = self._measure()
            had = min(wanted, self._size)
            self._taken += had
        try:
            yield had
        finally:
            with self._changed:
                self._taken -= had
                self._changed.notify_all()


ROOM = Room(spare)
