"""The engine's long computations, each remembered under exactly the settings that it depends on."""

import copy
import hashlib
import json
import threading
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache, cached

import engine
from cache.claims import Reporter, claim, publish
from cache.codecs import ARRAY, CHECKPOINT, Codec, as_json
from cache.store import Store
from engine import Candidate, Distillation, FormalPair, Grid, PointResult, Settings, Threshold
from engine.knill.grid import Checkpoint, Floats, Resolution, axes, build_grid, sample
from engine.knill.pseudo import PseudoThreshold
from engine.knill.sensitivity import Sensitivity
from engine.knill.settings import MODEL
from engine.knill.threshold import CURVE_RATIOS, scalable, thresholds_by_bias
from engine.shared.progress import Progress
from engine.shared.ranges import Range

T = TypeVar("T")

_POINT = (*MODEL, "cnot", "prep")
_KEPT_IN_MEMORY = 16


@cache
def engine_fingerprint(*more: Path) -> str:
    """Hash the source that makes and stores results, so that any edit to it starts a new cache.

    The source in `more` folders is counted too.
    """
    digest = hashlib.sha256()
    for package in (Path(engine.__file__).parent, Path(__file__).parent, *more):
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


def scheme_key(kind: str, settings: Settings, *details: object) -> str:
    """Name a result that depends on all the settings but the selected point and the digits."""
    return _key(kind, settings, MODEL, settings.schedule, *details)


