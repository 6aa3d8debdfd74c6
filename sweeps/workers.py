"""Where a sweep's tasks are sent."""

import sys
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from typing import Protocol

from engine.circuits import memory
from engine.shared.allowance import Allowance
from engine.shared.errors import InputError
from sweeps.tasks import Outcome, Task, compute_for_caller

UNLIMITED = sys.maxsize
_UNDER_WAY = 1000
"""Tasks. Each carries its circuit, so they are not all sent at once."""


class Workers(Protocol):
    """Whatever computes tasks elsewhere."""

    @property
    def count(self) -> int:
        """How many workers there are now, or 1 if that is not known."""

    def offer(self, task: Task) -> Future[list[Outcome]] | None:
        """Start a task if there is room for it now. Its future is cancelled if its worker is lost.

        Raises:
            InputError: If there never will be.
        """

    def status(self) -> str:
        """Say what is being done. This is asked now and then, and may raise to stop the sweep."""


class Pool:
    """An executor that is given up to `at_once` tasks, while they fit in `size` bytes together."""

    count = 1

    def __init__(self, executor: Executor, size: int, at_once: int) -> None:
        self.size, self._executor = size, executor
        self._allowance, self._share = Allowance(size), size // at_once
        self._lent: dict[Future[list[Outcome]], int] = {}

    @classmethod
    def of(cls, executor: Executor) -> "Pool":
        """Use a caller's executor. A pool's processes share this machine's memory, unawares."""
        size = memory.free() if isinstance(executor, ProcessPoolExecutor) else UNLIMITED
        return cls(executor, size, _UNDER_WAY)

    def offer(self, task: Task) -> Future[list[Outcome]] | None:
        """See `Workers.offer`."""
        for future in [future for future in self._lent if future.done()]:
            self._allowance.give_back(self._lent.pop(future))
        wanted = self.size if task.suspect else max(task.job.most, self._share)
        if (had := self._allowance.take(wanted)) is None:
            return None
        try:
            future = self._executor.submit(compute_for_caller, task)
        except BrokenExecutor as error:
            self._allowance.give_back(had)
            raise InputError(f"The executor takes no more work: {error}") from None
        self._lent[future] = had
        return future

    def status(self) -> str:
        """See `Workers.status`."""
        return "Computing the points"

    def abandon(self) -> None:
        """Cancel what is under way."""
        for future in self._lent:
            future.cancel()
