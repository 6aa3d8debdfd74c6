"""Compiles kernels, and keeps their machine code on disk wherever that works.

Numba's own `cache=True` notices edits to a kernel's file only, not to the vector type that it is
built on, and it raises if the disk is read-only, full or damaged.
"""

import hashlib
import inspect
import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache, NullCache

_log = logging.getLogger(__name__)
_warned = False


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function when it is first called, to run without the GIL.

    It may use other compiled code from its own folder, and from this one.
    """
    dispatcher = njit(nogil=True)(function)
    dispatcher._cache = _ForgivingCache(function)
    return dispatcher


def called(function: Callable[..., Any]) -> Any:
    """Compile a part of a kernel. It counts no references, so it must not return an array."""
    return njit(_nrt=False)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a small part of a kernel into its callers. See `called`."""
    return njit(_nrt=False, forceinline=True)(function)


def announcing(on_compile: Callable[[], None]) -> AbstractContextManager[object]:
    """Call `on_compile` before each kernel that has to be compiled meanwhile."""

    class Announcer(event.Listener):
        def on_start(self, started: Any) -> None:
            if isinstance(started.data["dispatcher"]._cache, _ForgivingCache):
                on_compile()

        def on_end(self, ended: Any) -> None:
            pass

    return event.install_listener("numba:compile", Announcer())  # type: ignore[no-any-return]


@cache
def _digest(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(folder.glob("*.py"))))).digest()


class _ForgivingCache(NullCache):
    """Opens Numba's cache on first use. Whatever goes wrong costs a compilation, no more."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        folders = Path(__file__).parent, Path(inspect.getfile(function)).parent
        self._stamp = tuple(map(_digest, folders))

    def _open(self) -> FunctionCache:
        opened = FunctionCache(self._function)
        opened._cache_file._source_stamp = self._stamp
        return opened

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the stored code for a signature, or `None`."""
        try:
            return self._open().load_overload(signature, context)
        except Exception as error:  # Unpickling a damaged file can raise almost anything.
            _warn(error)
            with suppress(Exception):
                self._open().flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the code for a signature."""
        try:
            self._open().save_overload(signature, compiled)
        except Exception as error:
            _warn(error)


def _warn(error: Exception) -> None:
    global _warned
    if not _warned:
        _warned = True
        cause = "no folder is writable" if "no locator" in str(error) else str(error)
        _log.warning(
            "Warning: the kernels' machine code cannot be kept on disk or read back (%s), so it is "
            "compiled in memory. NUMBA_CACHE_DIR can name a folder for it.",
            cause,
        )
