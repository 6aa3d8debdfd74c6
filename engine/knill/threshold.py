"""The threshold: where points stop being scalable, along rays `prep = ratio * cnot`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.arithmetic.arrays import take
from engine.knill import sweep
from engine.knill.settings import AUTO, CNOT, MAX_LEVELS, Settings
from engine.shared.errors import InputError
from engine.shared.parsing import Limits
from engine.shared.progress import Progress, part, silent

GOAL = 1e-12
"""A scalable point's `max_error` drops below this."""
TOLERANCE = 2e-5
"""The relative width at which bisection stops. It settles four significant digits."""
CURVE_RATIOS = tuple(np.geomspace(1e-3, 600, 40).tolist())
"""The rays of a whole curve. They fan out over the paper's map."""

_RATIO = Limits("ratio", "The ratio of preparation to CNOT error", "0", "2e8")
_AT_ONCE = 2
"""Bisection steps per batch. Trying the midpoints ahead costs less than a round of their own."""


@dataclass(frozen=True)
class Threshold:
    """The threshold on one ray: the highest scalable rates found, within 2e-5 relative.

    Both rates are `None` if the ray has no threshold within the limits on the rates. `note` then
    says why.
    """

    ratio: float
    cnot: float | None
    prep: float | None
    note: str = ""


def read_ratio(given: object) -> float:
    """Read a ray's ratio, which may be a fraction such as `4/15`."""
    numerator, slash, denominator = str(given).partition("/")
    if not slash:
        return float(_RATIO.number(numerator))
    if not (divisor := _RATIO.number(denominator)):
        raise InputError(f"{_RATIO.label} divides by zero.", "ratio")
    return float(_RATIO.number(_RATIO.number(numerator) / divisor))


def scalable(
    cnot: ArrayLike, prep: ArrayLike, settings: Settings, progress: Progress = silent
) -> NDArray[np.bool_]:
    """Tell which points reach the goal within 16 automatic levels, without failing first."""
    models = sweep.start(cnot, prep, settings)
    verdicts = np.zeros(np.size(cnot), dtype=bool)
    undecided = np.arange(len(verdicts))
    for index in range(MAX_LEVELS):
        level = sweep.advance(models, AUTO, cycles=settings.cycles, first_level=index == 0)
        progress((index + 1) / MAX_LEVELS)
        reached = level.max_error.to_doubles() < GOAL
        verdicts[undecided[reached]] = True
        going_on = ~reached & ~level.failed
        if not going_on.any():
            break
        undecided, models = undecided[going_on], take(level.models, going_on)
    return verdicts


def find_thresholds(
    settings: Settings,
    ratios: Sequence[float | str] = CURVE_RATIOS,
    *,
    progress: Progress = silent,
) -> tuple[Threshold, ...]:
    """Bisect some rays together. Only the noise and the cycles in `settings` matter.

    >>> (found,) = find_thresholds(Settings(), ["4/15"])
    >>> f"{found.cnot:.3%}"
    '3.679%'
    """
    slopes = np.array([read_ratio(ratio) for ratio in ratios])
    if not len(slopes):
        return ()
    lowest = float(CNOT.low)
    with np.errstate(divide="ignore"):
        high = np.minimum(float(CNOT.high), settings.highest_prep / slopes)
    low = np.minimum(lowest, high)
    steps = math.log2(math.log(float(CNOT.high) / lowest) / math.log1p(TOLERANCE))
    rounds = math.ceil(steps / _AT_ONCE)

    def test(rates: NDArray[np.float64], round_: int) -> NDArray[np.bool_]:
        report = part(progress, round_, rounds + 1)
        return scalable(rates.ravel(), (rates * slopes).ravel(), settings, report).reshape(
            rates.shape
        )

    low_scales, high_scales = test(np.stack([low, high]), 0)
    rays = np.arange(len(slopes))
    for round_ in range(1, rounds + 1):
        rates = np.geomspace(low, high, 2**_AT_ONCE + 1)
        scales = test(rates[1:-1], round_)
        below = np.zeros(len(slopes), dtype=int)
        for stride in 2 ** np.arange(_AT_ONCE)[::-1]:
            below += stride * scales[below + stride - 1, rays]
        low, high = rates[below, rays], rates[below + 1, rays]
    return tuple(map(_conclude, slopes.tolist(), low.tolist(), low_scales, high_scales))


def _conclude(ratio: float, cnot: float, low_scales: bool, high_scales: bool) -> Threshold:
    if not low_scales:
        return Threshold(ratio, None, None, "the ray is not scalable even at its lowest rates")
    if high_scales:
        return Threshold(ratio, None, None, "the ray is still scalable at its highest rates")
    return Threshold(ratio, cnot, ratio * cnot)
