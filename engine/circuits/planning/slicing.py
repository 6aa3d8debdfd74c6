"""Trades time for memory.

To postselect a parity is to average two sums that ignore it, in one of which each fault that flips
it counts as negative. So leaving out `k` parities that stay open for long takes up to `k` bits off
the width, for `2**k` *slices*. They share one plan, and differ in the signs of their weights.
"""

from typing import NamedTuple

import numpy as np

from engine.circuits.planning.trellis import Trellis

MOST_LEFT_OUT = 48


class Cut(NamedTuple):
    """Parities to leave out, the most useful first, and the multiplications of all their slices."""

    parities: list[int]
    cost: float


def cut(trellis: Trellis, width: int) -> Cut:
    """Narrow a trellis to `width`, each time by the parity that does most for the widest steps.

    The cost is infinite if that takes too many, or if its outputs alone are wider.
    """
    widths, chosen = trellis.widths.copy(), list[int]()
    free = trellis.closes < len(trellis.order)
    while widths.max() > width:
        so_far = np.cumsum(4.0 ** (widths - widths.max()))
        gains = free * (so_far[trellis.closes] - so_far[trellis.opens])
        if len(chosen) == MOST_LEFT_OUT or not gains.any():
            return Cut(chosen, np.inf)
        chosen.append(parity := int(gains.argmax()))
        widths[trellis.opens[parity] + 1 : trellis.closes[parity] + 1] -= 1
        free[parity] = False
    terms = trellis.incidence.terms[trellis.order]
    return Cut(chosen, float(terms @ 2.0 ** (widths[:-1] + len(chosen))))
