"""Circuits' results, and the orders that their searches found, remembered on disk."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from cache.codecs import as_json
from cache.results import Results, make_key
from engine.circuits.analysis import Analyst
from engine.circuits.resources import Memo

T = TypeVar("T")


def memo(results: Results) -> Memo[Any]:
    """Make the memo that keeps values in a cache."""

    def recall(key: Sequence[object], kind: Any, compute: Callable[[], Any]) -> Any:
        waiting = results.progress("Waiting for the same work, which is under way")
        return results.recall(make_key("circuits", *key), as_json(kind), compute, waiting)

    return recall


def analyst(results: Results) -> Analyst:
    """Make an analyst that shares a cache, and its way of reporting progress."""
    return Analyst(results.progress, memo(results))


class _NotKeptError(Exception):
    pass


def _not_kept() -> NoReturn:
    raise _NotKeptError


def if_kept(recall: Callable[[Callable[[], Any]], T]) -> T | None:
    """Look a value up without computing it, given what recalls it or else calls its argument."""
    with suppress(_NotKeptError):
        return recall(_not_kept)
    return None
