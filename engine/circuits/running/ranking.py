"""Ranks the syndromes of a last state by how often the best decoder is wrong, given each."""

from typing import NamedTuple

import numpy as np

from engine.arithmetic.wide import Wide
from engine.circuits.running import lanes
from engine.circuits.running.lanes import Planes
from engine.circuits.running.readout import Addresses, Readout

BYTES_PER_SYNDROME, SECONDS_PER_SYNDROME = 200, 7e-7
SAME = 1e-12
"""Chances that differ by no more than this fraction are equal, and only rounding parts them."""

_MOST_DOUBT = 1e-6
"""Cancellation can widen `SAME` up to this. Any wider, one faint syndrome would join two ranks."""


class Ranking(NamedTuple):
    """The syndromes that can occur, the least sure first.

    Attributes:
        right: The chance of each, with the decoder right.
        wrong: The same with the decoder wrong.
        cuts: How many can be dropped without parting equals. The first is 0, and none drops all.
        discard: The chance that postselection discards.
    """

    syndromes: Addresses
    right: Wide
    wrong: Wide
    cuts: Addresses
    discard: Wide

    def most_within(self, allowed: Wide) -> int:
        """Count the syndromes that can be dropped while the whole discard is within a chance."""
        room = allowed * (1 + SAME) - self.discard
        if room.mantissa[0] <= 0:
            return 0
        with np.errstate(over="ignore"):
            used = np.cumsum(((self.right + self.wrong) / room).to_doubles())
        return int(self.cuts[self.cuts <= np.searchsorted(used, 1, side="right")][-1])


def rank(
    readout: Readout, state: Planes, spread: Planes | None, unit: Wide, discard: Wide
) -> Ranking:
    """Rank a state, in which 1 stands for a chance of `unit`. `spread` is each entry's rounding."""
    right, wrong = _by_syndrome(readout, state, state)
    lost_right, lost = _by_syndrome(readout, state, spread) if spread else [Wide.of(0.0)] * 2
    wrong = wrong.where(wrong > lost, Wide.of(0.0))
    occurring = np.flatnonzero(right > lost_right)
    errors = wrong[occurring] / (right + wrong)[occurring]
    order = np.argsort(-(errors.exponent + errors.mantissa), kind="stable")
    syndromes, errors = occurring[order], errors[order]

    right, wrong, doubt = right[syndromes], wrong[syndromes], errors * (SAME / 2)
    if spread:
        blur = (lost[syndromes] + errors * lost_right[syndromes]) / (right + wrong)
        doubt = doubt + np.minimum(blur, errors * _MOST_DOUBT)
    apart = errors[:-1] - errors[1:] > doubt[:-1] + doubt[1:]
    cuts = np.concatenate([[0], np.flatnonzero(apart) + 1])
    return Ranking(syndromes, right * unit, wrong * unit, cuts, discard)


def _by_syndrome(readout: Readout, state: Planes, values: Planes) -> tuple[Wide, Wide]:
    """Add up the values that go with the decoder's being right, and with its being wrong."""
    chunks = (lanes.read(values, addresses) for _, addresses in readout.chunks(state))
    right, wrong = zip(*((x[:1].sum(), x[1:].sum()) for x in chunks), strict=True)
    return Wide.joined(right), Wide.joined(wrong)
