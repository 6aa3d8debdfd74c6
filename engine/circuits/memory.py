"""How much memory a run may take."""

import re
from decimal import Decimal

import proclimits
import psutil

from engine.shared.decimals import context
from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits

_UNITS = ("B", "kB", "MB", "GB", "TB", "PB")
_AMOUNT = Limits("memory", "The memory", "0", "1e15")
_SMALL = 2**24
"""Less than this is not worth asking the system about."""
SAMPLING = "estimate the answer with exact --sample SHOTS"
"""What every refusal for width ends by advising."""


class TooWideError(InputError):
    """A circuit whose state does not fit in the memory allowed."""

    def __init__(self, message: str, width: int) -> None:
        super().__init__(message, "memory")
        self.width = width

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.width)


def read_memory(given: str | int) -> int:
    """Read a number of bytes, or a size with its unit.

    >>> read_memory("4GB"), read_memory("0.5 KiB")
    (4000000000, 512)
    """
    text = f"{given}B" if isinstance(given, int) else str(given).strip()
    if not (found := re.fullmatch(r"(.*\d)\s*(?:([kmgtp])(i?)b?|b)", text, re.IGNORECASE)):
        message = f"The memory needs a unit, as in 4GB or 500MB; not {quote(given)}."
        raise InputError(message, "memory")
    power = "kmgtp".index(found[2].lower()) + 1 if found[2] else 0
    return int(_AMOUNT.number(found[1]) * (1024 if found[3] else 1000) ** power)


def size(count: int) -> str:
    """Write a number of bytes.

    >>> size(8 * 2**27), size(8 * 2**128)
    ('1.07 GB', '2.72e39 bytes')
    """
    rounded = context(3).plus(Decimal(count))
    if (power := rounded.adjusted() // 3) >= len(_UNITS):
        return f"{rounded:e} bytes".replace("+", "")
    return f"{float(rounded) / 1000**power:g} {_UNITS[power]}"


def free() -> int:
    """Tell how much could be allocated now, on this machine and within its container."""
    available, container = int(psutil.virtual_memory().available), proclimits.get_memory_budget()
    return min(available, container.available) if container else available


def total() -> int:
    """Tell how much there is at all, on this machine and within its container."""
    container = proclimits.get_memory_budget()
    return container.limit if container else int(psutil.virtual_memory().total)


def usable(allowed: int, wanted: int) -> int:
    """Tell how much of what is allowed can be had, if `wanted` is enough to matter."""
    return allowed if min(wanted, allowed) < _SMALL else min(allowed, free())


def affordable_width(allowed: int) -> int:
    """Find the widest state of doubles that fits."""
    return (allowed // 8).bit_length() - 1


def check(
    needed: int, allowed: int, width: int, *, why: str = "", advice: str = "use a smaller circuit"
) -> None:
    """Refuse work that needs more memory than is allowed or free, and say what would need less."""
    if needed <= (can_have := usable(allowed, needed)):
        return
    limit = f"{size(allowed)} are allowed" if can_have == allowed else f"{size(can_have)} are free"
    more = "Raise --memory" if can_have == allowed else "Free some memory"
    advice = f"{more}, or {advice}" if needed < total() else advice.capitalize()
    raise TooWideError(
        f"The circuit is too wide: its width is {width} bits{why}, so it needs {size(needed)} of "
        f"memory, and {limit}. {advice}; or {SAMPLING}.",
        width,
    )
