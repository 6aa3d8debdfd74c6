"""Circuits' results, and the orders that their searches found, remembered on disk."""

from collections.abc import Callable, Sequence
from typing import Any

from cache.codecs import as_json
from cache.results import Results, make_key
from engine.circuits.analysis import Analyst
from engine.circuits.resources import Memo


def memo(results: Results) -> Memo[Any]:
    """Make the memo that keeps values in a cache."""

    def recall(key: Sequence[object], kind: Any, compute: Callable[[], Any]) -> Any:
        waiting = results.progress("Waiting for the same work, which is under way")
        return results.recall(make_key("circuits", *key), as_json(kind), compute, waiting)

    return recall


def analyst(results: Results) -> Analyst:
    """Make an analyst that shares a cache, and its way of reporting progress."""
    return Analyst(results.progress, memo(results))
