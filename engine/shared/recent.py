"""A few values kept in memory."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Recent:
    """The values that were asked for last, as many as weigh no more than `most` together.

    The last two stay whatever they weigh, so that a value outlasts the making of one from it.

    >>> recent = Recent(2)
    >>> [recent.get(key, key.upper) for key in "abac"]
    ['A', 'B', 'A', 'C']
    >>> "a" in recent, "b" in recent
    (True, False)
    """

    def __init__(self, most: float, weight: Callable[[Any], float] = lambda value: 1) -> None:
        self._most, self._weight, self._lock = most, weight, threading.Lock()
        self._values: OrderedDict[Hashable, Any] = OrderedDict()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._values

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Return a key's value, which is computed if it is not held."""
        value: T = self._values.get(key) or compute()
        with self._lock:
            self._values[key] = value
            self._values.move_to_end(key)
            while (
                len(self._values) > 2 and sum(map(self._weight, self._values.values())) > self._most
            ):
                self._values.popitem(last=False)
        return value
