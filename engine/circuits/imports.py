"""Libraries that may be missing, each imported when it is first needed."""

import sys
from typing import Any

from engine.shared.errors import InputError


def stim() -> Any:
    """Return Stim, which has no wheel for some machines."""
    try:
        import stim as module
    except ImportError:
        raise InputError(
            "Analysing a circuit needs Stim, which is not installed. It has no wheel for Linux on "
            'ARM; there, pip install "stim==1.16.*" builds it with a C++ compiler.'
        ) from None
    return module


def matching_decoder() -> Any:
    """Return sinter's decoder that runs PyMatching."""
    try:
        import pymatching  # noqa: F401
        import sinter
    except ImportError:
        raise InputError(
            "Decoding samples needs sinter and PyMatching. Install them in this environment: "
            "pip install sinter pymatching"
        ) from None
    return sinter.BUILT_IN_DECODERS["pymatching"]


def clifft() -> Any:
    """Return Clifft, which samples rotations."""
    try:
        import clifft as module
    except ImportError:
        major, minor = sys.version_info[:2]
        advice = (
            "Install it in this environment:"
            if (major, minor) >= (3, 12)
            else f"It needs Python 3.12 or later, and this is {major}.{minor}. In a newer one,"
        )
        raise InputError(
            "Stim cannot sample T gates or rotations, so that needs Clifft, which is not "
            f'installed. {advice} pip install "clifft>=0.12"',
            "sample",
        ) from None
    return module
