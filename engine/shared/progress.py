"""How long computations report progress, and how they are stopped."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Receives the fraction done, on the caller's thread. Raising from it stops the computation."""


def silent(fraction: float) -> None:
    """Ignore progress."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """Report on part `index` of a job that has `count` equal parts."""
    return lambda fraction: progress((index + fraction) / count)
