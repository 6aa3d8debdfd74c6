"""A disposable disk cache in front of the engine."""

from cache.results import Results
from cache.store import Store

__all__ = ["Results", "Store"]
