"""What an analysis may use, and whom it tells how it goes."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeVar

from engine.circuits.memory import SAMPLING, TooWideError
from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits, Typed
from engine.shared.progress import Progress, Stages, duration, silent
from engine.shared.threads import thread_count

T = TypeVar("T")
Memo = Callable[[Sequence[object], Any, Callable[[], T]], T]
"""Returns the value for a key, given its type and a way to compute it."""

UNASKED = 300
"""The seconds that slices and rotations may take, unless a time limit allows more."""
_SPEED = 7e9
"""The multiplications of one thread in a second, roughly."""
_UNITS = {"s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_AMOUNT = Limits("time_limit", "The time limit", "0.001", "1e9")


class TooSlowError(TooWideError):
    """Work that would fit in the memory, but is estimated to take too many `seconds`."""

    def __init__(self, message: str, width: int, seconds: float = math.inf) -> None:
        super().__init__(message, width)
        self.seconds = seconds

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.width, self.seconds)


def compute_afresh(key: Sequence[object], kind: Any, compute: Callable[[], T]) -> T:
    """Be the `Memo` that remembers nothing."""
    return compute()


def read_time_limit(given: Typed) -> Decimal:
    """Read a number of seconds, or a time with its unit.

    >>> [float(read_time_limit(x)) for x in (90, "2h", "1.5 min")]
    [90.0, 7200.0, 90.0]
    """
    if not (found := re.fullmatch(r"(.*\d)\s*(s|m|min|h|d)?", str(given).strip().lower())):
        message = f"The time limit is a time such as 90s, 30min, 2h or 1d; not {quote(given)}."
        raise InputError(message, "time_limit")
    return _AMOUNT.number(found[1]) * _UNITS[found[2] or "s"]


def seconds_for(multiplications: float) -> float:
    """Estimate the time of some work on this machine's threads."""
    return multiplications / _SPEED / thread_count()


@dataclass(frozen=True)
class Resources:
    """Memory, time, and help.

    Attributes:
        memory: In bytes, for one slice.
        time_limit: In seconds, for each stage's estimate. `None` if the user has set none.
        add_slices: Takes the place of `slices.in_turn`, to have them added up elsewhere.
        speedup: How many times quicker that is than this machine.
    """

    memory: int
    time_limit: Decimal | None = None
    stages: Stages = lambda stage: silent
    memo: Memo[Any] = compute_afresh
    add_slices: Callable[[Any, Sequence[Any], "Resources", Progress], Iterator[Any]] | None = None
    speedup: float = 1

    def within(self, progress: Progress) -> "Resources":
        """Hide the stages of work that is one step of a stage itself. It can still be stopped."""
        return replace(self, stages=lambda stage: lambda fraction: progress(0))

    def allows(self, seconds: float) -> bool:
        """Tell whether work may start that would take so long on this machine."""
        return seconds / self.speedup <= (self.time_limit or UNASKED)

    def check_time(self, seconds: float, width: int, why: str) -> None:
        """Refuse work that would take too long, with its estimate."""
        if self.allows(seconds):
            return
        seconds /= self.speedup
        if seconds > float(_AMOUNT.high):
            raise TooSlowError(f"{why}. That would take decades at least; {SAMPLING}.", width)
        limit = duration(float(self.time_limit or UNASKED))
        raise TooSlowError(
            f"{why}. That would take about {duration(seconds)}, and the limit is {limit}. Allow it "
            f"with --time-limit {math.ceil(2 * seconds / 3600)}h; or {SAMPLING}.",
            width,
            seconds,
        )
