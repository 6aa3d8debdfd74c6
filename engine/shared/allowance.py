"""Whether work fits in memory beside the work that is under way."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOOK_AGAIN = 0.1


class Allowance:
    """Some memory that jobs share. One that wants more than all of it gets all of it, alone.

    Its size may be a function, which is asked whenever nothing is taken.
    """

    def __init__(self, size: int | Callable[[], int]) -> None:
        self._measure = size if callable(size) else lambda: size
        self._size = self._taken = 0
        self._changed, self._queue = threading.Condition(), deque[object]()

    def take(self, wanted: int) -> int | None:
        """Take some if it is free, and tell how much was had."""
        with self._changed:
            if not self._taken:
                self._size = self._measure()
            if self._taken + (had := min(wanted, self._size)) > self._size:
                return None
            self._taken += had
            return had

    def give_back(self, had: int) -> None:
        """Undo `take`."""
        with self._changed:
            self._taken -= had
            self._changed.notify_all()

    @contextmanager
    def lend(self, wanted: int, waiting: Callable[[], None] = lambda: None) -> Iterator[int]:
        """Hold some, after those who asked before. `waiting` can raise to leave the queue."""
        with self._changed:
            self._queue.append(ticket := object())
            try:
                while self._queue[0] is not ticket or (had := self.take(wanted)) is None:
                    waiting()
                    self._changed.wait(_LOOK_AGAIN)
            finally:
                self._queue.remove(ticket)
                self._changed.notify_all()
        try:
            yield had
        finally:
            self.give_back(had)
