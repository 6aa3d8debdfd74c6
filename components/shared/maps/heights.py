"""Contours of an error probability. A contour's *height* is the log10 of its value."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from components.shared.maps.window import round_logarithms
from components.shared.style import power

CONTOURS = 8


def suited_heights(
    values: ArrayLike, ceiling: float = math.inf, most: int = CONTOURS
) -> list[float]:
    """Choose round contours that divide some logarithms, all of them below `ceiling`.

    >>> suited_heights([-41, -3]), [label(h) for h in suited_heights([-1.75, -1.42])]
    ([-40.0, -35.0, -30.0, -25.0, -20.0, -15.0, -10.0, -5.0], ['0.02', '0.025', '0.03', '0.035'])
    """
    array = np.asarray(values, dtype=float)
    array = array[np.abs(array) < 1e11]
    if not array.size or not (low := array.min()) < (high := min(array.max(), ceiling)):
        return []
    room = 0.02 * (high - low)  # A contour at the very end would bound a sliver.
    return round_logarithms(low + room, high - room, most)


def labels(heights: Sequence[float]) -> list[str]:
    """Write some contours' values alike: beside 0.03, the next is 0.1 and no power of ten.

    >>> labels(np.log10([0.03, 0.1, 0.3])), labels(np.log10([0.1, 0.25]))
    (['0.03', '0.1', '0.3'], ['10<sup>−1</sup>', '0.25'])
    """
    texts = [label(height) for height in heights]
    if not any(text.startswith("0.0") for text in texts):
        return texts
    return [{power(-2): "0.01", power(-1): "0.1"}.get(text, text) for text in texts]


def label(height: float) -> str:
    """Write a contour's value.

    >>> label(-8), label(math.log10(0.25)), label(math.log10(2.5) - 400)
    ('10<sup>−8</sup>', '0.25', '2.5×10<sup>−400</sup>')
    """
    if abs(height - round(height)) < 1e-9:
        return power(round(height))
    decade = math.floor(height)
    if -2 <= decade < 3:
        return f"{10**height:.7g}"
    return f"{10 ** (height - decade):.7g}×{power(decade)}"
