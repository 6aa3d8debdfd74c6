"""What is sent to a worker, and what it does with it."""

import socket
import sys
import threading
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import engine
from cache.results import engine_fingerprint
from engine.circuits.analysis import Analyst
from engine.circuits.arranging import Searches
from engine.circuits.imports import stim
from engine.circuits.memory import TooWideError, free, size
from engine.circuits.options import CircuitOptions
from engine.circuits.planning.route import Orderings
from engine.circuits.problem import Problem
from engine.circuits.results import CircuitResult
from engine.circuits.running.lanes import Doubles, Wides
from engine.shared.allowance import Allowance
from engine.shared.errors import InputError
from engine.shared.progress import Progress, part, silent

Outcome = CircuitResult | str
"""A point's result, or why it has none."""

_OVERHEAD = 0.003
"""Seconds that a point takes, however small the circuit."""
_FULL = 0.9
"""Dask kills a worker at 0.95 of its limit."""
_planning = threading.Lock()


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


def other_version(worker: str, theirs: str, ours: str) -> InputError:
    """Refuse a worker."""
    return InputError(
        f"The worker {worker} has Threshold Explorer {theirs}, but this is {ours}. Install the "
        "same version everywhere, and restart the workers."
    )


@dataclass(frozen=True, eq=False)
class Job:
    """A circuit with the orders that its search found, so that no worker searches again.

    Attributes:
        seconds: A rough time for one point.
        least: The bytes that a point needs in doubles.
        most: Those that it needs if its values turn out to be beyond a double's range.
    """

    version: str
    packed: bytes
    searches: Searches
    seconds: float
    least: int
    most: int

    @classmethod
    def of(cls, text: str, problem: Problem) -> "Job":
        """Pack a planned circuit."""
        packed = zlib.compress(text.encode(errors="replace"))
        least, most = map(problem.bytes_needed, (Doubles, Wides))
        return cls(version(), packed, problem.searches, problem.seconds + _OVERHEAD, least, most)

    def memo(self, key: Sequence[object], kind: Any, compute: Callable[[], Any]) -> Any:
        """Be the `Memo` that knows the orderings, and nothing else."""
        return (kind is Orderings and self.searches.get(str(key[1]))) or compute()


class Task(NamedTuple):
    """Some points of one circuit. One that has failed once is a `suspect`, and runs alone."""

    job: Job
    points: Sequence[CircuitOptions]
    suspect: bool = False

    @property
    def seconds(self) -> float:
        """A rough time for it all."""
        return self.job.seconds * len(self.points)


def compute(task: Task, progress: Progress = silent) -> list[Outcome]:
    """Compute each point in turn, once this process has the memory to spare."""
    job, points, found = task.job, task.points, []
    if job.version != version():
        raise other_version(f"on {socket.gethostname()}", version(), job.version)
    text = zlib.decompress(job.packed).decode()
    for index, point in enumerate(points):
        with _allowance.lend(job.most) as room:
            found.append(_outcome(job, text, point, room, part(progress, index, len(points))))
    return found


def _outcome(job: Job, text: str, point: CircuitOptions, room: int, progress: Progress) -> Outcome:
    within = point if room >= job.most else point.replace(memory=min(point.memory, room))
    try:
        with _planning:  # The first thread lays the plan out, and the others find it.
            Analyst(lambda stage: lambda fraction: progress(0), job.memo).problem(text, within)
        return Analyst(lambda stage: progress, job.memo).analyze(text, within)
    except TooWideError as error:
        if within.memory == point.memory:
            return str(error)
        needed = job.least if job.least > room else job.most
        return (
            f"The circuit needs {size(needed)} of memory, and the worker on "
            f"{socket.gethostname()} has room for {size(room)}."
        )
    except InputError as error:
        return str(error)
    except MemoryError:
        return f"The worker on {socket.gethostname()} ran out of memory."
