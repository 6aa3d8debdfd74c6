"""How long computations report progress, and how they are stopped."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Receives the fraction done, on the caller's thread. Raising from it stops the computation."""
Stages = Callable[[str], Progress]
"""Gives the callback for each stage of a computation in turn, by what the stage does."""


def silent(fraction: float) -> None:
    """Ignore progress."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """Report on part `index` of a job that has `count` equal parts."""
    return lambda fraction: progress((index + fraction) / count)


def tally(progress: Progress, whole: float) -> Callable[[float], None]:
    """Report on a job whose pieces are counted as they are done, until they add up to `whole`."""
    done = 0.0

    def advance(piece: float) -> None:
        nonlocal done
        done += piece
        progress(min(1.0, done / (whole or 1)))

    return advance


def duration(seconds: float) -> str:
    """Write a time roughly.

    >>> duration(0.2), duration(100), duration(1e6)
    ('1 s', '2 min', '12 days')
    """
    for unit, length in (("days", 86400), ("hours", 3600), ("min", 60)):
        if seconds >= 1.5 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(1, seconds):.0f} s"
