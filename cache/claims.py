"""Lets one thread do a piece of work that several want, while the others wait and follow it."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from weakref import WeakValueDictionary

Reporter = Callable[[str, float], None]
"""Receives what is being done, and the fraction that is done. Raising from it stops the work."""

_LOOK_AGAIN = 0.05


class _Claim:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.progress = "Computing", 0.0


_claims: WeakValueDictionary[Hashable, _Claim] = WeakValueDictionary()
_guard = threading.Lock()
_held: ContextVar[tuple[_Claim, ...]] = ContextVar("held", default=())


def publish(stage: str, fraction: float) -> None:
    """Tell whoever waits for this thread's claims how far it has come."""
    for held in _held.get():
        held.progress = stage, fraction


@contextmanager
def claim(key: Hashable, follow: Reporter) -> Iterator[None]:
    """Wait until no other thread is at the work that `key` names, and `follow` it meanwhile."""
    with _guard:
        wanted = _claims.setdefault(key, _Claim())
    while not wanted.lock.acquire(timeout=_LOOK_AGAIN):
        follow(*wanted.progress)
    before = _held.set((*_held.get(), wanted))
    try:
        yield
    finally:
        _held.reset(before)
        wanted.lock.release()
