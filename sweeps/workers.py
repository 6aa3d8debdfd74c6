"""Where a sweep's tasks are sent."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor

from engine.circuits import memory
from engine.circuits.options import CircuitOptions
from sweeps.tasks import Job, Outcome, compute_points

_UNDER_WAY = 1000
"""Tasks. Each carries its circuit, so they are not all sent at once."""


class Workers:
    """The workers of any executor."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        # A pool's processes share this machine's memory, and know nothing of each other.
        self._shared = memory.free() if isinstance(executor, ProcessPoolExecutor) else math.inf

    def can_take(self, jobs: Iterable[Job]) -> bool:
        """Tell whether a task of each of these jobs may be under way at once."""
        needs = [job.most for job in jobs]
        return len(needs) == 1 or (len(needs) <= _UNDER_WAY and sum(needs) <= self._shared)

    def submit(self, job: Job, points: Sequence[CircuitOptions]) -> Future[list[Outcome]]:
        """Start a task.

        Raises:
            InputError: If no worker can take it.
        """
        return self._executor.submit(compute_points, job, points)

    def status(self) -> str:
        """Say what is being done. This is asked now and then, and may raise to stop the sweep."""
        return "Computing the points"
