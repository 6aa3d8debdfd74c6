"""How the benchmarks time things, and report them."""

import statistics
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the median time of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(what: str, result: str) -> None:
    """Print a row of a Markdown table."""
    print(f"| {what} | {result} |", flush=True)