class Results:
    """Computes results, or recalls them. With no `store`, nothing is kept on disk.

    Grids and threshold curves are also kept in memory, for redrawing. The spectators `best` must
    go through `resolve` first.
    """

    def __init__(self, store: Store | None) -> None:
        self._store = store
        self._report: Reporter = lambda task, fraction: None
        self._recent, self._guard = LRUCache[str, Any](_KEPT_IN_MEMORY), threading.Lock()

    def reporting_to(self, report: Reporter) -> "Results":
        """Share this cache with a caller that follows its own progress."""
        follower = copy.copy(self)
        follower._report = report
        return follower

    def progress(self, task: str) -> Progress:
        """Make the engine's progress callback for a task."""
        return partial(self._tell, task)

    def _tell(self, task: str, fraction: float) -> None:
        publish(task, fraction)
        self._report(task, fraction)

    def _result(self, task: str, key: str, kind: Any, compute: Callable[..., T]) -> T:
        """Recall a result of the engine, or else `compute` it and report its `progress`."""
        progress = self.progress(task)
        codec: Codec[T] = as_json(kind)
        return self.recall(key, codec, partial(compute, progress=progress), progress)

    def point(self, settings: Settings) -> PointResult:
        """See `engine.analyze`."""
        task = f"to {settings.digits} digits" if settings.digits else "the levels"
        key = _key("point", settings, (*_POINT, "digits"), settings.schedule)
        compute = partial(engine.analyze, settings)
        return self._result(f"Computing {task}", key, PointResult, compute)

    def scalable(self, settings: Settings) -> bool:
        """Tell whether the selected point is below the threshold."""
        key, compute = _key("scalable", settings, _POINT), partial(scalable, settings)
        return self._result("Testing whether the point scales", key, bool, compute)

    def ranking(self, settings: Settings) -> tuple[Candidate, ...]:
        """See `engine.rank_schedules`."""
        key = _key("ranking", settings, (*_POINT, "levels"))
        compute = partial(engine.rank_schedules, settings)
        return self._result("Searching the schedules", key, tuple[Candidate, ...], compute)

    def resolve(self, settings: Settings) -> Settings:
        """Replace the spectators `best` with the schedule that is best at the selected point."""
        if settings.spectators != "best":
            return settings
        return settings.replace(spectators=self.ranking(settings)[0].schedule)

    def formal(self, settings: Settings, degree: int, largest: Decimal) -> FormalPair:
        """See `engine.expand_pair`."""
        key = _key("formal", settings, _POINT, settings.schedule[0], degree, largest)
        compute = partial(engine.expand_pair, settings, degree=degree, largest=largest)
        return self._result("Expanding the likelihoods", key, FormalPair, compute)

    def thresholds(self, settings: Settings, ratios: Sequence[float]) -> tuple[Threshold, ...]:
        """See `engine.find_thresholds`."""
        key = _key("thresholds", settings, MODEL, *ratios)
        compute = partial(engine.find_thresholds, settings, ratios)
        return self._result("Bisecting for the threshold", key, tuple[Threshold, ...], compute)

    def curve(
        self, settings: Settings, ratios: Sequence[float] = CURVE_RATIOS
    ) -> tuple[Threshold, ...]:
        """Find the threshold on every ray of a curve: by default, of the whole one."""
        compute = partial(self.thresholds, settings, ratios)
        return self.keep(_key("curve", settings, MODEL, *ratios), compute)

    def has_curve(self, settings: Settings, ratios: Sequence[float] = CURVE_RATIOS) -> bool:
        """Tell whether `curve` would answer at once."""
        return self.holds(_key("curve", settings, MODEL, *ratios))

    def thresholds_by_bias(self, settings: Settings, ratio: float) -> tuple[Threshold, ...]:
        """See `engine.knill.threshold.thresholds_by_bias`."""
        task = f"Bisecting at each bias, with the {settings.fit} fit"
        key = _key("biases", settings, [name for name in MODEL if name != "bias"], ratio)
        compute = partial(thresholds_by_bias, settings, ratio)
        return self._result(task, key, tuple[Threshold, ...], compute)

    def pseudo_thresholds(self, settings: Settings, ratio: float) -> tuple[PseudoThreshold, ...]:
        """See `engine.find_pseudo_thresholds`."""
        task = "Finding the pseudo-thresholds"
        key = _key("pseudo", settings, (*MODEL, "levels"), ratio)
        compute = partial(engine.find_pseudo_thresholds, settings, ratio)
        return self._result(task, key, tuple[PseudoThreshold, ...], compute)

    def check(self, settings: Settings) -> tuple[Decimal, ...]:
        """See `engine.exact_cnot_errors`."""
        key = _key("check", settings, (*_POINT, "digits"), settings.schedule)
        compute = partial(engine.exact_cnot_errors, settings)
        return self._result("Checking the CNOT exactly", key, tuple[Decimal, ...], compute)

    def sensitivity(self, settings: Settings) -> Sensitivity:
        """See `engine.find_sensitivity`."""
        key = _key("sensitivity", settings, _POINT, settings.schedule)
        compute = partial(engine.find_sensitivity, settings)
        return self._result("Drawing up the budget", key, Sensitivity, compute)

    def distillation(self, settings: Settings, **asked: Any) -> Distillation:
        """See `engine.distill`."""
        key = _key("distillation", settings, _POINT, settings.schedule, asked)
        compute = partial(engine.distill, settings, **asked)
        return self._result("Distilling", key, Distillation, compute)

    def grid(
        self,
        settings: Settings,
        resolution: Resolution,
        cnot_range: Range | None = None,
        prep_range: Range | None = None,
    ) -> Grid:
        """See `engine.compute_grid`. Schedules that start alike share their first levels."""
        cnot, prep = axes(settings, resolution, cnot_range, prep_range)
        progress = self.progress(f"Computing the {len(cnot)} × {len(prep)} grid")
        where = resolution, cnot_range, prep_range

        def memo(prefix: str, compute: Callable[[], Checkpoint], waiting: Progress) -> Checkpoint:
            key = _key("checkpoint", settings, MODEL, where, prefix)
            return self.recall(key, CHECKPOINT, compute, waiting)

        key = scheme_key("grid", settings, where)
        return self.keep(key, partial(build_grid, settings, cnot, prep, progress, memo))

    def sample(self, settings: Settings, cnot: Floats, prep: Floats, progress: Progress) -> Floats:
        """See `engine.knill.grid.sample`."""
        key = scheme_key("sample", settings, cnot.tolist(), prep.tolist())
        compute = partial(sample, settings, cnot, prep, progress)
        return np.asarray(self.recall(key, ARRAY, compute, progress))

    def holds(self, key: str) -> bool:
        """Tell whether `keep` has a value in memory."""
        return key in self._recent

    def keep(self, key: str, compute: Callable[[], T]) -> T:
        """Hold a value in memory, among the few that were used last."""
        with self.claim(f"keep {key}", self.progress("Waiting for the same work")):
            return cached(self._recent, lambda: key, self._guard)(compute)()

    def recall(
        self, key: str, codec: Codec[T], compute: Callable[[], T], waiting: Progress | None = None
    ) -> T:
        """Load a result, or compute and store it."""
        if self._store is None:
            return compute()
        with self.claim(key, waiting):
            if (payload := self._store.get(key)) is not None:
                return codec.decode(payload)
            value = compute()
            self._store.put(key, codec.encode(value))
            return value

    def claim(self, key: Hashable, waiting: Progress | None = None) -> AbstractContextManager[None]:
        """Wait for any other thread that is at the same work, so that it is done once.

        Meanwhile that thread's progress is reported as this one's, or else 0 to `waiting`.
        """
        return claim(key, (lambda task, fraction: waiting(0)) if waiting else self._tell)
