"""Pseudo-thresholds: where each level stops beating the physical CNOT, along one ray."""

import math
from dataclasses import dataclass

import numpy as np

from engine.knill.grid import Floats, sample
from engine.knill.settings import Settings
from engine.knill.threshold import ray_ends, read_ratio
from engine.shared.display import Records, Tabular
from engine.shared.progress import Progress, part, silent

_SCANNED = 128
"""Points along the whole ray. A crossing that is undone within one step of 16 % can be missed."""
_PARTS, _ROUNDS = 4, 9
"""Each round keeps one part of a level's bracket, and so leaves it 6e-7 wide in the end."""


@dataclass(frozen=True)
class PseudoThreshold(Tabular):
    """The lowest CNOT error at which a level's `max_error` reaches it, with automatic spectators.

    It is `None` if there is none within the limits on the rates. `note` then says why.
    """

    level: int
    cnot: float | None
    note: str = ""


def find_pseudo_thresholds(
    settings: Settings, ratio: float | str, *, progress: Progress = silent
) -> Records[PseudoThreshold]:
    """Find one for each of `settings.levels` levels, on the ray `prep = ratio * cnot`.

    >>> [f"{x.cnot:.4%}" for x in find_pseudo_thresholds(Settings(levels=2), "4/15")]
    ['3.2624%', '3.5702%']
    """
    slope, automatic = read_ratio(ratio), settings.replace(spectators="auto")

    def pays_off(cnot: Floats, round_: int) -> Floats:
        errors = sample(automatic, cnot, cnot * slope, part(progress, round_, _ROUNDS + 1))
        return np.asarray(errors < np.log10(cnot))  # Not so for NaN, past a failure.

    lowest, highest = ray_ends(slope, settings)
    scan = np.geomspace(lowest, highest, _SCANNED)
    scanned = pays_off(scan, 0)
    first = scanned.argmin(axis=1)
    low, high, levels = scan[np.maximum(first - 1, 0)], scan[first], np.arange(settings.levels)
    for round_ in range(1, _ROUNDS + 1):
        rates = np.geomspace(low, high, _PARTS + 1)
        distinct, places = np.unique(rates[1:-1], return_inverse=True)
        inside = pays_off(distinct, round_)[levels, places.reshape(_PARTS - 1, -1)]
        below = np.cumprod(inside, axis=0, dtype=int).sum(axis=0)
        low, high = rates[below, levels], rates[below + 1, levels]

    def conclude(index: int) -> PseudoThreshold:
        if not scanned[index, 0]:
            return PseudoThreshold(index + 1, None, "it does not pay off even at the lowest rates")
        if scanned[index].all():
            return PseudoThreshold(index + 1, None, "it still pays off at the highest rates")
        return PseudoThreshold(index + 1, math.sqrt(low[index] * high[index]))

    return Records(map(conclude, range(settings.levels)))
