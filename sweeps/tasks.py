"""What is sent to a worker, and what it does with it."""

import logging
import socket
import sys
import threading
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import engine
from cache.results import engine_fingerprint
from engine.circuits.analysis import Analyst
from engine.circuits.imports import stim
from engine.circuits.memory import TooWideError, free, size
from engine.circuits.options import CircuitOptions
from engine.circuits.planning.route import Orderings
from engine.circuits.resources import Memo, compute_afresh
from engine.circuits.results import CircuitResult
from engine.circuits.running.lanes import Doubles, Wides
from engine.circuits.sums.arranging import Searches
from engine.circuits.sums.problem import Problem
from engine.shared.allowance import Allowance
from engine.shared.errors import InputError
from engine.shared.progress import Progress, part, silent

Outcome = Any
"""An item's result, or as text why it has none."""

_TASK_SECONDS = 0.1
_OVERHEAD = 0.003
"""Seconds that a point takes, however small the circuit."""
_FULL = 0.9
"""Dask kills a worker at 0.95 of its limit."""
_planning = threading.Lock()
_log = logging.getLogger(__name__)


def _spare() -> int:
    """Tell how much this process can take: what is free, within its limit if Dask runs it."""
    if dask := sys.modules.get("distributed"):
        with suppress(ValueError):  # This is no worker's thread.
            if limit := dask.get_worker().memory_manager.memory_limit:
                left = int(_FULL * limit - psutil.Process().memory_info().rss)
                return max(0, min(left, free()))
    return free()


_allowance = Allowance(_spare)
"""What the tasks of one process share."""


def version() -> str:
    """Name all that a result depends on. Two installs of one version can differ in their source."""
    source = engine_fingerprint(Path(__file__).parent)
    return f"{engine.__version__} (source {source[:12]}, Stim {stim().__version__})"


class OtherVersionError(InputError):
    """A worker that might give other results. It stops all work, and not just one point."""


def other_version(worker: str, theirs: str, ours: str) -> OtherVersionError:
    """Refuse a worker."""
    return OtherVersionError(
        f"The worker {worker} has Threshold Explorer {theirs}, but this is {ours}. Install the "
        "same version everywhere, and restart the workers."
    )


@dataclass(frozen=True, eq=False)
class Job(ABC):
    """What some items of work have in common: the points of a circuit, or the slices of a point.

    Attributes:
        seconds: A rough time for one item.
        least: The bytes that an item needs.
        most: Those that it may turn out to need, or can make use of.
    """

    packed: bytes
    seconds: float
    least: int
    most: int
    version: str = field(default_factory=version, kw_only=True)

    @abstractmethod
    def outcome(self, item: Any, room: int, progress: Progress, memo: Memo[Any]) -> Outcome:
        """Compute one item, within so many bytes."""

    def tasks(self, items: Sequence[Any], longest: int = sys.maxsize) -> list["Task"]:
        """Let quick items travel together, to hide the cost of sending a task."""
        count = max(1, min(longest, int(_TASK_SECONDS / self.seconds)))
        return [Task(self, items[start : start + count]) for start in range(0, len(items), count)]

    def too_large(self, room: int) -> str:
        """Say that this process has too little memory."""
        needed = self.least if self.least > room else self.most
        return (
            f"The circuit needs {size(needed)} of memory, and the worker on "
            f"{socket.gethostname()} has room for {size(room)}."
        )


class Task(NamedTuple):
    """Some items of one job. One that has failed once is a `suspect`, and runs alone."""

    job: Job
    items: Sequence[Any]
    suspect: bool = False

    @property
    def seconds(self) -> float:
        """A rough time for it all."""
        return self.job.seconds * len(self.items)


def compute(
    task: Task, progress: Progress = silent, memo: Memo[Any] = compute_afresh
) -> list[Outcome]:
    """Compute each item in turn, once this process has the memory to spare."""
    job, items = task.job, task.items
    if job.version != version():
        raise other_version(f"on {socket.gethostname()}", version(), job.version)

    def outcome(item: Any, progress: Progress) -> Outcome:
        try:
            with _allowance.lend(job.most) as room:
                return job.outcome(item, room, progress, memo)
        except InputError as error:
            return str(error)
        except MemoryError:
            return f"The worker on {socket.gethostname()} ran out of memory."

    return [outcome(item, part(progress, index, len(items))) for index, item in enumerate(items)]


class WorkerError(Exception):
    """Stands for any other exception, as text. One that cannot be pickled would never arrive."""


def compute_for_caller(task: Task) -> list[Outcome]:
    """Compute on a worker, and raise only what can travel back."""
    try:
        return compute(task)
    except OtherVersionError:
        raise
    except Exception as error:
        _log.exception("A task failed.")
        message = f"{type(error).__name__}: {error}"
    raise WorkerError(message)  # Outside the handler, or the original would travel as its context.


@dataclass(frozen=True, eq=False)
class PointJob(Job):
    """A circuit with the orders that its searches found, so that no worker searches again."""

    searches: Searches

    @classmethod
    def of(cls, text: str, problem: Problem, allowed: int) -> "PointJob":
        """Pack a planned circuit. Its values may turn out to need more than doubles."""
        packed = zlib.compress(text.encode(errors="replace"))
        least, most = (min(allowed, problem.bytes_needed(kind)) for kind in (Doubles, Wides))
        return cls(packed, problem.seconds + _OVERHEAD, least, most, problem.searches)

    def outcome(
        self, item: CircuitOptions, room: int, progress: Progress, memo: Memo[Any]
    ) -> Outcome:
        """Analyse one point. `memo` keeps any slices, and the result is for the caller to keep."""

        def recall(key: Sequence[object], kind: Any, work: Callable[[], Any]) -> Any:
            if kind is Orderings and key[1] in self.searches:
                return self.searches[str(key[1])]
            return work() if kind is CircuitResult else memo(key, kind, work)

        text = zlib.decompress(self.packed).decode()
        within = item if room >= self.most else item.replace(memory=room)
        try:
            with _planning:  # The first thread lays the plan out, and the others find it.
                Analyst(lambda stage: lambda fraction: progress(0), recall).problem(text, within)
            return Analyst(lambda stage: progress, recall).analyze(text, within)
        except TooWideError as error:
            return str(error) if within is item else self.too_large(room)
