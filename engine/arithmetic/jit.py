"""Compiles kernels and their parts."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from numba import njit
from numba.core import event

from engine.arithmetic.machine_code import ForgivingCache

INLINED = {"_nrt": False, "forceinline": True}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function when it is first called, to run without the GIL.

    Its machine code is kept on disk, until its module changes or one that this imports.
    """
    dispatcher = njit(nogil=True)(function)
    dispatcher._cache = ForgivingCache(function)
    return dispatcher


def called(function: Callable[..., Any]) -> Any:
    """Compile a part of a kernel. It counts no references, so it must not return an array."""
    return njit(_nrt=False)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a small part of a kernel into its callers. See `called`."""
    return njit(**INLINED)(function)


def announcing(on_compile: Callable[[], None]) -> AbstractContextManager[object]:
    """Call `on_compile` before each kernel that has to be compiled meanwhile."""

    class Announcer(event.Listener):
        def on_start(self, started: Any) -> None:
            if isinstance(started.data["dispatcher"]._cache, ForgivingCache):
                on_compile()

        def on_end(self, ended: Any) -> None:
            pass

    return event.install_listener("numba:compile", Announcer())  # type: ignore[no-any-return]
