"""Stim, imported when it is first needed: it has no wheel for some machines."""

from typing import Any

from engine.shared.errors import InputError


def stim() -> Any:
    """Return the module."""
    try:
        import stim as module
    except ImportError:
        raise InputError(
            "Analysing a circuit needs Stim, which is not installed. It has no wheel for Linux on "
            'ARM; there, pip install "stim>=1.16" builds it with a C++ compiler.'
        ) from None
    return module
