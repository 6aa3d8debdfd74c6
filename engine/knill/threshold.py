"""The threshold: where points stop being scalable, along rays `prep = ratio * cnot`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.knill import sweep
from engine.knill.arithmetic.arrays import join, take
from engine.knill.physics.models import Models
from engine.knill.settings import AUTO, CNOT, MAX_LEVELS, Settings
from engine.shared.display import Records, Tabular
from engine.shared.errors import InputError
from engine.shared.parsing import Limits
from engine.shared.progress import Progress, part, silent

GOAL = 1e-12
"""A scalable point's `max_error` drops below this."""
TOLERANCE = 2e-5
"""The relative width at which bisection stops. It settles four significant digits."""
CURVE_RATIOS = tuple(np.geomspace(1e-3, 600, 40).tolist())
"""The rays of a whole curve. They fan out over the paper's map."""

BIASES = tuple(10 ** (exponent / 2) for exponent in range(-4, 9))
"""Where the threshold is plotted against the bias."""

RATIO = Limits("ratio", "The ratio of preparation to CNOT error", "0", "2e8")
_AT_ONCE = 2
"""Bisection steps per batch. Trying the midpoints ahead costs less than a round of their own."""


@dataclass(frozen=True)
class Threshold(Tabular):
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
        return float(RATIO.number(numerator))
    if not (divisor := RATIO.number(denominator)):
        raise InputError(f"{RATIO.label} divides by zero.", "ratio")
    return float(RATIO.number(RATIO.number(numerator) / divisor))


def scalable(settings: Settings, *, progress: Progress = silent) -> bool:
    """Tell whether the selected point reaches the goal in 16 automatic levels, without failing."""
    return bool(_scales(sweep.selected(settings), settings, progress)[0])


def _scales(models: Models, settings: Settings, progress: Progress) -> NDArray[np.bool_]:
    verdicts = np.zeros(len(models.cnot[0]), dtype=bool)
    undecided = np.arange(len(verdicts))
    for index in range(MAX_LEVELS):
        level = sweep.advance(models, AUTO, settings, first_level=index == 0)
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
) -> Records[Threshold]:
    """Bisect some rays together. Only the noise, the cycles and the fit in `settings` matter.

    >>> (found,) = find_thresholds(Settings(), ["4/15"])
    >>> f"{found.cnot:.3%}"
    '3.679%'
    """
    slopes = np.array([read_ratio(ratio) for ratio in ratios])
    return _bisect(
        slopes,
        lambda rates: sweep.start(rates.ravel(), (rates * slopes).ravel(), settings),
        settings,
        progress,
    )


def thresholds_by_bias(
    settings: Settings,
    ratio: float | str,
    biases: Sequence[float] = BIASES,
    *,
    progress: Progress = silent,
) -> Records[Threshold]:
    """Bisect one ray for each of some biases, which replace the one in `settings`."""
    slope, noises = read_ratio(ratio), [settings.replace(bias=bias) for bias in biases]

    def start(rates: NDArray[np.float64]) -> Models:
        points = zip(rates.reshape(-1, 1), noises * len(rates), strict=True)
        return join([sweep.start(cnot, cnot * slope, noise) for cnot, noise in points])

    return _bisect(np.full(len(noises), slope), start, settings, progress)


def ray_ends(ratio: ArrayLike, settings: Settings) -> tuple[NDArray[np.float64], ...]:
    """Return the lowest and the highest CNOT error on rays, within the limits on the rates."""
    with np.errstate(divide="ignore"):
        high = np.minimum(float(CNOT.high), np.divide(settings.highest_prep, ratio))
    return np.minimum(float(CNOT.low), high), high


def _bisect(
    slopes: NDArray[np.float64],
    start: Callable[[NDArray[np.float64]], Models],
    settings: Settings,
    progress: Progress,
) -> Records[Threshold]:
    """`start` builds the physical models for a table of CNOT errors, with a column for each ray."""
    if not len(slopes):
        return Records()
    low, high = ray_ends(slopes, settings)
    steps = math.log2(math.log(float(CNOT.high) / float(CNOT.low)) / math.log1p(TOLERANCE))
    rounds = math.ceil(steps / _AT_ONCE)

    def test(rates: NDArray[np.float64], round_: int) -> NDArray[np.bool_]:
        report = part(progress, round_, rounds + 1)
        return _scales(start(rates), settings, report).reshape(rates.shape)

    low_scales, high_scales = test(np.stack([low, high]), 0)
    rays = np.arange(len(slopes))
    for round_ in range(1, rounds + 1):
        rates = np.geomspace(low, high, 2**_AT_ONCE + 1)
        scales = test(rates[1:-1], round_)
        below = np.zeros(len(slopes), dtype=int)
        for stride in 2 ** np.arange(_AT_ONCE)[::-1]:
            below += stride * scales[below + stride - 1, rays]
        low, high = rates[below, rays], rates[below + 1, rays]
    return Records(map(_conclude, slopes.tolist(), low.tolist(), low_scales, high_scales))


def _conclude(ratio: float, cnot: float, low_scales: bool, high_scales: bool) -> Threshold:
    if not low_scales:
        return Threshold(ratio, None, None, "the ray is not scalable even at its lowest rates")
    if high_scales:
        return Threshold(ratio, None, None, "the ray is still scalable at its highest rates")
    return Threshold(ratio, cnot, ratio * cnot)
