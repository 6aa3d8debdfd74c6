"""Counts the search's work, so that it can report, and give up at the same point on any machine."""

from engine.circuits import memory
from engine.shared.errors import InputError
from engine.shared.progress import Progress

PER_SECOND = 30_000_000
"""Units of work, roughly. One is a look into a large table."""
INTERPRETED = 100
"""The work of a few lines that are not compiled."""
BATCH = 1_000_000
"""The work between two reports."""


def check_room(needed: int, allowed: int, why: str) -> int:
    """Refuse what does not fit in memory. Return how much is left."""
    if needed > (usable := memory.usable(allowed, allowed)):
        raise InputError(
            f"Listing the failing sets {why} needs {memory.size(needed)} of memory, and "
            f"{memory.size(usable)} can be had. Raise --memory, or use a smaller circuit.",
            "memory",
        )
    return usable - needed


class ExhaustedError(Exception):
    """The work allowed is spent."""


class Effort:
    """The work done so far, out of the `most` that is allowed."""

    def __init__(self, most: float, progress: Progress) -> None:
        self.spent, self._due = 0, 0
        self._most, self._progress = most, progress

    def spend(self, work: int) -> None:
        """Count some work."""
        self.spent += work
        if self.spent > self._most:
            raise ExhaustedError
        if self.spent >= self._due:
            self._due = self.spent + BATCH
            # Nothing tells how much is left, and most searches need a small part of the most.
            self._progress((self.spent / self._most) ** (1 / 3))


class Stride:
    """Raises a limit on the cost by steps that each make about three times as much work."""

    def __init__(self) -> None:
        self._length, self._work = 1.0, 0

    def after(self, limit: float, work: int) -> float:
        """Choose the next limit, given the last one and the work that it made."""
        if work < 2 * self._work:
            self._length = min(2 * self._length, max(1, limit / 8))
        elif work > 4 * self._work > 0:
            self._length /= 2
        self._work = work
        return limit + self._length
