"""The engine's long computations, each remembered under exactly the settings that it depends on."""

import copy
import hashlib
import json
import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import engine
from cache.codecs import STOREY, Codec, as_json
from cache.store import Store
from engine import Candidate, FormalPair, Grid, PointResult, Settings, Threshold
from engine.knill.grid import Resolution, Storey, build_grid
from engine.knill.settings import MODEL
from engine.knill.threshold import CURVE_RATIOS, scalable
from engine.shared.progress import Progress

T = TypeVar("T")
Reporter = Callable[[str, float], None]
"""Receives what is being done, and the fraction that is done. Raising from it stops the work."""

_POINT = (*MODEL, "cnot", "prep")
_KEPT_IN_MEMORY = 8


@cache
def engine_fingerprint() -> str:
    """Hash the source that makes and stores results, so that any edit to it starts a new cache."""
    digest = hashlib.sha256()
    for package in (Path(engine.__file__).parent, Path(__file__).parent):
        for source in sorted(package.rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()


def make_key(kind: str, *details: object) -> str:
    """Name a result by this engine's source, its kind, and all that it depends on."""
    parts = [engine_fingerprint(), kind, details]
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


def _key(kind: str, settings: Settings, fields: Sequence[str], *details: object) -> str:
    text = settings.to_text()
    return make_key(kind, [text[field] for field in fields], *details)


class Results:
    """Computes results, or recalls them. With no `store`, nothing is kept on disk.

    Grids and threshold curves are also kept in memory, for redrawing. The spectators `best` must
    go through `resolve` first.
    """

    def __init__(self, store: Store | None) -> None:
        self._store = store
        self._report: Reporter = lambda task, fraction: None
        self._guard = threading.Lock()
        self._in_flight: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._recent: OrderedDict[str, Any] = OrderedDict()

    def reporting_to(self, report: Reporter) -> "Results":
        """Share this cache with a caller that follows its own progress."""
        follower = copy.copy(self)
        follower._report = report
        return follower

    def progress(self, task: str) -> Progress:
        """Make the engine's progress callback for a task."""
        return partial(self._report, task)

    def point(self, settings: Settings) -> PointResult:
        """See `engine.analyze`."""
        progress = self.progress(
            f"Computing to {settings.digits} digits" if settings.digits else "Computing the levels"
        )
        key = _key("point", settings, (*_POINT, "digits"), settings.schedule)
        compute = partial(engine.analyze, settings, progress=progress)
        result: PointResult = self.recall(key, as_json(PointResult), compute, progress)
        return result

    def scalable(self, settings: Settings) -> bool:
        """Tell whether the selected point is below the threshold."""
        progress = self.progress("Testing whether the point scales")

        def compute() -> bool:
            return bool(
                scalable([float(settings.cnot)], [float(settings.prep)], settings, progress)[0]
            )

        return bool(
            self.recall(_key("scalable", settings, _POINT), as_json(bool), compute, progress)
        )

    def ranking(self, settings: Settings) -> tuple[Candidate, ...]:
        """See `engine.rank_schedules`."""
        progress = self.progress("Searching the schedules")
        key = _key("ranking", settings, (*_POINT, "levels"))
        compute = partial(engine.rank_schedules, settings, progress=progress)
        return tuple(self.recall(key, as_json(tuple[Candidate, ...]), compute, progress))

    def resolve(self, settings: Settings) -> Settings:
        """Replace the spectators `best` with the schedule that is best at the selected point."""
        if settings.spectators != "best":
            return settings
        return settings.replace(spectators=self.ranking(settings)[0].schedule)

    def formal(self, settings: Settings, degree: int, largest: Decimal) -> FormalPair:
        """See `engine.expand_pair`."""
        progress = self.progress("Expanding the likelihoods")
        key = _key("formal", settings, _POINT, settings.schedule[0], degree, largest)
        compute = partial(
            engine.expand_pair, settings, degree=degree, largest=largest, progress=progress
        )
        result: FormalPair = self.recall(key, as_json(FormalPair), compute, progress)
        return result

    def thresholds(self, settings: Settings, ratios: Sequence[float]) -> tuple[Threshold, ...]:
        """See `engine.find_thresholds`."""
        progress = self.progress("Bisecting for the threshold")
        key = _key("thresholds", settings, MODEL, *ratios)
        compute = partial(engine.find_thresholds, settings, ratios, progress=progress)
        return tuple(self.recall(key, as_json(tuple[Threshold, ...]), compute, progress))

    def curve(self, settings: Settings) -> tuple[Threshold, ...]:
        """Find the threshold on every ray of the whole curve."""
        compute = partial(self.thresholds, settings, CURVE_RATIOS)
        return self.keep(_key("curve", settings, MODEL), compute)

    def has_curve(self, settings: Settings) -> bool:
        """Tell whether `curve` would answer at once."""
        return _key("curve", settings, MODEL) in self._recent

    def grid(self, settings: Settings, resolution: Resolution) -> Grid:
        """See `engine.compute_grid`. Schedules that start alike share their first levels."""
        size = "paper's" if resolution == "paper" else f"{resolution} × {resolution}"
        progress = self.progress(f"Computing the {size} grid")

        def memo(prefix: str, compute: Callable[[], Storey], waiting: Progress) -> Storey:
            key = _key("storey", settings, MODEL, resolution, prefix)
            return self.recall(key, STOREY, compute, waiting)

        key = _key("grid", settings, MODEL, resolution, settings.schedule)
        return self.keep(key, partial(build_grid, settings, resolution, progress, memo))

    def keep(self, key: str, compute: Callable[[], T]) -> T:
        """Hold a value in memory, among the few that were used last."""
        value: T = self._recent.get(key) or compute()
        with self._guard:
            self._recent[key] = value
            self._recent.move_to_end(key)
            while len(self._recent) > _KEPT_IN_MEMORY:
                self._recent.popitem(last=False)
        return value

    def recall(self, key: str, codec: Codec[T], compute: Callable[[], T], waiting: Progress) -> T:
        """Load a result, or compute and store it. If another thread is on it, wait for that one."""
        if self._store is None:
            return compute()
        with self._guard:
            turn = self._in_flight.setdefault(key, threading.Lock())
        while not turn.acquire(timeout=0.1):
            waiting(0)
        try:
            if (payload := self._store.get(key)) is not None:
                return codec.decode(payload)
            value = compute()
            self._store.put(key, codec.encode(value))
            return value
        finally:
            turn.release()
