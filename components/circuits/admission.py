"""When the server starts on a circuit: long work waits for a go-ahead, and all for its memory."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import NamedTuple

from components.circuits.view import GO, STOP
from components.shared.formatting import duration
from engine import InputError
from engine.circuits import memory

PATIENCE = 10.0
"""The seconds of work that need no go-ahead."""
MEMORY_VARIABLE = "THRESHOLD_EXPLORER_MEMORY"

_NARROW_SHARE = 16
"""One part in so many of the memory is kept for small jobs, so that they pass the wide ones."""
_LOOK_AGAIN = 0.1
_WORK = {"scaling": "curve", "plan": "planning"}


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


class Allowance:
    """Some memory that jobs share. They get it in the order that they asked."""

    def __init__(self, size: int) -> None:
        self.size = self._free = size
        self._changed = threading.Condition()
        self._queue: deque[object] = deque()

    @contextmanager
    def lend(self, size: int, waiting: Callable[[], None]) -> Iterator[None]:
        """Hold some of it. `waiting` is called until then, and can raise to leave the queue."""
        size, ticket = min(size, self.size), object()
        with self._changed:
            self._queue.append(ticket)
            try:
                while self._queue[0] is not ticket or size > self._free:
                    waiting()
                    self._changed.wait(_LOOK_AGAIN)
                self._free -= size
            finally:
                self._queue.remove(ticket)
                self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._free += size
                self._changed.notify_all()


class Memory:
    """The budget of all of a server's jobs together."""

    def __init__(self, size: int) -> None:
        self._narrow = Allowance(size // _NARROW_SHARE)
        self._wide = Allowance(size - self._narrow.size)

    @property
    def most(self) -> int:
        """What one job can have."""
        return self._wide.size

    def lend(self, size: int, waiting: Callable[[], None]) -> AbstractContextManager[None]:
        """See `Allowance.lend`."""
        is_small = size <= self._narrow.size // _NARROW_SHARE
        return (self._narrow if is_small else self._wide).lend(size, waiting)


@cache
def shared_memory() -> Memory:
    """Return this process's budget."""
    try:
        return Memory(memory.read_memory(os.environ.get(MEMORY_VARIABLE) or "4GB"))
    except InputError as error:
        raise InputError(f"The server's {MEMORY_VARIABLE} cannot be used. {error}") from None


class Admission:
    """Lets all work in at once, as suits a command or a notebook."""

    memory: int | None = None
    """What one job can have, if that is not the options' to say."""

    def ask(self, task: str, cost: Cost) -> None:
        """Raise if a task may not start."""

    def hold(self, size: int, waiting: Callable[[], None]) -> AbstractContextManager[None]:
        """Reserve memory."""
        return nullcontext()


class VisitorAdmission(Admission):
    """Lets one visitor's work in, as their decisions and the server's memory allow."""

    def __init__(self, decisions: Mapping[str, str]) -> None:
        self._decisions, self._shared = decisions, shared_memory()
        self.memory = self._shared.most

    def ask(self, task: str, cost: Cost) -> None:
        """Raise if a task is long and has no go-ahead, or if it was cancelled."""
        decision = self._decisions.get(task)
        if decision == STOP:
            raise StoppedError
        if decision != GO and cost.seconds > PATIENCE:
            raise NeedsGoAheadError(task, cost)

    def hold(self, size: int, waiting: Callable[[], None]) -> AbstractContextManager[None]:
        """Reserve memory, after those who asked before."""
        return self._shared.lend(size, waiting)
