"""When the server starts on a circuit: long work waits for a go-ahead, and all for its memory."""

import os
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from functools import cache
from typing import NamedTuple, TypeVar

from components.circuits.view import GO, STOP
from engine import InputError
from engine.circuits import memory
from engine.circuits.resources import UNASKED, read_time_limit
from engine.shared.allowance import Allowance
from engine.shared.progress import duration

T = TypeVar("T")

PATIENCE = 10.0
"""The seconds of work that need no go-ahead."""
MEMORY_VARIABLE = "THRESHOLD_EXPLORER_MEMORY"
TIME_VARIABLE = "THRESHOLD_EXPLORER_TIME_LIMIT"

_NARROW_SHARE = 16
"""One part in so many of the memory is kept for small jobs, so that they pass the wide ones."""
_WORK = {
    "scaling": "curve",
    "plan": "planning",
    "detectors": "table of detectors",
    "discarding": "curve of error against discard",
    "faults": "list of failing sets",
    "target": "search for the scale",
}


class Cost(NamedTuple):
    """What a piece of work is expected to take. The width is known once there is a plan."""

    width: int | None
    seconds: float
    memory: int


class HeldBackError(InputError):
    """Work that waits for the user's word. Nothing is wrong with its circuit."""


class NeedsGoAheadError(HeldBackError):
    """A task that is too long to start unasked."""

    def __init__(self, task: str, cost: Cost) -> None:
        size = "is long" if cost.width is None else f"has a width of {cost.width} bits"
        super().__init__(
            f"The circuit {size}. Its {_WORK.get(task, task)} takes about "
            f"{duration(cost.seconds)} and up to {memory.size(cost.memory)} of memory, so it "
            "waits for your go-ahead."
        )
        self.task = task


class StoppedError(HeldBackError):
    """Work that the user has cancelled."""

    def __init__(self) -> None:
        super().__init__("This was cancelled.")


class Memory:
    """The budget of all of a server's jobs together. One job can have `most`."""

    def __init__(self, size: int) -> None:
        narrow = size // _NARROW_SHARE
        self._small, self.most = narrow // _NARROW_SHARE, size - narrow
        self._narrow, self._wide = Allowance(narrow), Allowance(self.most)

    def lend(self, size: int, waiting: Callable[[], None]) -> AbstractContextManager[object]:
        """See `Allowance.lend`."""
        return (self._narrow if size <= self._small else self._wide).lend(size, waiting)


def _configured(variable: str, default: str, read: Callable[[str], T]) -> T:
    try:
        return read(os.environ.get(variable) or default)
    except InputError as error:
        raise InputError(f"The server's {variable} cannot be used. {error}") from None


@cache
def shared_memory() -> Memory:
    """Return this process's budget."""
    return Memory(_configured(MEMORY_VARIABLE, "4GB", memory.read_memory))


def longest_time() -> Decimal:
    """Tell how many seconds a go-ahead allows one run."""
    return _configured(TIME_VARIABLE, "1h", read_time_limit)


class Admission:
    """Lets all work in at once, as suits a command or a notebook."""

    memory: int | None = None
    """What one job can have, if that is not the options' to say."""
    time_limit: Decimal | None = None
    """Likewise, how long it may take."""

    def ask(self, task: str, cost: Cost) -> None:
        """Raise if a task may not start."""

    def open_ended(self, task: str) -> Decimal | None:
        """Give a shorter `time_limit` for a task that has no estimate, if it is to have one."""
        return None

    def hold(self, size: int, waiting: Callable[[], None]) -> AbstractContextManager[object]:
        """Reserve memory."""
        return nullcontext()


class VisitorAdmission(Admission):
    """Lets one visitor's work in, as their decisions and the server's memory allow."""

    def __init__(self, decisions: Mapping[str, str]) -> None:
        self._decisions, self._shared = decisions, shared_memory()
        self.memory = self._shared.most
        # A go-ahead for a sample is none for exact values, which it may be meant to stand in for.
        lifted = any(word == GO and task != "sample" for task, word in decisions.items())
        self.time_limit = longest_time() if lifted else min(longest_time(), Decimal(UNASKED))

    def ask(self, task: str, cost: Cost) -> None:
        """Raise if a task is long and has no go-ahead, or if it was cancelled."""
        decision = self._decisions.get(task)
        if decision == STOP:
            raise StoppedError
        if decision != GO and cost.seconds > PATIENCE:
            raise NeedsGoAheadError(task, cost)

    def open_ended(self, task: str) -> Decimal | None:
        """Keep it brief until it has a go-ahead."""
        return None if self._decisions.get(task) == GO else Decimal(PATIENCE)

    def hold(self, size: int, waiting: Callable[[], None]) -> AbstractContextManager[object]:
        """Reserve memory, after those who asked before."""
        return self._shared.lend(size, waiting)
