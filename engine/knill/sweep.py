"""Takes many points up one level: in batches, on threads, in the cheapest arithmetic that is safe.

Between levels a point is held in wide numbers. Whether a level runs in doubles is decided for each
point alone, so a result never depends on the batch that it was in.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from engine.arithmetic.simd import LANES
from engine.arithmetic.wide import FLOOR, Wide
from engine.knill.arithmetic.arrays import Numbers, each, join, take
from engine.knill.physics.level import Level, next_level, with_choice
from engine.knill.physics.models import Models, physical_models
from engine.knill.settings import Settings
from engine.shared.progress import Progress, silent
from engine.shared.threads import thread_count, thread_pool

BATCH = 128

_WORTH_TRYING = FLOOR**0.5
"""A level at least squares its inputs, so with a smaller one doubles would be tried in vain."""

# glibc gives freed memory back to the system once there is twice as much as the largest block it
# has freed, and each batch would then spend a quarter of its time getting that memory again.
# Freeing one large block lifts the limit. Other allocators are not affected.
np.empty(12 * 2**20, dtype=np.uint8)


def start(cnot: ArrayLike, prep: ArrayLike, settings: Settings) -> Models:
    """Build the physical models for lists of rates."""
    models = physical_models(np.asarray(cnot, float), np.asarray(prep, float), settings)
    return each(Wide.of, models)


def selected(settings: Settings) -> Models:
    """Build the physical models of the selected point, as a batch of one."""
    return start([float(settings.cnot)], [float(settings.prep)], settings)


def advance(
    below: Models,
    choice: str,
    settings: Settings,
    *,
    first_level: bool,
    discards: bool = False,
    progress: Progress = silent,
) -> Level:
    """Compute the next level of every point, with the cycles and the fit of `settings`."""
    count = len(below.cnot[0])
    size = _batch_size(count)
    build = partial(next_level, settings=settings, first_level=first_level, discards=discards)

    def batch(first: int) -> Level:
        models = take(below, slice(first, first + size))
        return with_choice(
            choice, lambda spectator: _level(models, partial(build, spectator=spectator))
        )

    if count <= size:
        level = batch(0)
        progress(1)
        return level
    # A pool for each call, so that a small request never queues behind a large one.
    done = []
    with thread_pool() as pool:
        for level in pool.map(batch, range(0, count, size)):
            done.append(level)
            progress(min(1, len(done) * size / count))
    return join(done)


def _batch_size(count: int) -> int:
    """Give every thread as many batches as the others, unless they would then be too small."""
    threads = thread_count()
    batches = threads * math.ceil(count / (threads * BATCH))
    return min(BATCH, max(BATCH // 2, LANES * math.ceil(count / (batches * LANES))))


def _level(below: Models, build: Callable[[Models], Level]) -> Level:
    """Try doubles, and use wide numbers for the points that doubles could not hold."""
    inputs: Numbers = np.concatenate(below)
    in_doubles = np.all((inputs > _WORTH_TRYING) | (inputs.mantissa == 0), axis=0)
    if not in_doubles.any():
        return build(below)

    with np.errstate(all="ignore"):
        narrow = build(each(Wide.to_doubles, take(below, in_doubles)))
    held = _held(narrow)
    in_doubles[in_doubles] = held
    widened = each(lambda array: array if array.dtype == bool else Wide.of(array), narrow)
    if in_doubles.all():
        return widened
    both = join([take(widened, held), build(take(below, ~in_doubles))])
    return take(both, np.argsort(np.argsort(~in_doubles, kind="stable")))


def _held(level: Level) -> Numbers:
    """Tell for each point whether all that was computed in doubles stayed within their range."""
    _, meas, cnot, hadamard = level.models
    results = np.vstack([meas[:3], cnot, hadamard, level.fit.least_used, level.fit.ratio_max])
    return np.all((results > FLOOR) & (results < 1 / FLOOR), axis=0)
